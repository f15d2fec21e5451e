//! What a run finds on disk, and how it makes room for its own files. Only rank 0 has any.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use hypercover_engine::checkpoint::{Checkpoint, Identity};
use hypercover_formats::solution;
use hypercover_graph::{BitSet, Cover, Decimal, Shown};
use hypercover_io::atomic;
use hypercover_io::copies::Move;
use hypercover_io::lock::Lock;
use hypercover_io::stale::Host;

use crate::earlier::{Content, Earlier};
use crate::form::CoverForm;
use crate::request::Request;
use crate::warnings::Warnings;
use crate::{Error, error, identity};

#[derive(Default)]
pub(crate) struct Files {
    pub initial: Option<Cover>,
    pub resumed: Option<Checkpoint>,
    /// The output of the run that is resumed, which is often newer than its checkpoint.
    pub last_output: Option<Cover>,
    /// What the output holds, if anything.
    output: Option<Content>,
    /// What the user should know of these.
    pub notes: Vec<String>,
    /// Whether there is a checkpoint that the run does not resume.
    is_in_the_way: bool,
    _lock: Option<Lock>,
}

impl Files {
    /// Reads what the run starts from, and changes nothing. A checkpoint must match `own`.
    pub fn read(request: &Request, form: &CoverForm, own: &Identity) -> Result<Self, Error> {
        let run = &request.config.run;
        let mut files = Self::default();
        files.read_initial(request, form)?;
        let is_filled =
            |path: &&PathBuf| is_plain(path) && path.metadata().is_ok_and(|it| it.len() > 0);
        let output = run.output.as_ref().filter(|_| request.host.is_some()).filter(is_filled);
        files.output = output.map(|path| Content::read(path, form, run.lists()));
        let Some(path) = &run.checkpoint else { return Ok(files) };
        let located = |cause| Error::Checkpoint(format!("{}: {cause}", path.shown()));
        // A host has waited already.
        if run.resume && request.host.is_none() {
            outwait(&[path], &request.warnings, || request.cancel.is_cancelled());
        }
        files._lock = Some(lock(path).map_err(located)?);
        let mut found = read_checkpoint(path, run.resume).map_err(located)?;
        if let Some(found) = &found {
            identity::ensure_same(&found.identity, own, form).map_err(located)?;
        }
        if run.resume {
            if let Some(found) = &mut found {
                let doubt = identity::adopt(found, own, form);
                ensure_sound(found, form, doubt.is_some()).map_err(located)?;
                files.notes.extend(doubt.map(|doubt| {
                    format!("{doubt}, so its solutions are kept and its bound is proven again")
                }));
            }
            files.resumed = found;
            let chosen = files.output.as_ref().and_then(|output| output.best.as_ref());
            files.last_output = chosen.map(|chosen| form.cover(chosen));
        } else {
            files.is_in_the_way = found.is_some();
        }
        Ok(files)
    }

    /// Reads the initial solution, and repairs it where it clashes with the constraints.
    fn read_initial(&mut self, request: &Request, form: &CoverForm) -> Result<(), Error> {
        let (graph, run) = (request.graph, &request.config.run);
        let chosen = match (request.initial, &run.initial) {
            (Some(vertices), _) => {
                graph.check(request.problem, vertices).map(|()| graph.set_of(vertices))?
            }
            (None, Some(path)) => read_solution(path, request)?,
            (None, None) => return Ok(()),
        };
        // The cover form holds no vertex that the constraints settle, so it is the repair.
        let cover = form.cover(&chosen);
        if let Err(clash) = form.constraints.check(form.instance, &chosen) {
            let moved = form.chosen(&cover).distance(&chosen);
            self.notes.push(format!(
                "the initial solution clashes with the constraints ({clash}), so it is repaired; \
                 vertices that change sides: {moved}"
            ));
        }
        self.initial = Some(cover);
        Ok(())
    }

    /// The best in true weight of `cover` and of those that the run starts from. Rounded weights
    /// may rank them wrongly.
    pub fn truly_best(&self, form: &CoverForm, cover: Cover) -> Cover {
        let resumed = self.resumed.as_ref().map(|checkpoint| &checkpoint.best);
        let earlier = self.initial.iter().chain(resumed).chain(&self.last_output);
        let mut best = cover;
        for other in earlier.filter(|_| form.valuation.rounding().is_some()) {
            if form.valuation.lead(&form.value(other), &form.value(&best)).is_positive() {
                best = other.clone();
            }
        }
        best
    }

