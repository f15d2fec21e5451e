//! Turns a file into bytes, and those into text with line feeds.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

use hypercover_graph::{Shown, limits, printable};
use memchr::memchr_iter;
use serde::{Deserialize, Serialize};

use crate::archive::Archive;
use crate::error::{Fault, ReadError, line_at, quoted};
use crate::format::Format;
use crate::scan::{after_line, lines};
use crate::unsupported::binary_kind;
use hypercover_io::compression::Compression;
use hypercover_io::room::load;

/// The most layers of packing. A browser may pack a `.tar.gz` of packed files once more.
const LAYERS: usize = 4;

/// How much of a table a refusal shows.
const SHOWN_ROWS: usize = 3;
const SHOWN_CHARACTERS: usize = 100;
/// What the decoder puts for bytes that are no text.
const UNDECODED: char = char::REPLACEMENT_CHARACTER;
const NAME_THE_ENCODING: &str = "pass --encoding with the file's own, such as windows-1252";

/// A text encoding. The default is UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Default for Encoding {
    fn default() -> Self {
        Self(encoding_rs::UTF_8)
    }
}

impl TryFrom<String> for Encoding {
    type Error = &'static str;

    fn try_from(label: String) -> Result<Self, Self::Error> {
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Self).ok_or("expected a WHATWG label, such as windows-1251 or shift_jis")
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.0.name().to_lowercase()
    }
}

/// The unpacked content of a file.
pub struct Source {
    /// The file, followed by the member where it is an archive.
    path: PathBuf,
    /// What was left out in unpacking.
    pub(crate) clauses: Vec<String>,
    content: Content,
}

enum Content {
    Bytes(Vec<u8>),
    Text { text: String, is_damaged: bool },
}

impl Source {
    /// Loads and unpacks the file at `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let bytes = load(path);
        Self::new(path, bytes.map_err(|error| failure(path, None, error.to_string()))?)
    }

    /// Unpacks `bytes`, which errors will call `path`.
    pub fn new(path: &Path, mut bytes: Vec<u8>) -> Result<Self, ReadError> {
        let (mut path, mut clauses) = (path.to_owned(), Vec::new());
        for _ in 0..=LAYERS {
            let damaged = |cause| failure(&path, None, cause);
            if let Some(compression) = Compression::of_content(&bytes) {
                bytes = compression.unpack(&bytes).map_err(damaged)?;
            } else if let Some(archive) = Archive::of_content(&bytes) {
                let member = archive.extract(&bytes).map_err(damaged)?;
                path = format!("{}/{}", name_of(&path), printable(&member.name)).into();
                clauses.extend(member.note);
                bytes = member.bytes;
            } else {
                return Ok(Self { path, clauses, content: Content::Bytes(bytes) });
            }
        }
        Err(failure(&path, None, format!("the file is packed more than {LAYERS} times over")))
    }

    /// Decodes UTF-8, or what a byte order mark says.
    pub fn into_utf8(self) -> Result<Self, ReadError> {
        self.decode(Encoding::default())
    }

    /// Decodes `encoding`, or what a byte order mark says.
    pub fn decode(self, encoding: Encoding) -> Result<Self, ReadError> {
        let Self { path, mut clauses, content: Content::Bytes(mut bytes) } = self else {
            return Ok(self);
        };
        if let Some(kind) = binary_kind(&bytes) {
            return Err(failure(&path, None, format!("this is {kind}")));
        }
        let (decoded, _, is_damaged) = encoding.0.decode(&bytes);
        let mut text = match decoded {
            Cow::Owned(text) => text,
            // A large file is not copied.
            Cow::Borrowed(text) => {
                bytes.drain(..bytes.len() - text.len());
                String::from_utf8(bytes).expect("the decoder has checked it")
            }
        };
        if text.bytes().take(4096).any(|byte| byte == 0) {
            let cause = "this is binary data in no known format; if it is text, save it as UTF-8 \
                         or pass --encoding, such as utf-16le";
            return Err(failure(&path, None, cause.into()));
        }
        if ends_lines_with_returns(&text) {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS editors end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\x1a').len());
        if let Some(inside) = fenced(&text) {
            // Lines keep their numbers.
            text = "\n".repeat(text[..inside.start].matches('\n').count()) + &text[inside];
            clauses.push("only the text inside the code fence counts".into());
        }
        let source = Self { path, clauses, content: Content::Text { text, is_damaged } };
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

    /// Whether some bytes did not decode. That does no harm in a comment.
    pub(crate) fn is_damaged(&self) -> bool {
        matches!(self.content, Content::Text { is_damaged: true, .. })
    }

    pub(crate) fn locate(&self, Fault { address, mut cause, ways }: Fault) -> ReadError {
        if !ways.is_empty() {
            cause += &format!("; {}. The first rows are:", ways.join("; or "));
            for row in lines(self.text()).filter(|line| !line.is_empty()).take(SHOWN_ROWS) {
                cause +=
                    &format!("\n    {:.SHOWN_CHARACTERS$}", printable(&row.replace('\t', "  ")));
            }
        }
        if self.is_damaged()
            && cause.contains(UNDECODED)
            && ways.is_empty()
            && !cause.contains(NAME_THE_ENCODING)
        {
            cause += &format!("; the text does not decode, so {NAME_THE_ENCODING}");
        }
        failure(&self.path, address.and_then(|address| line_at(self.bytes(), address)), cause)
    }
}

/// Refuses the first of `names` in `text` that did not decode.
pub(crate) fn ensure_decoded<'n>(
    text: &str,
    names: impl IntoIterator<Item = &'n String>,
) -> Result<(), Fault> {
    let Some(name) = names.into_iter().find(|name| name.contains(UNDECODED)) else { return Ok(()) };
    let offset = text.find(name).or_else(|| text.find(UNDECODED)).unwrap_or(0);
    let cause = format!("the name {} does not decode; {NAME_THE_ENCODING}", quoted(name));
    Err(Fault::at(&text[offset..], cause))
}

fn failure(path: &Path, line: Option<usize>, cause: String) -> ReadError {
    ReadError { file: name_of(path), line, cause }
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.shown() }
}

/// As classic Mac OS does. A later editor may have added a line feed.
fn ends_lines_with_returns(text: &str) -> bool {
    let bytes = text.as_bytes();
    let bare = memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
    bare > 0 && bare > memchr_iter(b'\n', bytes).count()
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
