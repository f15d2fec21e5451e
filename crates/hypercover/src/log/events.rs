//! The kinds of event. Each has the tracing target `hypercover::` and its name.

/// The names of all kinds.
pub const EVENTS: &[&str] = &[
    "start",
    "reduction",
    "part",
    "improvement",
    "bound",
    "migration",
    "link",
    "convergence",
    "restart",
    "filling",
    "promotion",
    "descent",
    "operators",
    "operator",
    "checkpoint",
    "heartbeat",
    "finish",
    "warning",
];

/// Logs an event of the kind `$name` at a level, or at the info level `if` it is prominent and else
/// at the debug level.
#[doc(hidden)]
#[macro_export]
macro_rules! __event {
    (if $is_prominent:expr, $($rest:tt)+) => {
        if $is_prominent { $crate::__event!(INFO, $($rest)+) } else { $crate::__event!(DEBUG, $($rest)+) }
    };
    ($level:ident, $name:literal, $($fields:tt)+) => {
        tracing::event!(
            target: concat!("hypercover::", $name), tracing::Level::$level, event = $name, $($fields)+
        )
    };
}
