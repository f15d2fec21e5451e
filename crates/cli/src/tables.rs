//! Writes tables as text, as CSV and as LaTeX. The first row holds the headings.

use anyhow::Result;
use serde::Serialize;
use serde_json::Value;

/// The characters of a terminal.
pub const WIDTH: usize = 80;

/// A text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn to_csv(rows: &[impl Serialize], with_header: bool) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let Value::Object(row) = serde_json::to_value(row)? else { continue };
        if with_header && index == 0 {
            writer.write_record(row.keys())?;
        }
        writer.write_record(row.values().map(|value| match value {
            Value::Null => String::new(),
            Value::String(text) => guarded(text),
            other => other.to_string(),
        }))?;
    }
    Ok(writer.into_inner()?)
}

/// Aligns all columns to the right, but for the last if that `is_named`. It narrows the gaps if it
/// must, and then leaves out up to so many `spare` columns at the end.
pub fn text(rows: &[Vec<String>], is_named: bool, spare: usize) -> String {
    let columns = rows[0].len() - usize::from(is_named);
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let mut widths: Vec<_> = (0..columns).map(width).collect();
    let fits = |widths: &[usize], gap: &str| {
        widths.iter().sum::<usize>() + gap.len() * (widths.len() - 1) <= WIDTH
    };
    let gap = if fits(&widths, "  ") { "  " } else { " " };
    while !fits(&widths, gap) && widths.len() + spare > columns {
        widths.pop();
    }
    let pad = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}"));
        let name = row.get(columns).map_or(String::new(), |name| format!("  {name}"));
        cells.collect::<Vec<_>>().join(gap) + &name + "\n"
    };
    rows.iter().map(pad).collect()
}

pub fn cells_to_csv(rows: &[Vec<String>]) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        let guard =
            |cell: &String| if cell.parse::<f64>().is_ok() { cell.clone() } else { guarded(cell) };
        writer.write_record(row.iter().map(guard)).expect("a vector grows");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn guarded(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', ' ', '\'']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// A `tabular` that needs no package.
pub fn latex(rows: &[Vec<String>]) -> String {
    let escape = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => r"\textbackslash{}".into(),
        '~' | '^' => format!("\\{letter}{{}}"),
        '<' | '>' | '|' => format!("${letter}$"),
        '→' => r"$\to$".into(),
        '×' => r"$\times$".into(),
        '[' => "{[}".into(),
        _ => letter.into(),
    };
    let line = |row: &Vec<String>| {
        Vec::from_iter(row.iter().map(|cell| String::from_iter(cell.chars().map(escape))))
            .join(" & ")
            + " \\\\\n"
    };
    let is_number =
        |cell: &String| cell.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    let side = |column| {
        if rows[1..].iter().filter_map(|row| row.get(column)).any(is_number) { 'r' } else { 'l' }
    };
    let (sides, body) = (
        String::from_iter((0..rows[0].len()).map(side)),
        String::from_iter(rows[1..].iter().map(line)),
    );
    format!(
        "\\begin{{tabular}}{{{sides}}}\n\\hline\n{}\\hline\n{body}\\hline\n\\end{{tabular}}\n",
        line(&rows[0])
    )
}
