//! Builds HTML, and each of its figures as files.

use super::chart::Chart;
use super::markup::escape;
use crate::tables;

const STYLE: &str = concat!(include_str!("style.css"), include_str!("drawing.css"));

const MOST_NAME_LETTERS: usize = 120;

pub struct Page {
    html: String,
    /// The title of each figure, and its files by their extensions.
    exports: Vec<(String, Files)>,
}

type Files = [(&'static str, String); 2];

/// A drawing or a table under a caption.
pub struct Figure {
    title: String,
    html: String,
    files: Files,
}

impl Figure {
    /// `content` and `legend` are markup.
    fn new(title: &str, content: &str, legend: &str, files: Files) -> Self {
        let caption = escape(title);
        let html = format!(
            "<figure><figcaption>{caption}</figcaption>{content}<div>{legend}</div></figure>\n"
        );
        Self { title: title.into(), html, files }
    }

    /// It has a form for the page and one for a file, and the `numbers` that it shows.
    pub fn drawing(
        title: &str,
        [inline, file]: [String; 2],
        legend: &str,
        numbers: &[Vec<String>],
    ) -> Self {
        Self::new(title, &inline, legend, [("svg", file), ("csv", tables::cells_to_csv(numbers))])
    }

    /// The first of `rows` holds the headings.
    pub fn table(title: &str, rows: &[Vec<String>], remark: &str) -> Self {
        let remark = format!(r#"<span class="key">{}</span>"#, escape(remark));
        Self::new(title, &table(rows), &remark, table_files(rows))
    }
}

impl From<Chart> for Figure {
    fn from(chart: Chart) -> Self {
        Self::drawing(&chart.title, chart.drawings(), &chart.legend(), &chart.numbers())
    }
}

fn table_files(rows: &[Vec<String>]) -> Files {
    [("tex", tables::latex(rows)), ("csv", tables::cells_to_csv(rows))]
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
        let html = format!(
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{heading}</h1>
"#
        );
        Self { html, exports: Vec::new() }
    }

    /// An element such as `h2` or `p` around `text`.
    pub fn element(&mut self, tag: &'static str, text: &str) {
        self.html += &format!("<{tag}>{}</{tag}>\n", escape(text));
    }

    pub fn folded(&mut self, summary: &str, text: &str) {
        let (summary, text) = (escape(summary), escape(text));
        self.html += &format!("<details><summary>{summary}</summary><pre>{text}</pre></details>\n");
    }

    /// A card for each name and value.
    pub fn key_figures(&mut self, figures: &[(&str, String)]) {
        let card = |(name, value): &(&str, String)| {
            format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(name), escape(value))
        };
        self.html += &format!("<dl>{}</dl>\n", figures.iter().map(card).collect::<String>());
    }

    /// A table under a heading and any `remark`. The first of `rows` holds its own headings.
    pub fn section(&mut self, title: &str, remark: &str, rows: &[Vec<String>]) {
        self.element("h2", title);
        if !remark.is_empty() {
            self.element("p", remark);
        }
        self.html += &table(rows);
        self.exports.push((title.into(), table_files(rows)));
    }

    /// Side by side, where there is room.
    pub fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        self.html += "<div class=\"figures\">";
        for Figure { title, html, files } in figures {
            self.html += &html;
            self.exports.push((title, files));
        }
        self.html += "</div>\n";
    }

    pub fn html(&self) -> String {
        format!("{}</body></html>\n", self.html)
    }

    /// The files of all figures and tables, with names that follow from their titles.
    pub fn files(&self) -> Vec<(String, &str)> {
        let (mut stems, mut all) = (std::collections::HashSet::new(), Vec::new());
        for (title, files) in &self.exports {
            let title = title.split(" [").next().unwrap_or_default().to_lowercase();
            let words =
                title.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
            let name =
                String::from_iter(Vec::from_iter(words).join("-").chars().take(MOST_NAME_LETTERS));
            let mut names =
                [name.clone()].into_iter().chain((2..).map(|it| format!("{name}-{it}")));
            let stem = names.find(|name| stems.insert(name.clone())).unwrap_or_default();
            all.extend(
                files.iter().map(|(extension, text)| (format!("{stem}.{extension}"), &**text)),
            );
        }
        all
    }
}
