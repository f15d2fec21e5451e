//! JSON with a list of nodes and a list of links, as NetworkX and D3 have it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use hypercover_graph::{Instance, printable};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::named::NamedGraph;
use crate::error::Fault;
use crate::reader::Reader;
use crate::scan::lines;

/// The members of an object, each still a slice of the file.
type Object<'a> = BTreeMap<String, &'a RawValue>;

/// What stands for a node's id, the likeliest first.
const ID_KEYS: [&str; 3] = ["id", "key", "name"];

/// What Python writes for numbers that JSON lacks, and an empty object of the same length for each.
const NOT_FINITE: [(&str, &str); 3] =
    [("NaN", "{ }"), ("-Infinity", "{ }      "), ("Infinity", "{ }     ")];

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    if !NOT_FINITE.iter().any(|(word, _)| text.contains(word)) {
        return parse_strict(text, reader);
    }
    let (mut strict, mut is_quoted) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        let replace = |piece: String, (word, blank)| piece.replace(word, blank);
        strict += &NOT_FINITE.into_iter().filter(|_| !is_quoted).fold(piece.into(), replace);
        let escapes = piece.trim_end_matches('"').bytes().rev().take_while(|&byte| byte == b'\\');
        is_quoted = !is_quoted || escapes.count() % 2 == 1;
    }
    let in_text = |address: usize| {
        address.wrapping_sub(strict.as_ptr().addr()).wrapping_add(text.as_ptr().addr())
    };
    parse_strict(&strict, reader)
        .map_err(|fault| Fault { address: fault.address.map(in_text), ..fault })
}

fn parse_strict(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let document: &RawValue = serde_json::from_str(text).map_err(|error| {
        let place = lines(text).nth(error.line().saturating_sub(1)).unwrap_or(text);
        Fault::at(place, format!("the JSON is broken: {}", printable(&error.to_string())))
    })?;
    let document: Object = read(document, "").unwrap_or_default();
    let (Some(nodes), Some(links)) =
        (document.get("nodes"), document.get("links").or(document.get("edges")))
    else {
        return Err(
            "this JSON is not in node-link form, with the lists `nodes` and either `links` \
                    or `edges`; NetworkX's node_link_data writes that"
                .into(),
        );
    };
    let mut graph = NamedGraph::new(reader.options, None);
    graph.extras.has_directions = document.get("directed").is_some_and(|flag| flag.get() == "true");

    let (mut ids, mut has_numeric_ids) = (Vec::new(), false);
    for (position, node) in read::<Vec<&RawValue>>(nodes, "a list of nodes")?.iter().enumerate() {
        let (place, members) = (node.get(), read::<Object>(node, "a node's object")?);
        let stated = ID_KEYS.iter().find_map(|&key| members.get(key));
        has_numeric_ids |= stated.is_some_and(|id| is_index(id));
        let id = stated.map_or(Ok(position.to_string().into()), |id| text_of(id))?;
        let vertex = graph.declare_once(place, &id)?;
        for (key, value) in &members {
            if graph.wants(key) && !matches!(value.get(), "null" | "{ }") {
                graph.describe(vertex, value.get(), key, text_of(value)?);
            }
        }
        ids.push(id);
    }
    for link in read::<Vec<&RawValue>>(links, "a list of links")? {
        let (place, members) = (link.get(), read::<Object>(link, "a link's object")?);
        let end = |key| {
            let missing = || Fault::at(place, format!("this link has no `{key}`"));
            let end = members.get(key).ok_or_else(missing)?;
            // Older writers refer to a node by its position in the list.
            let position = end.get().parse::<usize>().ok().filter(|_| !has_numeric_ids);
            position.and_then(|at| ids.get(at)).map_or_else(|| text_of(end), |id| Ok(id.clone()))
        };
        graph.join(place, &end("source")?, &end("target")?)?;
        graph.extras.has_weights |= members.contains_key("weight") || members.contains_key("value");
    }
    graph.finish(reader)
}

/// Whether `id` could be taken for a position, as a number or as its text.
fn is_index(id: &RawValue) -> bool {
    id.get().trim_matches('"').parse::<usize>().is_ok()
}

fn read<'a, T: Deserialize<'a>>(raw: &'a RawValue, what: &str) -> Result<T, Fault> {
    serde_json::from_str(raw.get()).map_err(|_| Fault::at(raw.get(), format!("expected {what}")))
}

/// A string's content, a number as it is written, or a list as the Python tuple that it was.
fn text_of(raw: &RawValue) -> Result<Cow<'_, str>, Fault> {
    match raw.get().as_bytes().first() {
        Some(b'"') => read::<String>(raw, "a string of Unicode").map(Cow::from),
        Some(b'[') => {
            read(raw, "a list that is not so deeply nested").map(|list| python(&list).into())
        }
        Some(b'{') => Err(Fault::at(raw.get(), "expected a name or a number, found an object")),
        _ => Ok(raw.get().into()),
    }
}

fn python(value: &Value) -> String {
    match value {
        Value::String(text) => format!("'{text}'"),
        Value::Array(items) if items.len() == 1 => format!("({},)", python(&items[0])),
        Value::Array(items) => format!("({})", Vec::from_iter(items.iter().map(python)).join(", ")),
        other => other.to_string(),
    }
}
