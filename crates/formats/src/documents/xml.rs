//! Walks the elements of an XML document, and turns its faults into ours.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::error::Fault;

pub(super) struct Elements<'a> {
    text: &'a str,
    xml: quick_xml::Reader<&'a [u8]>,
    depth: usize,
}

/// A start tag.
pub(super) struct Element<'a> {
    pub place: &'a str,
    /// The elements around it.
    pub depth: usize,
    tag: BytesStart<'a>,
    has_content: bool,
}

impl<'a> Elements<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, xml: quick_xml::Reader::from_str(text), depth: 0 }
    }

    pub fn next(&mut self) -> Result<Option<Element<'a>>, Fault> {
        loop {
            let place = self.text.get(self.xml.buffer_position() as usize..).unwrap_or(self.text);
            let depth = self.depth;
            match self.xml.read_event().map_err(|error| broken(place, &error))? {
                Event::Start(tag) => {
                    self.depth += 1;
                    return Ok(Some(Element { place, depth, tag, has_content: true }));
                }
                Event::Empty(tag) => {
                    return Ok(Some(Element { place, depth, tag, has_content: false }));
                }
                Event::End(_) => self.depth = depth.saturating_sub(1),
                Event::Eof if depth > 0 => {
                    return Err(Fault::at(place, "the file ends inside an element"));
                }
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Passes over the content of `element`, which is the last that was met, and gives it raw.
    pub fn skip(&mut self, element: &Element) -> Result<&'a str, Fault> {
        if !element.has_content {
            return Ok("");
        }
        self.depth -= 1;
        let span = self.xml.read_to_end(element.tag.name());
        let span = span.map_err(|error| broken(element.place, &error))?;
        Ok(self.text.get(span.start as usize..span.end as usize).unwrap_or_default())
    }
}

impl Element<'_> {
    /// The tag's name, without its namespace.
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    pub fn get(&self, key: &str) -> Result<Option<String>, Fault> {
        let found = self.tag.try_get_attribute(key).map_err(|error| broken(self.place, &error))?;
        let Some(attribute) = found else { return Ok(None) };
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        Ok(Some(value.map_err(|error| broken(self.place, &error))?.into_owned()))
    }

    pub fn required(&self, key: &str) -> Result<String, Fault> {
        let missing = || Fault::at(self.place, format!("the attribute `{key}` is missing"));
        self.get(key)?.ok_or_else(missing)
    }

    pub fn has(&self, key: &str, value: &str) -> Result<bool, Fault> {
        Ok(self.get(key)?.is_some_and(|found| found == value))
    }
}

/// The text that the raw `content` of an element stands for.
pub(super) fn text_of(content: &str) -> Cow<'_, str> {
    let content = content.trim();
    match content.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
        Some(literal) => literal.into(),
        None => quick_xml::escape::unescape(content).unwrap_or(content.into()),
    }
}

fn broken(place: &str, error: &dyn std::error::Error) -> Fault {
    Fault::at(
        place,
        format!("the XML is broken: {}", hypercover_graph::printable(&error.to_string())),
    )
}
