//! Joins the other ranks of an MPI job.

use anyhow::{Result, ensure};
use hypercover_topology::{Solo, Transport};

/// Where launchers say how many tasks they started. `mpirun` may itself run under `srun`, with
/// another count, so it comes first.
const TASK_COUNTS: [&str; 4] =
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"];

pub fn transport(uses_mpi: bool) -> Result<Box<dyn Transport>> {
    if !uses_mpi {
        return Ok(Box::new(Solo));
    }
    let transport = join()?;
    let count_in = |name| Some((name, std::env::var(name).ok()?.parse::<usize>().ok()?));
    if let Some((name, tasks)) = TASK_COUNTS.into_iter().find_map(count_in) {
        ensure!(
            tasks == transport.ranks(),
            "the launcher started {tasks} tasks ({name}), but MPI counts {} ranks; launch with \
             `srun --mpi=pmix`, or with the mpirun of the library that hypercover was built with",
            transport.ranks()
        );
    }
    Ok(transport)
}

#[cfg(feature = "mpi")]
fn join() -> Result<Box<dyn Transport>> {
    Ok(Box::new(hypercover_topology::Mpi::join().map_err(anyhow::Error::msg)?))
}

#[cfg(not(feature = "mpi"))]
fn join() -> Result<Box<dyn Transport>> {
    Err(crate::flags::Usage("--mpi needs a build with `--features mpi`".into()).into())
}