    /// Called once nothing can refuse the run any more.
    pub fn make_room(
        &self,
        request: &Request,
        form: &CoverForm,
        own: &Identity,
    ) -> Result<(), Error> {
        let run = &request.config.run;
        let hosted = [&run.output, &run.log_file].into_iter().filter(|_| request.host.is_some());
        let paths = hosted.chain([&run.checkpoint]).flatten();
        let written = paths.clone().chain(&run.certificate);
        tidy_up_beside(
            written.filter(|&path| path != "-" && !atomic::is_stream(path)).collect(),
            &request.warnings,
        );
        let worth = |path: &Path| worth(path, form, own, run.lists());
        let is_better = |one: &Path, other: &Path| worth(one) > worth(other);
        let mut earlier = None;
        if self.is_in_the_way {
            // The checkpoint is last, so that a kill on the way leaves it as a warning.
            let files =
                Vec::from_iter(paths.filter(|it| is_plain(it)).map(|it| atomic::target(it)));
            let copies = Move::all(&files, is_better);
            copies.iter().try_for_each(Move::make).map_err(|error| {
                Error::Checkpoint(format!("cannot keep the earlier run: {error}"))
            })?;
            let names = Vec::from_iter(copies.iter().map(|copy| copy.to.shown())).join(", ");
            let warning =
                format!("starting afresh without --resume; the earlier run is now in {names}");
            request.warnings.warn(warning);
        } else if let Some((path, content)) = run.output.as_ref().zip(self.output.clone()) {
            let copy = Move::all(&[atomic::target(path)], is_better).swap_remove(0);
            earlier = Some(Earlier::new(copy, content, form.problem));
        }
        request.host.map_or(Ok(()), |host| host.open_files(earlier)).map_err(Error::Refused)
    }
}

/// How good the solution in a checkpoint or an output is, if it is one of this run's problem.
fn worth(path: &Path, form: &CoverForm, own: &Identity, lists: bool) -> Option<Decimal> {
    let value = match read_checkpoint(path, false) {
        Ok(stored) => {
            let stored =
                stored.filter(|it| identity::ensure_same(&it.identity, own, form).is_ok())?;
            form.instance.value(&form.solution(&stored.best).ok()?)
        }
        Err(_) => form.instance.value(&Content::read(path, form, lists).best?),
    };
    Some(form.valuation.lead(&value, &Decimal::default()))
}

/// Clears what killed runs have left, and warns once if locks do not work.
fn tidy_up_beside(paths: Vec<&PathBuf>, warnings: &Warnings) {
    if paths.is_empty() {
        return;
    }
    let host = Host::this();
    paths.iter().for_each(|path| host.clear_stale_beside(path));
    if let Some(path) = paths.iter().find(|path| !host.can_lock_beside(path)) {
        warnings.warn(format!(
            "the file system of {} has no working locks, so only lock files keep runs apart; that \
             of a killed run on another host stands for some minutes",
            path.shown()
        ));
    }
}

fn is_plain(path: &Path) -> bool {
    path != "-" && path.is_file() && !atomic::is_stream(path)
}

/// A solution of the input, which need not meet the constraints.
fn read_solution(path: &Path, request: &Request) -> Result<BitSet, Error> {
    let (instance, problem) = (&request.graph.instance, request.problem);
    let chosen = solution::read(path, instance, problem).map_err(error::input)?;
    instance.check(problem, &chosen).map_err(|violation| {
        Error::Input(format!("{}: not a valid {problem}: {violation}", path.shown()))
    })?;
    Ok(chosen)
}

/// Takes over the locks on `paths` from a dead run on another host, as a requeued job must.
pub fn outwait(paths: &[&Path], warnings: &Warnings, is_cancelled: impl Fn() -> bool) {
    let mut has_told = false;
    Lock::outwait(paths, |left| {
        if !std::mem::replace(&mut has_told, true) {
            let seconds = left.as_secs_f64();
            warnings.warn(format!(
                "a run on another host holds the files; waiting up to {seconds:.0} s to see \
                 whether it lives"
            ));
        }
        !is_cancelled()
    });
}

fn lock(checkpoint: &Path) -> Result<Lock, String> {
    if atomic::is_stream(checkpoint) {
        return Err("a checkpoint must be a regular file".into());
    }
    let lock = atomic::probe(checkpoint).and_then(|()| Lock::take(checkpoint));
    lock.map_err(|error| format!("cannot write the checkpoint: {error}"))
}

/// The checkpoint at `path`, if there is one. A file that is there is never written over unread.
fn read_checkpoint(path: &Path, resumes: bool) -> Result<Option<Checkpoint>, String> {
    let file = match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        // As `mktemp` leaves it. A checkpoint is renamed into place whole, so it is never empty.
        Ok(file) if !resumes && file.metadata().is_ok_and(|it| it.len() == 0) => return Ok(None),
        opened => opened.map_err(|error| error.to_string())?,
    };
    Checkpoint::read(file).map(Some).map_err(|error| error.to_string())
}

fn ensure_sound(
    checkpoint: &Checkpoint,
    form: &CoverForm,
    is_in_doubt: bool,
) -> Result<(), String> {
    let mut covers = checkpoint.elites.iter().chain([&checkpoint.best]);
    if covers.all(|cover| form.solution(cover).is_ok() && form.cost(cover) >= checkpoint.bound) {
        return Ok(());
    }
    let cause =
        if is_in_doubt { "belongs to other included or excluded vertices" } else { "is damaged" };
    Err(format!("the checkpoint {cause}: a solution in it is not valid"))
}
