//! Builds HTML.

use super::chart::Chart;
use super::markup::escape;

const STYLE: &str = include_str!("style.css");

pub struct Page(String);

/// A drawing or a table under a caption, as markup.
pub struct Figure(String);

impl Figure {
    /// `content` and `legend` are markup.
    pub fn new(title: &str, content: &str, legend: &str) -> Self {
        let title = escape(title);
        Self(format!(
            "<figure><figcaption>{title}</figcaption>{content}<div>{legend}</div></figure>\n"
        ))
    }

    /// The first of `rows` holds the headings.
    pub fn table(title: &str, rows: &[Vec<String>], remark: &str) -> Self {
        let remark = format!(r#"<span class="key">{}</span>"#, escape(remark));
        Self::new(title, &table(rows), &remark)
    }
}

impl From<Chart> for Figure {
    fn from(chart: Chart) -> Self {
        Self::new(&chart.title, &chart.svg(), &chart.legend())
    }
}

fn table(rows: &[Vec<String>]) -> String {
    let row = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cells: String =
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let rows: String = rows.iter().enumerate().map(row).collect();
    format!("<div class=\"wide\"><table>{rows}</table></div>\n")
}

impl Page {
    pub fn new(title: &str, heading: &str) -> Self {
        let (title, heading) = (escape(title), escape(heading));
        Self(format!(
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{heading}</h1>
"#
        ))
    }

    /// An element such as `h2` or `p` around `text`.
    pub fn element(&mut self, tag: &'static str, text: &str) {
        self.0 += &format!("<{tag}>{}</{tag}>\n", escape(text));
    }

    pub fn folded(&mut self, summary: &str, text: &str) {
        let (summary, text) = (escape(summary), escape(text));
        self.0 += &format!("<details><summary>{summary}</summary><pre>{text}</pre></details>\n");
    }

    /// A card for each name and value.
    pub fn key_figures(&mut self, figures: &[(&str, String)]) {
        let card = |(name, value): &(&str, String)| {
            format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(name), escape(value))
        };
        self.0 += &format!("<dl>{}</dl>\n", figures.iter().map(card).collect::<String>());
    }

    /// The first of `rows` holds the headings.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.0 += &table(rows);
    }

    /// Side by side, where there is room.
    pub fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        let figures: String = figures.into_iter().map(|figure| figure.0).collect();
        self.0 += &format!("<div class=\"figures\">{figures}</div>\n");
    }

    pub fn finish(self) -> String {
        self.0 + "</body></html>\n"
    }
}
