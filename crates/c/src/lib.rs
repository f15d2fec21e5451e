//! The functions of `include/hypercover.h`, which documents them.
//!
//! # Safety
//!
//! Each trusts its caller for what C cannot show: that a pointer which is not null points to what
//! the header says, for as long as the call lasts. A pointer to one object arrives as an `Option`
//! of a reference or a box, so only arrays and texts need `unsafe`.

#![allow(unsafe_code, reason = "C calls these functions by name, with bare pointers")]

mod arguments;
mod fork;
mod run;
mod status;

use std::ffi::{c_char, c_void};

use hypercover::{Config, Decimal, Error, Graph};

use crate::arguments::{Out, array, cleared, given, text};
use crate::run::{Callback, OwnedResult};
use crate::status::{Failure, Status, guarded};

#[unsafe(no_mangle)]
extern "C" fn hypercover_error_message() -> *const c_char {
    status::message()
}

#[unsafe(no_mangle)]
extern "C" fn hypercover_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hypercover_graph_from_edges(
    vertices: usize,
    edges: usize,
    ends: *const [u32; 2],
    graph: Out<Graph>,
) -> Status {
    guarded(|| {
        let graph = cleared(graph, "graph")?;
        // SAFETY: the header asks for two ends for each edge.
        let ends = unsafe { array(ends, edges, "ends") }?;
        let edges = ends.iter().map(|&[u, v]| (u as usize, v as usize));
        *graph = Some(Box::new(Graph::from_edges(vertices, edges)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hypercover_graph_from_groups(
    vertices: usize,
    groups: usize,
    starts: *const usize,
    members: *const u32,
    graph: Out<Graph>,
) -> Status {
    guarded(|| {
        let graph = cleared(graph, "graph")?;
        // SAFETY: the header asks for one start more than there are groups.
        let starts = unsafe { array(starts, groups.saturating_add(1), "starts") }?;
        if !starts.is_sorted() {
            return Err(Failure::argument("`starts` does not ascend".into()));
        }
        // SAFETY: the header asks for members up to the last start.
        let members = unsafe { array(members, starts[groups], "members") }?;
        let group = |ends: &[usize]| members[ends[0]..ends[1]].iter().map(|&v| v as usize);
        *graph = Some(Box::new(Graph::from_groups(vertices, starts.windows(2).map(group))?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hypercover_graph_set_weights(
    graph: Option<&mut Graph>,
    count: usize,
    weights: *const f64,
) -> Status {
    guarded(|| {
        let graph = given(graph, "graph")?;
        if count != graph.vertex_count() {
            let cause = format!("{count} weights for {} vertices", graph.vertex_count());
            return Err(Failure::argument(cause));
        }
        // SAFETY: the header asks for so many weights.
        let weights = unsafe { array(weights, count, "weights") }?;
        let finite = |(v, &weight): (usize, &f64)| {
            let cause = || format!("the weight of the vertex {v} is {weight}, not a finite number");
            Decimal::try_from(weight).map_err(|_| Error::Input(cause()))
        };
        let weights = weights.iter().enumerate().map(finite).collect::<Result<Vec<_>, _>>()?;
        Ok(graph.set_weights(weights)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn hypercover_graph_free(_: Option<Box<Graph>>) {}

#[unsafe(no_mangle)]
extern "C" fn hypercover_config_new(config: Out<Config>) -> Status {
    guarded(|| cleared(config, "config").map(|config| *config = Some(Box::default())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hypercover_config_set(
    config: Option<&mut Config>,
    key: *const c_char,
    value: *const c_char,
) -> Status {
    guarded(|| {
        let config = given(config, "config")?;
        // SAFETY: the header asks for two C strings.
        let (key, value) = unsafe { (text(key, "key")?, text(value, "value")?) };
        *config = config.clone().set(key, value)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn hypercover_config_free(_: Option<Box<Config>>) {}

#[unsafe(no_mangle)]
extern "C" fn hypercover_solve(
    graph: Option<&Graph>,
    config: Option<&Config>,
    callback: Option<Callback>,
    context: *mut c_void,
    result: Out<OwnedResult>,
) -> Status {
    guarded(|| {
        let result = cleared(result, "result")?;
        let (graph, config) = (given(graph, "graph")?, given(config, "config")?);
        run::solve(graph, config, callback.map(|callback| (callback, context)), result)
    })
}

#[unsafe(no_mangle)]
extern "C" fn hypercover_result_free(_: Option<Box<OwnedResult>>) {}
