//! Draws lines, with bands or whiskers, as SVG.

use super::axis::{Axis, Scale};
use super::markup::{COLOURS, GREY, escape, key, standalone, svg};
use crate::figures::label;

/// Small enough that its text can still be read on a phone.
const SIZE: [f64; 2] = [440.0, 290.0];
/// The room around the plot, and what each character of a label on the left adds to it.
const TOP: f64 = 8.0;
const RIGHT: f64 = 16.0;
const BOTTOM: f64 = 44.0;
const LEFT: f64 = 28.0;
const CHARACTER: f64 = 7.5;
/// More series than this go without a legend.
const MOST_KEYS: usize = 20;
/// The height of a line of the legend in a file of its own, and the room for a key's stroke.
const KEY_HEIGHT: f64 = 18.0;
const KEY_WIDTH: f64 = 26.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// A line, in a band where its points have a spread.
    Line,
    /// A line with a dot at each point, and whiskers for its spread.
    Dotted,
    /// The same without the line.
    Dots,
    /// Each value holds until the next.
    Steps,
    /// A grey line to compare with.
    Reference,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The lowest and the highest `y`. An infinite end runs to the chart's edge.
    pub spread: Option<[f64; 2]>,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, spread: None }
    }
}

pub struct Series {
    pub name: String,
    pub style: Style,
    pub points: Vec<Point>,
}

impl Series {
    pub fn new(
        name: impl ToString,
        style: Style,
        points: impl IntoIterator<Item: Into<Point>>,
    ) -> Self {
        Self { name: name.to_string(), style, points: points.into_iter().map(Into::into).collect() }
    }
}

