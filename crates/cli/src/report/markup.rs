//! What pages and drawings share.

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
pub const BLUE: &str = "#0072b2";
pub const RED: &str = "#d55e00";
pub const GREEN: &str = "#009e73";
pub const COLOURS: [&str; 7] = [BLUE, RED, GREEN, "#cc79a7", "#e69f00", "#56b4e9", "#3c3c3c"];
pub const GREY: &str = "#969ea8";

/// Every text of the user's goes through this.
pub fn escape(text: &str) -> String {
    [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")]
        .into_iter()
        .fold(text.into(), |text, (special, entity)| text.replace(special, entity))
}

/// A drawing that takes the width it is given.
pub fn svg([width, height]: [f64; 2], title: &str, content: &str) -> String {
    let title = escape(title);
    format!(
        r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="{title}">{content}</svg>"#
    )
}

/// A drawing as a file of its own, with the rules of style that bear on it.
pub fn standalone([width, height]: [f64; 2], title: &str, content: &str) -> String {
    let (title, style) = (escape(title), include_str!("drawing.css"));
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif"><title>{title}</title><style>{style}</style><rect width="100%" height="100%" fill="white"/>{content}</svg>
"#
    )
}

/// An entry of a legend.
pub fn key(symbol: &str, colour: &str, name: &str) -> String {
    format!(
        r#"<span class="key"><span style="color: {colour}">{symbol}</span> {}</span>"#,
        escape(name)
    )
}
