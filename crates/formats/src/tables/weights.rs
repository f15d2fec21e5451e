//! A table of names and weights, beside the graph's file.

use hypercover_graph::{Decimal, Instance, Names, Vertex};

use super::column::is_number;
use super::fields::{Row, TOO_MANY_FIELDS};
use super::headings::weight_columns;
use super::sheet::{MOST_COLUMNS, Sheet};
use super::vertices::{Find, recognise, score_as_names, split};
use crate::error::{Fault, quoted};
use crate::format::Format;
use crate::reader::{ReadOptions, Reader};
use crate::register::{Register, ensure_name, finder};
use crate::values::may_group_thousands;
use crate::weights::Entry;

/// The most readings that a refusal lists.
const MOST_WAYS: usize = 4;

/// If it `adds_vertices`, unknown names join those of the instance.
pub(crate) fn parse(
    text: &str,
    hint: Option<Format>,
    instance: &mut Instance,
    adds_vertices: bool,
    reader: &mut Reader,
) -> Result<Vec<Decimal>, Fault> {
    let (find, options) = (finder(instance), reader.options);
    let table = split(text, hint, &find)?;
    let wanted = options.weight_columns.as_deref().unwrap_or_default();
    let sheet = Sheet::new(&table, None, wanted, |row, below| {
        recognise(row, below, Some(options.weight_name()), &find)
    });
    sheet.explain(reader);
    if sheet.width() < 2
        || (sheet.body.len() == 1 && sheet.width() == instance.graph.vertex_count().max(3))
    {
        let mut entries = in_order(&sheet, instance)?;
        reader.tell("the weights are in the order of the vertices' numbers");
        settle_commas(&mut entries, table.separator, reader)?;
        return reader.collect_weights(instance, text, entries);
    }
    let [names, weights] = columns(&sheet, &find, options)?;
    let labels = [names, weights].map(|column| sheet.label(column));
    reader.tell(format!(
        "the names are in column {} and the weights in column {}",
        labels[0], labels[1]
    ));

    let width = sheet.headings.len().max(sheet.top().fields.len()).max(2);
    let (mut entries, mut unknown, mut last) = (Vec::new(), Register::default(), text);
    let (count, mut first_unknown) = (instance.graph.vertex_count() as Vertex, None);
    for row in sheet.rows() {
        let row = row?;
        if row.cells().len() > width {
            return Err(Fault::at(row.place, TOO_MANY_FIELDS));
        }
        let (place, mut vertex) = (row.place, find(row.get(names)));
        if vertex.is_none() && !reader.dropped.contains(row.get(names)) {
            first_unknown.get_or_insert(place);
            vertex = Some(count + unknown.vertex(row.get(names))).filter(|_| adds_vertices);
            vertex.map(|_| ensure_name(place, row.get(names))).transpose()?;
        }
        let text = row.fields.get(weights).cloned();
        entries.extend(vertex.map(|vertex| Entry { place, vertex, text }));
        last = place;
    }
    drop(find);
    if let Some(place) = first_unknown {
        let (count, first) = (unknown.len(), quoted(unknown.text(0)));
        if let (Names::Texts(texts), true) = (&mut instance.names, adds_vertices) {
            reader.tell(format!(
                "names that are in no group clash with nothing: {count}, the first {first}"
            ));
            texts.extend(unknown.into_texts());
        } else if options.default_weight.is_some() || options.vertices.is_some() {
            reader.tell(format!(
                "weights of names that are no vertices are skipped: {count}, the first {first}"
            ));
        } else {
            let advice = match entries.len() < instance.graph.vertex_count() {
                true => "check its spelling, or add the vertices without edges by --vertices",
                false => "if it has no edges, pass this table as --vertices too",
            };
            return Err(Fault::at(place, format!("the graph has no vertex {first}; {advice}")));
        }
    }
    settle_commas(&mut entries, table.separator, reader)?;
    reader.collect_weights(instance, last, entries)
}

