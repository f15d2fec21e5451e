//! Writes the certificate of a run, once its search has ended.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::{Path, PathBuf};

use hypercover_certificate::{Model, Searched, write_proof};
use hypercover_graph::{BitSet, Cost, Effort, Shown, Work};
use hypercover_io::atomic::{self, Replacement};
use hypercover_io::copies::Move;
use hypercover_io::paced::Paced;

use crate::Error;
use crate::budget::Budget;
use crate::form::CoverForm;
use crate::warnings::Warnings;

/// The most that a proof may take. That keeps it below some 10 GB.
const MOST_WORK: Work = 100_000_000_000;
/// Of the time that is left, at least one of so many parts is kept for writing the bound out.
const WRITING_PARTS: Work = 10;

/// The files of a certificate with this `stem`: the model and the proof.
pub fn certificate_paths(stem: &Path) -> [PathBuf; 2] {
    ["opb", "pbp"].map(|extension| {
        let mut path = stem.as_os_str().to_owned();
        path.extend([".", extension].map(AsRef::as_ref));
        path.into()
    })
}

pub(crate) struct Certifier<'a> {
    form: &'a CoverForm<'a>,
    model: Model<'a>,
    paths: [PathBuf; 2],
}

impl<'a> Certifier<'a> {
    /// Fails before the search if the certificate could not be written after it.
    pub fn new(form: &'a CoverForm<'a>, stem: &Path) -> Result<Self, Error> {
        let refusal = |path: &Path, cause| Error::Refused(failure(path, cause));
        let paths = certificate_paths(stem);
        for path in &paths {
            if atomic::is_stream(path) {
                return Err(refusal(path, "it must be a regular file".into()));
            }
            atomic::probe(path).map_err(|error| refusal(path, error.to_string()))?;
        }
        let model = Model::new(form.instance, form.problem, &form.constraints)
            .map_err(|cause| refusal(&paths[0], cause))?;
        Ok(Self { form, model, paths })
    }

    /// Writes both files or neither, and gives the bound that they show unless the time was too short.
    pub fn write(
        &self,
        solution: &BitSet,
        budget: &Budget,
        warnings: &Warnings,
    ) -> Result<Option<Cost>, String> {
        match self.replace_files(solution, budget, warnings) {
            Ok(bound) => Ok(Some(bound)),
            Err((_, error)) if error.kind() == ErrorKind::TimedOut && budget.is_overdue() => {
                warnings.warn("there is no certificate: the run ended before it was written");
                Ok(None)
            }
            Err((path, error)) => Err(failure(path, error.to_string())),
        }
    }

    fn replace_files(
        &self,
        solution: &BitSet,
        budget: &Budget,
        warnings: &Warnings,
    ) -> Result<Cost, (&Path, io::Error)> {
        let [in_model, in_proof] = self.paths.each_ref().map(|path| move |error| (&**path, error));
        let is_overdue = &|| budget.is_overdue();
        let model = Replacement::of(&self.paths[0]).map_err(in_model)?;
        let written = self.model.write(Paced::new(model.file(), is_overdue));
        written.and_then(|()| model.file().sync_all()).map_err(in_model)?;
        let proof = Replacement::of(&self.paths[1]).map_err(in_proof)?;
        let bound = self.prove(solution, Paced::new(proof.file(), is_overdue), budget);
        let bound = bound.and_then(|it| proof.file().sync_all().map(|()| it)).map_err(in_proof)?;

        // Only a proof of the optimum is sure to be as good as an earlier one of the same problem.
        let is_optimal = self.form.valuation.value(bound) == self.form.instance.value(solution);
        if !(is_optimal && are_equal([model.path(), &self.paths[0]], budget).unwrap_or(false)) {
            self.keep_earlier(warnings).map_err(in_model)?;
        }
        model.commit().map_err(in_model)?;
        proof.commit().map_err(in_proof)?;
        Ok(bound)
    }

    fn keep_earlier(&self, warnings: &Warnings) -> io::Result<()> {
        let files = self.paths.each_ref().map(|path| atomic::target(path));
        if files.iter().all(|file| file.is_file()) {
            let copies = Move::all(&files, |_, _| false);
            copies.iter().try_for_each(Move::make)?;
            let [model, proof] = [0, 1].map(|file| copies[file].to.shown());
            warnings.warn(format!("the earlier certificate is now in {model} and {proof}"));
        }
        Ok(())
    }

    fn prove(&self, solution: &BitSet, proof: Paced, budget: &Budget) -> io::Result<Cost> {
        let (graph, valuation) = (self.form.graph(), &self.form.valuation);
        let cost = |left_out| Cost::weighing(graph.total_weight()) - Cost::weighing(left_out);
        let searched = Searched {
            open: &self.form.open_vertices(),
            weights: graph.weights(),
            unit: valuation.unit(),
            value: &|left_out| valuation.value(cost(left_out)),
            solution,
        };
        let budget =
            budget.leaving(self.model.closing_work().max(budget.work_in_time() / WRITING_PARTS));
        let work = budget.work_in_time().min(budget.most_work()).min(MOST_WORK);
        let is_called_off = || budget.expired().is_some();
        let effort = &mut Effort::until(if is_called_off() { 0 } else { work }, &is_called_off);
        write_proof(&self.model, &searched, proof, effort).map(cost)
    }
}

/// Whether two files are seen to have the same bytes, while the `budget` lasts.
fn are_equal(paths: [&Path; 2], budget: &Budget) -> io::Result<bool> {
    let [one, other] = paths.map(|path| File::open(path).map(BufReader::new));
    let (mut one, mut other) = (one?, other?);
    loop {
        let (bytes, others) = (one.fill_buf()?, other.fill_buf()?);
        let count = bytes.len();
        if count == 0 || bytes != others || budget.is_overdue() {
            return Ok(count == 0 && others.is_empty());
        }
        one.consume(count);
        other.consume(count);
    }
}

fn failure(path: &Path, cause: String) -> String {
    format!("cannot write the certificate {}: {cause}", path.shown())
}
