//! Writes the certificate of a run, once its search has ended.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use hypercover_certificate::{Model, Searched, write_proof};
use hypercover_engine::run::Limits;
use hypercover_graph::{BitSet, Cost, Effort, Work};
use hypercover_io::atomic::{self, Replacement};

use crate::Error;
use crate::form::CoverForm;

/// The search leaves this share of a time limit.
const TIME_SHARE: f64 = 0.25;
/// The work of a second, and the most that a proof may take. That keeps it below some 10 GB.
const WORK_PER_SECOND: f64 = 1e9;
const MOST_WORK: Work = 100_000_000_000;
/// Of the time that is left, this share is kept for writing the bound out.
const WRITING_SHARE: f64 = 0.1;

/// The files of a certificate with this `stem`: the model and the proof.
pub fn certificate_paths(stem: &Path) -> [PathBuf; 2] {
    ["opb", "pbp"].map(|extension| {
        let mut path = stem.as_os_str().to_owned();
        path.extend([".", extension].map(AsRef::as_ref));
        path.into()
    })
}

/// What the search may take of a time `limit`, if a certificate is to follow.
pub(crate) fn search_time(limit: Duration) -> Duration {
    limit - limit.mul_f64(TIME_SHARE)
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

    /// Writes both files or neither, and gives the bound that they show.
    pub fn write(&self, solution: &BitSet, limits: Limits) -> Result<Cost, String> {
        let [model_path, proof_path] = &self.paths;
        let located = |path| move |error: io::Error| failure(path, error.to_string());
        let model = Replacement::of(model_path).map_err(located(model_path))?;
        self.model.write(model.file()).and(model.file().sync_all()).map_err(located(model_path))?;
        let proof = Replacement::of(proof_path).map_err(located(proof_path))?;
        let bound = self.prove(solution, &proof, limits).map_err(located(proof_path))?;
        model.commit().map_err(located(model_path))?;
        proof.commit().map_err(located(proof_path))?;
        Ok(bound)
    }

    fn prove(&self, solution: &BitSet, proof: &Replacement, limits: Limits) -> io::Result<Cost> {
        let (graph, gauge, now) = (self.form.graph(), &self.form.gauge, Instant::now());
        let cost = |left_out| Cost::weighing(graph.total_weight()) - Cost::weighing(left_out);
        let searched = Searched {
            open: &self.form.open_vertices(),
            weights: graph.weights(),
            unit: gauge.unit(),
            value: &|left_out| gauge.value(cost(left_out)),
            solution,
        };
        let left = limits.deadline.map(|end| end.saturating_duration_since(now));
        let left = left.map(|left| left - left.mul_f64(WRITING_SHARE));
        let limits = Limits { deadline: left.map(|left| now + left), ..limits };
        let work = left.map_or(Work::MAX, |left| (left.as_secs_f64() * WORK_PER_SECOND) as Work);
        let is_called_off = || limits.expired().is_some();
        let effort = &mut Effort::until(work.min(MOST_WORK), &is_called_off);
        let most = write_proof(&self.model, &searched, proof.file(), effort)?;
        proof.file().sync_all().map(|()| cost(most))
    }
}

fn failure(path: &Path, cause: String) -> String {
    format!("cannot write the certificate {}: {cause}", path.display())
}
