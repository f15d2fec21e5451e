//! Takes the one graph out of a zip or tar archive. Nothing is written to disk.

use std::io::{self, Cursor};
use std::path::Path;

use zip::ZipArchive;
use zip::result::ZipError;

use crate::error::quoted;
use crate::format::Format;
use crate::unsupported::{NUMPY_ARRAYS, SCIPY_MATRIX};
use hypercover_io::room::{damage, read_within_limits};

/// How the names of files begin that mostly accompany a graph. KONECT adds the last two.
const COMPANIONS: &[&str] =
    &["license", "licence", "copying", "citation", "changelog", "meta.", "ent."];
const DOCUMENT_EXTENSIONS: &[&str] = &["cff", "md", "html", "pdf", "bib", "png", "jpg"];
/// How many members a message lists.
const LISTED: usize = 5;

#[derive(Clone, Copy)]
pub(crate) enum Archive {
    Zip,
    Tar,
}

/// The file that was taken out.
pub(crate) struct Member {
    pub name: String,
    pub bytes: Vec<u8>,
    /// Names the other files, if one of them might have been meant.
    pub note: Option<String>,
}

/// How likely a member is to be the graph, going by its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Companion,
    /// Such as `citations.csv`.
    Unlikely,
    Unknown,
    Graph,
    /// SuiteSparse keeps `x/x.mtx` beside `x/x_coord.mtx`.
    FolderGraph,
}

impl Archive {
    pub fn of_content(bytes: &[u8]) -> Option<Self> {
        const TAR_MARK_AT: usize = 257;
        let tar_mark = bytes.get(TAR_MARK_AT..).unwrap_or_default();
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            Some(Self::Zip)
        } else {
            (tar_mark.starts_with(b"ustar\0") || tar_mark.starts_with(b"ustar  \0"))
                .then_some(Self::Tar)
        }
    }

    pub fn extract(self, packed: &[u8]) -> Result<Member, String> {
        match self {
            Self::Zip => from_zip(packed),
            Self::Tar => from_tar(packed),
        }
    }
}

fn from_zip(packed: &[u8]) -> Result<Member, String> {
    let failure = |error| match error {
        ZipError::Io(error) => damage(error),
        error => format!("the zip archive cannot be read: {error}"),
    };
    let mut zip = ZipArchive::new(Cursor::new(packed)).map_err(failure)?;
    let names: Vec<_> =
        zip.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
    if names.iter().any(|name| name == "[Content_Types].xml" || name == "mimetype") {
        return Err("this is a spreadsheet or another office document; save it as CSV".into());
    } else if !names.is_empty() && names.iter().all(|name| name.ends_with(".npy")) {
        let is_sparse = names.iter().any(|name| name == "format.npy");
        return Err(format!("this is {}", if is_sparse { SCIPY_MATRIX } else { NUMPY_ARRAYS }));
    }
    let (index, note) = choose(&names)?;
    let bytes = read_within_limits(zip.by_index(index).map_err(failure)?).map_err(damage)?;
    Ok(Member { name: names[index].clone(), bytes, note })
}

fn from_tar(packed: &[u8]) -> Result<Member, String> {
    let files = tar_files(packed).map_err(damage)?;
    let (names, contents): (Vec<_>, Vec<_>) = files.into_iter().unzip();
    let (index, note) = choose(&names)?;
    let bytes = read_within_limits(contents[index]).map_err(damage)?;
    Ok(Member { name: names[index].clone(), bytes, note })
}

/// The name and the content of each regular file.
fn tar_files(packed: &[u8]) -> io::Result<Vec<(String, &[u8])>> {
    let mut files = Vec::new();
    for entry in tar::Archive::new(packed).entries()? {
        let entry = entry?;
        if entry.header().entry_type().is_file() {
            let rest = packed.get(entry.raw_file_position() as usize..).unwrap_or_default();
            let content = rest.get(..entry.size() as usize).ok_or(io::ErrorKind::UnexpectedEof)?;
            files.push((String::from_utf8_lossy(&entry.path_bytes()).into_owned(), content));
        }
    }
    Ok(files)
}

/// The one likeliest member, and a note if it had rivals.
fn choose(names: &[String]) -> Result<(usize, Option<String>), String> {
    let ranks: Vec<_> = names.iter().map(|name| likeness(name)).collect();
    let best = ranks.iter().copied().max().filter(|&best| best > Likeness::Companion);
    let best = best.ok_or("the archive holds no file that could be a graph")?;
    let (mut likeliest, mut rivals) = (Vec::new(), Vec::new());
    for (index, &rank) in ranks.iter().enumerate().filter(|(_, rank)| **rank > Likeness::Companion)
    {
        if rank == best { likeliest.push(index) } else { rivals.push(index) }
    }
    let listed = |indices: &[usize]| {
        let shown: Vec<_> = indices.iter().take(LISTED).map(|&at| quoted(&names[at])).collect();
        shown.join(", ") + if indices.len() > LISTED { ", ..." } else { "" }
    };
    let [chosen] = likeliest[..] else {
        return Err(format!(
            "the archive holds {} files that could be the graph ({}); unpack it and name one",
            likeliest.len(),
            listed(&likeliest)
        ));
    };
    let note = (!rivals.is_empty())
        .then(|| format!("the graph is {}, and not {}", listed(&[chosen]), listed(&rivals)));
    Ok((chosen, note))
}

fn likeness(name: &str) -> Likeness {
    let name = name.to_lowercase().replace('\\', "/");
    let path = Path::new(&name);
    let file = name.rsplit('/').next().unwrap_or_default();
    let is_companion = file.is_empty()
        || file.starts_with('.')
        || file.starts_with("readme")
        || DOCUMENT_EXTENSIONS.iter().any(|&known| path.extension() == Some(known.as_ref()));
    let is_named_as_folder = path.file_stem() == path.parent().and_then(Path::file_name);
    let is_named_as_companion = COMPANIONS.iter().any(|start| file.starts_with(start));
    let format = Format::of_path(path);
    // These extensions are on many files that are no graphs.
    let is_common = file.ends_with(".xml")
        || matches!(format, None | Some(Format::Csv | Format::Tsv | Format::NodeLink))
        || (format == Some(Format::EdgeList) && !file.contains(".edge"));
    match format {
        _ if is_companion => Likeness::Companion,
        _ if file.starts_with("out.") => Likeness::Graph,
        Some(Format::MatrixMarket) if is_named_as_folder => Likeness::FolderGraph,
        _ if !is_common => Likeness::Graph,
        Some(_) if is_named_as_companion => Likeness::Unlikely,
        None if is_named_as_companion => Likeness::Companion,
        _ => Likeness::Unknown,
    }
}
