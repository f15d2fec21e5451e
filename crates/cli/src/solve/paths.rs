//! Makes sure, before any work, that a run can write its files and has them to itself.

use std::path::Path;

use anyhow::{Context, Result};
use hypercover::Config;
use hypercover::internal::{Warnings, certificate_paths, outwait};
use hypercover_graph::Shown;
use hypercover_io::atomic;
use hypercover_io::lock::Lock;

use crate::streams;

/// What a file is for, and where it is.
type Role<'a> = (&'static str, &'a Path);

/// Refuses a file that cannot be written, or that another role or run needs. Locks the output and
/// the log; the solver locks the checkpoint.
pub fn claim(
    config: &Config,
    graph: &Path,
    config_file: Option<&Path>,
    warnings: &Warnings,
) -> Result<Vec<Lock>> {
    let settings = config.settings();
    let certificate = settings.certificate.as_deref().map(certificate_paths);
    let written = given([
        ("certificate", certificate.as_ref().map(|[model, _]| &**model)),
        ("certificate", certificate.as_ref().map(|[_, proof]| &**proof)),
        ("output", settings.output.as_deref()),
        ("checkpoint", settings.checkpoint.as_deref()),
        ("log file", settings.log_file.as_deref()),
    ]);
    let read = given([
        ("input graph", Some(graph)),
        ("config", config_file),
        ("initial solution", settings.initial.as_deref()),
        ("weight file", config.input().weight_file.as_deref()),
        ("list of vertices", config.input().vertices.as_deref()),
        ("sample file", config.input().samples.as_deref()),
        ("list of included vertices", settings.include.as_deref()),
        ("list of excluded vertices", settings.exclude.as_deref()),
    ]);
    if settings.resume {
        let paths = Vec::from_iter(written.iter().map(|&(_, path)| path));
        outwait(&paths, warnings, || false);
    }
    let mut locks = Vec::new();
    for (index, &(role, path)) in written.iter().enumerate() {
        if streams::is_standard(path) {
            continue;
        }
        for &other in read.iter().chain(&written[..index]) {
            // Improving a solution in place is fine: the result is never worse.
            if (role, other.0) != ("output", "initial solution") {
                streams::ensure_apart((role, path), other)?;
            }
        }
        let failure = || format!("cannot write the {role} {}", path.shown());
        atomic::probe(path).with_context(failure)?;
        if !atomic::is_stream(path) {
            let lock = Lock::take(path).with_context(failure)?;
            locks.extend((role != "checkpoint").then_some(lock));
        }
    }
    Ok(locks)
}

fn given<'a, const N: usize>(roles: [(&'static str, Option<&'a Path>); N]) -> Vec<Role<'a>> {
    roles.into_iter().filter_map(|(role, path)| Some((role, path?))).collect()
}
