//! Packs and unpacks gzip, bzip2, xz and zstd.

use std::io::{self, Read, Write};
use std::path::Path;

use ruzstd::decoding::StreamingDecoder;

use hypercover_graph::limits;

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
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
            Self::Gzip => read_within_limits(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Bzip2 => read_within_limits(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => read_within_limits(lzma_rust2::XzReader::new(packed, true)),
            Self::Zstd => unpack_zstd(packed),
        };
        unpacked.map_err(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => error.to_string(),
            io::ErrorKind::UnexpectedEof => "the archive ends early".into(),
            _ => format!("the archive is damaged or ends early: {error}"),
        })
    }

    pub fn pack(self, bytes: &[u8]) -> io::Result<Vec<u8>> {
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

fn unpack_zstd(mut packed: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while !packed.is_empty() {
        if let [0x50..=0x5F, 0x2A, 0x4D, 0x18, a, b, c, d, ref rest @ ..] = *packed {
            let skipped = u32::from_le_bytes([a, b, c, d]) as usize;
            packed = rest.get(skipped..).ok_or(io::ErrorKind::UnexpectedEof)?;
            continue;
        }
        let mut frame = StreamingDecoder::new(&mut packed).map_err(io::Error::other)?;
        append_within_limits(&mut frame, &mut bytes)?;
        let stored = frame.decoder.get_checksum_from_data();
        if stored.is_some() && stored != frame.decoder.get_calculated_checksum() {
            return Err(io::Error::other("the checksum is wrong"));
        }
    }
    Ok(bytes)
}

/// Reads to the end, unless the content outgrows the limit or the memory.
pub(crate) fn read_within_limits(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    append_within_limits(reader, &mut bytes).map(|()| bytes)
}

fn append_within_limits(mut reader: impl Read, bytes: &mut Vec<u8>) -> io::Result<()> {
    loop {
        let more = (bytes.len() as u64 / 2).max(1 << 20);
        ensure_room(bytes.len() as u64, more)?;
        bytes.try_reserve_exact(more as usize)?;
        if (reader.by_ref().take(more).read_to_end(bytes)? as u64) < more {
            return Ok(());
        }
    }
}

/// Refuses content of `size` bytes that is over the limit, or whose next `more` bytes do not fit.
pub(crate) fn ensure_room(size: u64, more: u64) -> io::Result<()> {
    let verdict = if size > limits::FILE_BYTES {
        Err("the content is over the limit of 256 GiB".into())
    } else {
        // Parsing needs about as much again.
        limits::ensure_memory(size + more, "reading the content")
    };
    verdict.map_err(|cause| io::Error::new(io::ErrorKind::OutOfMemory, cause))
}
