//! Lets tables in memory follow the rules for files.

use hypercover_formats::{ReadOptions, Role};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// What each column is of the table whose header and first rows are in the CSV `text`.
#[pyfunction]
pub fn roles(
    text: &str,
    expects_sets: bool,
    weight: Option<String>,
) -> PyResult<Vec<&'static str>> {
    let options = ReadOptions { expects_sets, weight_attribute: weight, ..ReadOptions::default() };
    let roles = hypercover_formats::roles(text, options).map_err(PyValueError::new_err)?;
    Ok(roles.into_iter().map(Role::word).collect())
}

/// Whether two of `headings` say that they are the ends of an edge.
#[pyfunction]
pub fn has_ends(headings: Vec<String>) -> bool {
    hypercover_formats::has_ends(&headings)
}

/// Whether `headings` are those of choices and items.
#[pyfunction]
pub fn has_sets(headings: Vec<String>) -> bool {
    hypercover_formats::has_sets(&headings)
}