/// Weights without names, of which there must be one for each numbered vertex.
fn in_order<'a>(sheet: &Sheet<'a, '_>, instance: &Instance) -> Result<Vec<Entry<'a>>, Fault> {
    let numbered =
        instance.graph.vertices().map(|v| Some((instance.names.of(v).parse::<u64>().ok()?, v)));
    let mut numbered = numbered.collect::<Option<Vec<_>>>().ok_or(
        "no row holds both a name and a weight, and only numbered vertices have an order to go by",
    )?;
    numbered.sort_unstable();
    let mut entries = Vec::new();
    for row in sheet.rows() {
        let Row { place, fields } = row?;
        let texts = fields.into_iter().filter(|text| !text.is_empty());
        entries.extend(texts.map(|text| Entry { place, vertex: 0, text: Some(text) }));
    }
    if entries.len() != numbered.len() {
        let (weights, vertices) = (entries.len(), numbered.len());
        let advice = if weights > vertices { "; --vertices adds those without edges" } else { "" };
        return Err(
            format!("{weights} weights without names, for {vertices} vertices{advice}").into()
        );
    }
    entries.iter_mut().zip(numbered).for_each(|(entry, (_, v))| entry.vertex = v);
    Ok(entries)
}

/// Those of the names and of the weights.
fn columns(sheet: &Sheet, find: Find, options: &ReadOptions) -> Result<[usize; 2], Fault> {
    if let Some(wanted) = &options.weight_columns {
        return sheet.find_both(wanted);
    } else if sheet.has_row_labels && sheet.width() == 2 {
        return Ok([0, 1]);
    }
    let mut candidates = Vec::new();
    let headed = weight_columns(&sheet.headings, options).first().copied();
    // Fields beyond the header are an error, which comes later.
    let width = sheet.headings.len().max(sheet.top().fields.len()).clamp(2, MOST_COLUMNS);
    let used = || (0..width).filter(|&at| !sheet[at].values.is_empty() || width == 2);
    for (names, weights) in used().flat_map(|names| used().map(move |weights| (names, weights))) {
        if names == weights || headed.is_some_and(|it| it != weights) || sheet.is_row_label(weights)
        {
            continue;
        }
        let [is_named, known, rank] = score_as_names(sheet, names, find);
        let has_numbers = sheet[weights].values.iter().any(|value| is_number(value));
        // Unless headings or words say otherwise, the names come first.
        let is_in_place = is_named > 0
            || (names < weights && headed.is_none())
            || (headed.is_some()
                && used().find(|&at| at != weights && !sheet.is_row_label(at)) == Some(names));
        let score =
            [4 * is_named + 2 * i32::from(is_in_place) + i32::from(has_numbers), known, rank];
        candidates.push((score, [names, weights]));
    }
    let best = candidates.iter().map(|&(score, _)| score).max();
    candidates.retain(|&(score, _)| Some(score) == best);
    if let [(_, only)] = candidates[..] {
        return Ok(only);
    }
    let doubt = sheet.doubt("it is not clear which columns hold the names and the weights");
    let way = |(_, [names, weights]): &(_, [usize; 2])| {
        format!("pass --weight-columns {},{}", names + 1, weights + 1)
    };
    Err(candidates.iter().take(MOST_WAYS).map(way).fold(doubt, Fault::or))
}

/// Reads `2,5` as 2.5, unless the commas might part thousands.
pub(super) fn settle_commas(
    entries: &mut [Entry],
    separator: u8,
    reader: &mut Reader,
) -> Result<(), Fault> {
    let numbers = || {
        let texts = entries.iter().filter_map(|entry| Some((entry.place, entry.text.as_deref()?)));
        texts.filter(|(_, text)| is_number(text))
    };
    let Some((place, text)) = numbers().find(|(_, text)| text.contains(',')) else { return Ok(()) };
    let is_no_group = |text: &str| text.contains(',') && !may_group_thousands(text);
    let is_decimal = separator == b';' || numbers().any(|(_, text)| is_no_group(text));
    if !is_decimal || numbers().any(|(_, text)| text.contains('.')) {
        let cause = format!(
            "the comma in {} may part thousands or decimals; save plain numbers",
            quoted(text)
        );
        return Err(Fault::at(place, cause));
    }
    reader.tell("the weights have decimal commas");
    for text in entries.iter_mut().flat_map(|entry| &mut entry.text) {
        *text = text.replace(',', ".").into();
    }
    Ok(())
}
