//! GML: nested lists of keys and values. Vertices are named by `label` if all labels differ.

use std::borrow::Cow;
use std::io::{self, Write};

use hypercover_graph::Instance;

use super::named::NamedGraph;
use crate::error::{Fault, quoted};
use crate::reader::Reader;

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut tokens = Tokens(text);
    let mut found = None;
    while let Some(key) = tokens.next()? {
        match tokens.value_of(key)? {
            "[" if !key.eq_ignore_ascii_case("graph") => drop(tokens.list(key)?),
            "[" if found.is_some() => {
                return Err(Fault::second_graph(key));
            }
            "[" => found = Some(parse_graph(&mut tokens, key, reader)?),
            _ => {}
        }
    }
    found.ok_or_else(|| "there is no `graph [ ... ]` list".into())
}

fn parse_graph<'a>(
    tokens: &mut Tokens<'a>,
    opening: &'a str,
    reader: &mut Reader,
) -> Result<Instance, Fault> {
    let mut graph = NamedGraph::new(reader.options, Some("label"));
    while let Some(key) = tokens.key_within(opening)? {
        let value = tokens.value_of(key)?;
        if value != "[" {
            graph.extras.has_directions |= key.eq_ignore_ascii_case("directed") && value == "1";
            continue;
        }
        let entries = tokens.list(key)?;
        let get = |wanted: &str| entries.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted));
        let required = |wanted| {
            let missing = || Fault::at(key, format!("this {key} has no `{wanted}`"));
            get(wanted).map(|(_, value)| unescape(value)).ok_or_else(missing)
        };
        if key.eq_ignore_ascii_case("node") {
            let vertex = graph.declare_once(key, &required("id")?)?;
            for &(key, value) in &entries {
                graph.describe(vertex, key, key, unescape(value));
            }
        } else if key.eq_ignore_ascii_case("edge") {
            graph.join(key, &required("source")?, &required("target")?)?;
            graph.extras.has_weights |= get("weight").or(get("value")).is_some();
        }
    }
    graph.finish(reader)
}

struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    /// A bracket, a string with its quotes, or a word.
    fn next(&mut self) -> Result<Option<&'a str>, Fault> {
        let mut rest = self.0.trim_start();
        while rest.starts_with('#') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let length = match rest.bytes().next() {
            None => return Ok(None),
            Some(b'[' | b']') => 1,
            Some(b'"') => {
                2 + rest[1..].find('"').ok_or_else(|| Fault::at(rest, "a quote is never closed"))?
            }
            Some(_) => {
                rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(rest.len())
            }
        };
        self.0 = &rest[length..];
        Ok(Some(&rest[..length]))
    }

    /// The next key of the list that `opening` began, or `None` at its end.
    fn key_within(&mut self, opening: &str) -> Result<Option<&'a str>, Fault> {
        let key = self.next()?.ok_or_else(|| {
            Fault::at(opening, format!("the list {} is never closed", quoted(opening)))
        })?;
        Ok((key != "]").then_some(key))
    }

    fn value_of(&mut self, key: &str) -> Result<&'a str, Fault> {
        if !key.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            return Err(Fault::at(key, format!("expected a key, found {}", quoted(key))));
        }
        self.next()?
            .filter(|&value| value != "]")
            .ok_or_else(|| Fault::at(key, format!("{} has no value", quoted(key))))
    }

    /// The plain entries of the list that `opening` began. Inner lists are skipped.
    fn list(&mut self, opening: &str) -> Result<Vec<(&'a str, &'a str)>, Fault> {
        let (mut entries, mut depth) = (Vec::new(), 1);
        while depth > 0 {
            match self
                .key_within(opening)?
                .map(|key| self.value_of(key).map(|value| (key, value)))
                .transpose()?
            {
                None => depth -= 1,
                Some((_, "[")) => depth += 1,
                Some(entry) if depth == 1 => entries.push(entry),
                Some(_) => {}
            }
        }
        Ok(entries)
    }
}

/// A value without its quotes and character entities, which are those of HTML. A bare `&` stays.
fn unescape(value: &str) -> Cow<'_, str> {
    let text = value.trim_matches('"');
    quick_xml::escape::unescape(text).unwrap_or_else(|_| html_escape::decode_html_entities(text))
}

pub(crate) fn write(instance: &Instance, out: &mut impl Write) -> io::Result<()> {
    let entity = |c: char| {
        if matches!(c, ' '..='~') && c != '"' && c != '&' {
            c.into()
        } else {
            format!("&#{};", u32::from(c))
        }
    };
    writeln!(out, "graph [")?;
    for v in instance.graph.vertices() {
        let label: String = instance.names.of(v).chars().map(entity).collect();
        let weight =
            instance.weights.iter().map(|weights| format!(" weight {}", weights[v as usize]));
        writeln!(out, "  node [ id {v} label \"{label}\"{} ]", String::from_iter(weight))?;
    }
    for (u, v) in instance.edges() {
        writeln!(out, "  edge [ source {u} target {v} ]")?;
    }
    writeln!(out, "]")
}
