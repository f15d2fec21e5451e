//! The input of a run.

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use hypercover::internal::SelfLoops;
use hypercover::{Decimal, Error};
use hypercover_formats::ReadOptions;
use hypercover_graph::{Instance, Names};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyFloat, PyList, PyRange};

use super::config::Config;
use super::waiting::{exception, next};
use crate::arrays;
use crate::job::{self, Message};

/// A thread pays for itself on this many bytes of input, and no more than so many do.
const BYTES_PER_THREAD: usize = 1 << 20;
const MOST_THREADS: usize = 64;
/// Less input is converted sooner than a thread starts, and without Rayon.
const MOST_BYTES_IN_PLACE: usize = 64 << 10;

#[pyclass(frozen, module = "hypercover._native")]
pub struct Graph {
    pub inner: Arc<hypercover::Graph>,
    /// The copy that had the latest weights. Once its run is over, it takes the next.
    weighted: Mutex<Option<Arc<hypercover::Graph>>>,
}

impl From<Arc<hypercover::Graph>> for Graph {
    fn from(inner: Arc<hypercover::Graph>) -> Self {
        Self { inner, weighted: Mutex::default() }
    }
}

#[pymethods]
impl Graph {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, expects_sets: bool, config: &Config) -> PyResult<Self> {
        let bytes = path.metadata().map_or(0, |metadata| metadata.len() as usize);
        let options = ReadOptions { expects_sets, ..config.0.read_options() };
        Self::load(py, bytes, config, move || hypercover::Graph::read_by(&path, &options))
    }

    #[staticmethod]
    fn from_ends(
        py: Python,
        vertices: usize,
        ends: PyBackedBytes,
        config: &Config,
    ) -> PyResult<Self> {
        Self::build(py, ends.len(), config, move || arrays::from_ends(vertices, &ends))
    }

    #[staticmethod]
    fn from_rows(
        py: Python,
        starts: PyBackedBytes,
        columns: PyBackedBytes,
        zeros: PyBackedBytes,
        range: (f64, f64),
        config: &Config,
    ) -> PyResult<Self> {
        Self::build(py, columns.len(), config, move || {
            arrays::with_zeros(arrays::from_rows(&starts, &columns)?, &zeros, range)
        })
    }

    #[staticmethod]
    fn from_bits(
        py: Python,
        vertices: usize,
        bits: PyBackedBytes,
        zeros: PyBackedBytes,
        range: (f64, f64),
        config: &Config,
    ) -> PyResult<Self> {
        Self::build(py, bits.len(), config, move || {
            arrays::with_zeros(arrays::from_bits(vertices, &bits)?, &zeros, range)
        })
    }

    #[staticmethod]
    fn from_sets(
        py: Python,
        count: usize,
        starts: PyBackedBytes,
        items: PyBackedBytes,
        config: &Config,
    ) -> PyResult<Self> {
        Self::build(py, items.len(), config, move || arrays::from_sets(count, &starts, &items))
    }

    /// What its file calls the vertices: whole numbers, or else texts.
    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match &self.inner.instance().names {
            &Names::From(first) => {
                let end = u128::from(first) + self.inner.vertex_count() as u128;
                py.get_type::<PyRange>().call1((first, end))
            }
            Names::Numbers(numbers) => numbers.into_bound_py_any(py),
            Names::Texts(texts) => texts.into_bound_py_any(py),
        }
    }

    /// The same graph with these `names`, for messages and for files of vertices.
    fn named(&self, names: Vec<String>) -> PyResult<Self> {
        if names.len() != self.inner.vertex_count() {
            return Err(PyValueError::new_err("each vertex needs a name"));
        }
        let instance = Instance { names: Names::Texts(names), ..self.inner.instance().clone() };
        Ok(Arc::new(hypercover::Graph::from_instance(instance)).into())
    }

    /// The same graph without weights.
    fn unweighted(&self) -> Self {
        let mut graph = self.inner.clone();
        if graph.weights().is_some() {
            Arc::make_mut(&mut graph).clear_weights();
        }
        graph.into()
    }

    /// The same graph with these `weights`. An error names its vertex by one of `labels`.
    fn weighted(&self, weights: Bound<PyList>, labels: Bound<PyAny>) -> PyResult<Self> {
        let mut numbers = Vec::with_capacity(weights.len());
        for (vertex, weight) in weights.iter().enumerate() {
            let Some(number) = decimal(&weight) else {
                let (label, weight) = (labels.get_item(vertex)?.repr()?, weight.repr()?);
                let cause =
                    format!("the weight of the vertex {label} is {weight}, not a finite number");
                return Err(PyValueError::new_err(cause));
            };
            numbers.push(number);
        }
        let mut latest = self.weighted.lock().unwrap_or_else(|poison| poison.into_inner());
        let graph = latest.get_or_insert_with(|| self.inner.clone());
        Arc::make_mut(graph).set_weights(numbers).map_err(exception)?;
        Ok(graph.clone().into())
    }
}

impl Graph {
    fn build(
        py: Python,
        bytes: usize,
        config: &Config,
        build: impl FnOnce() -> Result<Instance, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let keeps_loops = config.0.input().self_loops == SelfLoops::Force;
        let load = move || {
            let mut instance = build()?;
            instance.loops.retain(|_| keeps_loops);
            Ok(hypercover::Graph::from_instance(instance))
        };
        if bytes <= MOST_BYTES_IN_PLACE {
            return Ok(Arc::new(job::guarded(load).map_err(exception)?).into());
        }
        Self::load(py, bytes, config, load)
    }

    /// Loading cannot be cut short, so after a signal it is left to end alone.
    fn load(
        py: Python,
        bytes: usize,
        config: &Config,
        load: impl FnOnce() -> Result<hypercover::Graph, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = match (bytes / BYTES_PER_THREAD).min(MOST_THREADS) {
            0 => 1,
            useful => useful.min(config.0.settings().threads.unwrap_or_else(cores)),
        };
        let job = job::start::<Infallible, _>(threads, |_| load()).map_err(exception)?;
        let Message::Done(graph) = next(py, &job)?;
        Ok(Arc::new(graph.map_err(exception)?).into())
    }
}

/// A float counts as the digits that Python shows of it.
fn decimal(number: &Bound<PyAny>) -> Option<Decimal> {
    if let Ok(float) = number.cast::<PyFloat>() {
        return float.value().try_into().ok();
    }
    let written = || number.str().ok()?.to_string().trim().parse().ok();
    let rounded = || number.extract::<f64>().ok()?.try_into().ok();
    number.extract::<i64>().ok().map(Decimal::from).or_else(written).or_else(rounded)
}
