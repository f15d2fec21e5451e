//! Packs and unpacks gzip, bzip2, xz and zstd.

use std::io::{self, Write};
use std::path::Path;

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::room::{append_within_limits, damage, ensure_room, read_within_limits};

/// A kind of compression.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// `bytes`, compressed if the extension of `path` asks for it.
pub fn packed_for(path: &Path, bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    match Compression::of_path(path) {
        Some(compression) => compression.pack(&bytes),
        None => Ok(bytes),
    }
}

impl Compression {
    /// The one whose mark `bytes` open with.
    pub fn of_content(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..]
            | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The one that the extension names.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Unpacks every member of the archive, as parallel compressors write several.
    pub fn unpack(self, packed: &[u8]) -> Result<Vec<u8>, String> {
        let unpacked = match self {
            Self::Gzip => unpack_gzip(packed),
            Self::Bzip2 => read_within_limits(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => read_within_limits(lzma_rust2::XzReader::new(packed, true)),
            Self::Zstd => unpack_zstd(packed),
        };
        unpacked.map_err(damage)
    }

    fn pack(self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => {
                filled(flate2::write::GzEncoder::new(Vec::new(), Default::default()), bytes)?
                    .finish()
            }
            Self::Bzip2 => {
                filled(bzip2::write::BzEncoder::new(Vec::new(), Default::default()), bytes)?
                    .finish()
            }
            Self::Xz => filled(
                lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(3))?,
                bytes,
            )?
            .finish(),
            Self::Zstd => Ok(ruzstd::encoding::compress_to_vec(
                bytes,
                ruzstd::encoding::CompressionLevel::Fastest,
            )),
        }
    }
}

fn filled<W: Write>(mut writer: W, bytes: &[u8]) -> io::Result<W> {
    writer.write_all(bytes).map(|()| writer)
}

/// Tapes and block devices pad a file with zeros, which are no member.
fn unpack_gzip(mut packed: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while packed.iter().any(|&byte| byte != 0) {
        append_within_limits(flate2::bufread::GzDecoder::new(&mut packed), &mut bytes)?;
    }
    Ok(bytes)
}

fn unpack_zstd(mut packed: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while !packed.is_empty() {
        if let [0x50..=0x5F, 0x2A, 0x4D, 0x18, a, b, c, d, ref rest @ ..] = *packed {
            let skipped = u32::from_le_bytes([a, b, c, d]) as usize;
            packed = rest.get(skipped..).ok_or(io::ErrorKind::UnexpectedEof)?;
        } else {
            append_zstd_frame(&mut packed, &mut bytes)?;
        }
    }
    Ok(bytes)
}

/// The decoder holds back a whole window, which may be gigabytes. So any window is accepted, and
/// the room is checked against what has been decoded, not against what has come out.
fn append_zstd_frame(packed: &mut &[u8], bytes: &mut Vec<u8>) -> io::Result<()> {
    const STEP: usize = 4 << 20;
    let mut frame = FrameDecoder::new();
    frame.set_max_window_size(u64::MAX);
    frame.init(&mut *packed).map_err(io::Error::other)?;
    let mut decoded = bytes.len() as u64;
    while !frame.is_finished() {
        ensure_room(decoded, decoded)?;
        let step = BlockDecodingStrategy::UptoBytes(STEP);
        frame.decode_blocks(&mut *packed, step).map_err(io::Error::other)?;
        bytes.try_reserve(frame.can_collect())?;
        frame.collect_to_writer(&mut *bytes)?;
        decoded += STEP as u64;
    }
    let stored = frame.get_checksum_from_data();
    if stored.is_some() && stored != frame.get_calculated_checksum() {
        return Err(io::Error::other("the checksum is wrong"));
    }
    Ok(())
}
