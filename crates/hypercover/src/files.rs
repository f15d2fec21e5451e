//! What a run finds on disk, and how it makes room for its own files. Only rank 0 has any.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use hypercover_engine::checkpoint::{Checkpoint, Identity};
use hypercover_formats::lock::{Lock, clear_litter_beside};
use hypercover_formats::{atomic, solution};
use hypercover_graph::Cover;

use crate::form::CoverForm;
use crate::request::Request;
use crate::{Error, error};

#[derive(Default)]
pub(crate) struct Files {
    pub initial: Option<Cover>,
    pub resumed: Option<Checkpoint>,
    /// The output of the run that is resumed, which is often newer than its checkpoint.
    pub last_output: Option<Cover>,
    /// Whether there is a checkpoint that the run does not resume.
    is_in_the_way: bool,
    _lock: Option<Lock>,
}

impl Files {
    /// Reads what the run starts from, and changes nothing. A checkpoint must match `identity`.
    pub fn read(request: &Request, form: &CoverForm, identity: &Identity) -> Result<Self, Error> {
        let run = &request.config.run;
        let mut files = Self { initial: initial_cover(request, form)?, ..Self::default() };
        let Some(path) = &run.checkpoint else { return Ok(files) };
        let located = |cause| Error::Checkpoint(format!("{}: {cause}", path.display()));
        files._lock = Some(lock(path).map_err(located)?);
        let found = read_checkpoint(path, identity, run.resume).map_err(located)?;
        if run.resume {
            found.iter().try_for_each(|found| ensure_sound(found, form)).map_err(located)?;
            files.resumed = found;
            let output =
                run.output.as_ref().filter(|path| request.host.is_some() && is_plain(path));
            files.last_output = output.and_then(|path| read_cover(path, request, form).ok());
        } else {
            files.is_in_the_way = found.is_some();
        }
        Ok(files)
    }

    /// Called once nothing can refuse the run any more.
    pub fn make_room(&self, request: &Request) -> Result<(), Error> {
        let run = &request.config.run;
        let hosted = [&run.output, &run.log_file].into_iter().filter(|_| request.host.is_some());
        let paths = hosted.chain([&run.checkpoint]).flatten();
        paths
            .clone()
            .filter(|path| !atomic::is_stream(path))
            .for_each(|path| clear_litter_beside(path));
        if self.is_in_the_way {
            set_aside(
                paths.filter(|path| is_plain(path)).map(|path| atomic::target(path)).collect(),
            )
            .map_err(|error| Error::Checkpoint(format!("cannot keep the earlier run: {error}")))?;
        }
        request.host.map_or(Ok(()), |host| host.open_files()).map_err(Error::Refused)
    }
}

fn is_plain(path: &Path) -> bool {
    path != "-" && path.is_file() && !atomic::is_stream(path)
}

fn initial_cover(request: &Request, form: &CoverForm) -> Result<Option<Cover>, Error> {
    let Some(vertices) = request.initial else {
        let path = request.config.run.initial.as_ref();
        return path.map(|path| read_cover(path, request, form)).transpose();
    };
    request.graph.ensure_vertices(vertices)?;
    let chosen = request.graph.set_of(vertices);
    form.check(&chosen).map_err(Error::Input)?;
    Ok(Some(form.cover(&chosen)))
}

fn read_cover(path: &Path, request: &Request, form: &CoverForm) -> Result<Cover, Error> {
    let (instance, problem) = (&request.graph.instance, request.config.run.problem);
    let chosen = solution::read(path, instance, problem).map_err(error::input)?;
    form.check(&chosen).map_err(|violation| {
        Error::Input(format!("{}: not a valid {problem}: {violation}", path.display()))
    })?;
    Ok(form.cover(&chosen))
}

fn lock(checkpoint: &Path) -> Result<Lock, String> {
    if atomic::is_stream(checkpoint) {
        return Err("a checkpoint must be a regular file".into());
    }
    let lock = atomic::probe(checkpoint).and_then(|()| Lock::take(checkpoint));
    lock.map_err(|error| format!("cannot write the checkpoint: {error}"))
}

/// The checkpoint at `path`, if there is one. A file that is there is never written over unread.
fn read_checkpoint(
    path: &Path,
    own: &Identity,
    resumes: bool,
) -> Result<Option<Checkpoint>, String> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        // As `mktemp` leaves it. A checkpoint is renamed into place whole, so it is never empty.
        Ok(bytes) if bytes.is_empty() && !resumes => return Ok(None),
        read => read.map_err(|error| error.to_string())?,
    };
    let checkpoint = Checkpoint::decode(&bytes).map_err(|error| error.to_string())?;
    let stored = &checkpoint.identity;
    let owner = if stored.graph != own.graph {
        "a different graph".into()
    } else if stored.problem != own.problem {
        format!("the problem {}, not {}", stored.problem, own.problem)
    } else if stored.terms != own.terms {
        "other weights, or other included or excluded vertices".into()
    } else {
        return Ok(Some(checkpoint));
    };
    Err(format!("the checkpoint belongs to {owner}"))
}

fn ensure_sound(checkpoint: &Checkpoint, form: &CoverForm) -> Result<(), String> {
    let mut covers = checkpoint.elites.iter().map(|(cover, _)| cover).chain([&checkpoint.best]);
    if covers.all(|cover| form.solution(cover).is_ok() && form.cost(cover) >= checkpoint.bound) {
        return Ok(());
    }
    Err("the checkpoint is damaged: a solution in it is not valid".into())
}

/// Adds the first number that is free for all to the names of `files`, in case `--resume` was
/// forgotten. The checkpoint must be last, so that a kill on the way leaves it as a warning.
fn set_aside(files: Vec<PathBuf>) -> io::Result<()> {
    let spare = |file: &PathBuf, number: u32| file.with_added_extension(number.to_string());
    let is_free =
        |&number: &u32| files.iter().all(|file| spare(file, number).symlink_metadata().is_err());
    let number = (1..).find(is_free).unwrap_or_default();
    let mut names = Vec::new();
    for file in &files {
        std::fs::rename(file, spare(file, number))?;
        names.push(spare(file, number).display().to_string());
    }
    tracing::warn!(
        event = "warning",
        "starting afresh without --resume; the earlier run is now in {}",
        names.join(", ")
    );
    Ok(())
}