pub struct Chart {
    pub title: String,
    pub x: (String, Scale),
    /// Those of the places across, if that scale is one of names.
    pub names: Vec<String>,
    pub y: (&'static str, Scale),
    pub series: Vec<Series>,
}

/// The axes, and where the plot begins.
struct Frame {
    x: Axis,
    y: Axis,
    left: f64,
}

impl Chart {
    pub fn new(
        title: impl ToString,
        x: (&str, Scale),
        y: (&'static str, Scale),
        series: Vec<Series>,
    ) -> Self {
        Self { title: title.to_string(), x: (x.0.into(), x.1), names: Vec::new(), y, series }
    }

    /// For a page, and as a file with its legend below.
    pub fn drawings(&self) -> [String; 2] {
        let (content, mut keys) = (self.content(), String::new());
        let (mut x, mut y) = (SIZE[0], SIZE[1] - KEY_HEIGHT / 2.0);
        let keyed = (2..=MOST_KEYS).contains(&self.series.len());
        for (index, series) in self.series.iter().enumerate().filter(|_| keyed) {
            let width = KEY_WIDTH + CHARACTER * series.name.chars().count() as f64 + RIGHT;
            if x + width > SIZE[0] {
                (x, y) = (LEFT, y + KEY_HEIGHT);
            }
            let ((colour, dashes), name, left) =
                (self.pen(index), escape(&series.name), x + KEY_WIDTH);
            keys += &format!(
                r#"<path class="line" stroke="{colour}" stroke-dasharray="{dashes}" d="M{x} {y}h20"/>"#
            );
            keys += &format!(r#"<text class="name" x="{left}" y="{y}" dy="4">{name}</text>"#);
            x += width;
        }
        [
            svg(SIZE, &self.title, &content),
            standalone([SIZE[0], y + KEY_HEIGHT / 2.0], &self.title, &(content + &keys)),
        ]
    }

    /// A row for each point, under headings.
    pub fn numbers(&self) -> Vec<Vec<String>> {
        let mut rows =
            vec![["series", &self.x.0, self.y.0, "low", "high"].map(String::from).to_vec()];
        for Series { name, points, .. } in &self.series {
            rows.extend(points.iter().map(|point| {
                let x = self.names.get(point.x as usize).cloned().unwrap_or(label(point.x));
                let [low, high] = point.spread.map(|it| it.map(label)).unwrap_or_default();
                vec![name.clone(), x, label(point.y), low, high]
            }));
        }
        rows
    }

    fn content(&self) -> String {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let heights =
            points().flat_map(|point| point.spread.into_iter().flatten().chain([point.y]));
        let y = Axis::spanning(self.y.1, heights.filter(|height| height.is_finite()));
        let longest = y.ticks().into_iter().map(|tick| label(tick).len()).max().unwrap_or(0);
        let x = Axis::spanning(self.x.1, points().map(|point| point.x));
        let frame = Frame { x, y, left: LEFT + CHARACTER * longest as f64 };
        let mut content = frame.grid(&self.x.0, &self.names, self.y.0);
        for (index, series) in self.series.iter().enumerate() {
            let (colour, dashes) = self.pen(index);
            let drawn = frame.spreads(series) + &frame.line(series, dashes);
            content += &format!(r#"<g stroke="{colour}" fill="{colour}">{drawn}</g>"#);
        }
        content
    }

    pub fn legend(&self) -> String {
        let entry = |(index, series): (usize, &Series)| {
            let (colour, dashes) = self.pen(index);
            key(if dashes == "none" { "━" } else { "┅" }, colour, &series.name)
        };
        self.series
            .iter()
            .enumerate()
            .filter(|(_, series)| self.series.len() <= MOST_KEYS && series.style != Style::Dots)
            .map(entry)
            .collect()
    }

    /// The colour and the dashes of a series.
    fn pen(&self, index: usize) -> (&'static str, &'static str) {
        match self.series[index].style {
            Style::Reference => (GREY, "5 4"),
            _ => {
                (COLOURS[index % COLOURS.len()], if index < COLOURS.len() { "none" } else { "3 2" })
            }
        }
    }
}

impl Frame {
    fn across(&self, x: f64) -> f64 {
        self.left + self.x.place(x) * (SIZE[0] - RIGHT - self.left)
    }

    fn down(&self, y: f64) -> f64 {
        SIZE[1] - BOTTOM - self.y.place(y) * (SIZE[1] - BOTTOM - TOP)
    }

    /// Corners that would be drawn at one place count once, which keeps a long log's page small.
    fn corners(&self, corners: impl Iterator<Item = (f64, f64)>) -> String {
        let mut places: Vec<_> =
            corners.map(|(x, y)| format!("{:.1},{:.1}", self.across(x), self.down(y))).collect();
        places.dedup();
        places.join(" ")
    }

    fn grid(&self, x_name: &str, names: &[String], y_name: &str) -> String {
        let (left, right, bottom) = (self.left, SIZE[0] - RIGHT, SIZE[1] - BOTTOM);
        let mut grid = String::new();
        for tick in self.x.ticks() {
            let (x, y, text) = (
                self.across(tick),
                bottom + 17.0,
                names.get(tick as usize).map_or(label(tick), |it| escape(it)),
            );
            grid += &format!(r#"<path class="grid" d="M{x:.1} {TOP}V{bottom}"/>"#);
            grid += &format!(r#"<text x="{x:.1}" y="{y}">{text}</text>"#);
        }
        for tick in self.y.ticks() {
            let (x, y, text) = (left - 5.0, self.down(tick), label(tick));
            grid += &format!(r#"<path class="grid" d="M{left} {y:.1}H{right}"/>"#);
            grid += &format!(r#"<text class="left" x="{x}" y="{y:.1}" dy="4">{text}</text>"#);
        }
        let (centre, middle, foot) = ((left + right) / 2.0, -(TOP + bottom) / 2.0, SIZE[1] - 7.0);
        grid += &format!(r#"<path class="axis" d="M{left} {TOP}V{bottom}H{right}"/>"#);
        grid += &format!(r#"<text x="{centre}" y="{foot}">{}</text>"#, escape(x_name));
        grid + &format!(
            r#"<text transform="rotate(-90)" x="{middle}" y="13">{}</text>"#,
            escape(y_name)
        )
    }

    fn line(&self, series: &Series, dashes: &str) -> String {
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for point in &series.points {
            let held = corners.last().filter(|_| series.style == Style::Steps);
            corners.extend(held.map(|&(_, y)| (point.x, y)));
            corners.push((point.x, point.y));
        }
        let corners = self.corners(corners.into_iter());
        let mut line =
            format!(r#"<polyline class="line" stroke-dasharray="{dashes}" points="{corners}"/>"#);
        if series.style == Style::Dots {
            line.clear();
        }
        if matches!(series.style, Style::Dotted | Style::Dots) || series.points.len() == 1 {
            for point in &series.points {
                let (x, y) = (self.across(point.x), self.down(point.y));
                line += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3"/>"#);
            }
        }
        line
    }

    fn spreads(&self, series: &Series) -> String {
        let spreads = || series.points.iter().filter_map(|point| Some((point.x, point.spread?)));
        if matches!(series.style, Style::Dotted | Style::Dots) {
            let whisker = |(x, spread): (f64, [f64; 2])| {
                let (x, [low, high]) = (self.across(x), spread.map(|y| self.down(y)));
                format!(
                    r#"<path class="whisker" d="M{x:.1} {low:.1}m-4 0h8h-4V{high:.1}m-4 0h8"/>"#
                )
            };
            return spreads().map(whisker).collect();
        }
        let lower = spreads().map(|(x, [low, _])| (x, low));
        let outline = self.corners(lower.chain(spreads().rev().map(|(x, [_, high])| (x, high))));
        if outline.is_empty() {
            outline
        } else {
            format!(r#"<polygon class="band" points="{outline}"/>"#)
        }
    }
}
