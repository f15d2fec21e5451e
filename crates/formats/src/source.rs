//! Turns a file into bytes, and those into text with line feeds.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use hypercover_graph::{limits, printable};

use crate::archive::Archive;
use crate::compression::Compression;
use crate::error::{Fault, ReadError, line_at};
use crate::format::Format;
use crate::room::read_within_limits;
use crate::scan::{after_line, lines};
use crate::strangers::binary_kind;

/// The most layers of packing. A browser may pack a `.tar.gz` of packed files once more.
const LAYERS: usize = 4;

/// The unpacked content of a file.
pub struct Source {
    /// The file, followed by the member where it is an archive.
    path: PathBuf,
    notes: Vec<String>,
    content: Content,
}

enum Content {
    Bytes(Vec<u8>),
    Text { text: String, legacy: bool },
}

impl Source {
    /// Loads and unpacks the file at `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let bytes = if path == Path::new("-") {
            read_within_limits(io::stdin().lock())
        } else {
            load(path)
        };
        Self::new(path, bytes.map_err(|error| failure(path, None, error.to_string()))?)
    }

    /// Unpacks `bytes`, which errors will call `path`.
    pub fn new(path: &Path, mut bytes: Vec<u8>) -> Result<Self, ReadError> {
        let (mut path, mut notes) = (path.to_owned(), Vec::new());
        for _ in 0..=LAYERS {
            let damaged = |cause| failure(&path, None, cause);
            if let Some(compression) = Compression::of_content(&bytes) {
                bytes = compression.unpack(&bytes).map_err(damaged)?;
            } else if let Some(archive) = Archive::of_content(&bytes) {
                let member = archive.extract(&bytes).map_err(damaged)?;
                path = format!("{}/{}", name_of(&path), printable(&member.name)).into();
                notes.extend(member.note);
                bytes = member.bytes;
            } else {
                return Ok(Self { path, notes, content: Content::Bytes(bytes) });
            }
        }
        Err(failure(&path, None, format!("the file is packed more than {LAYERS} times over")))
    }

    /// Decodes UTF-8, UTF-16 or, failing those, Windows-1252.
    pub fn into_utf8(self) -> Result<Self, ReadError> {
        let Self { path, mut notes, content: Content::Bytes(bytes) } = self else {
            return Ok(self);
        };
        let (mut text, legacy) = decode(bytes).map_err(|cause| failure(&path, None, cause))?;
        if memchr::memchr(b'\n', text.as_bytes()).is_none() {
            text = text.replace('\r', "\n");
        }
        // DOS editors end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\x1a').len());
        if let Some(inside) = fenced(&text) {
            // Lines keep their numbers.
            text = "\n".repeat(text[..inside.start].matches('\n').count()) + &text[inside];
            notes.push("only the text inside the code fence was read".into());
        }
        let source = Self { path, notes, content: Content::Text { text, legacy } };
        let text = source.text();
        let is_too_long = |line: &&str| line.len() as u64 > limits::LINE_BYTES;
        match Some(text).filter(is_too_long).and_then(|text| text.lines().find(is_too_long)) {
            Some(line) => {
                Err(source.locate(Fault::at(line, "the line is over the limit of 4 GiB")))
            }
            None => Ok(source),
        }
    }

    /// The text; empty before [`Self::into_utf8`].
    pub fn text(&self) -> &str {
        match &self.content {
            Content::Text { text, .. } => text,
            Content::Bytes(_) => "",
        }
    }

    /// The content as it stands.
    pub fn bytes(&self) -> &[u8] {
        match &self.content {
            Content::Text { text, .. } => text.as_bytes(),
            Content::Bytes(bytes) => bytes,
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The format that the extension suggests.
    pub(crate) fn hint(&self) -> Option<Format> {
        Format::of_path(&self.path)
    }

    /// What had to be decided in unpacking.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn was_legacy(&self) -> bool {
        matches!(self.content, Content::Text { legacy: true, .. })
    }

    pub(crate) fn locate(&self, fault: Fault) -> ReadError {
        let line = fault.address.and_then(|address| line_at(self.bytes(), address));
        failure(&self.path, line, fault.cause)
    }
}

fn failure(path: &Path, line: Option<usize>, cause: String) -> ReadError {
    ReadError { file: name_of(path), line, cause }
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn load(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    #[cfg(unix)]
    if metadata.is_file() && metadata.len() > 1 << 22 {
        use rayon::prelude::*;
        use std::os::unix::fs::FileExt;
        const PART: usize = 1 << 22;
        crate::room::ensure_room(metadata.len(), metadata.len())?;
        let mut bytes = vec![0; metadata.len() as usize];
        let parts = bytes.par_chunks_mut(PART).enumerate();
        parts.try_for_each(|(index, part)| file.read_exact_at(part, (index * PART) as u64))?;
        return Ok(bytes);
    }
    read_within_limits(file)
}

/// The text, and whether it was in a legacy code page.
fn decode(mut bytes: Vec<u8>) -> Result<(String, bool), String> {
    if let Some(kind) = binary_kind(&bytes) {
        return Err(format!("this is {kind}"));
    } else if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("the text is UTF-32; save it as UTF-8 or UTF-16".into());
    }
    match Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0))) {
        Some((encoding, mark)) if encoding == UTF_8 => drop(bytes.drain(..mark)),
        Some((encoding, mark)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            return Ok((
                text.ok_or("the UTF-16 text is damaged or cut short")?.into_owned(),
                false,
            ));
        }
        None => {}
    }
    if bytes[..bytes.len().min(4096)].contains(&0) {
        return Err("this is binary data in no known format".into());
    }
    Ok(match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => {
            (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), true)
        }
    })
}

/// In mostly Latin UTF-16, every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |side| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high_byte =
        |side: usize| 4 * zeros(side) > sample.len() && 8 * zeros(1 - side) < zeros(side);
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| is_high_byte(side))
        .map(|(_, encoding)| encoding)
}

/// The part of `text` inside a Markdown code fence, if it opens within the first lines.
fn fenced(text: &str) -> Option<Range<usize>> {
    const MOST_LINES_ABOVE: usize = 10;
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let is_fence = |line: &&str| {
        (line.starts_with("```") || line.starts_with("~~~")) && !line.contains([' ', '\t', ','])
    };
    let inside = after_line(text, lines(text).take(MOST_LINES_ABOVE).find(is_fence)?);
    let mut fences = lines(inside).filter(is_fence);
    let end = fences.next().map_or(text.len(), offset);
    fences.next().is_none().then_some(offset(inside)..end)
}
