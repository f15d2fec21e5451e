//! Numbers and times in a few characters.

/// Three significant digits, as in 0.0123, 4.56 or 78.9k.
pub fn short(number: f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, unit) = units.into_iter().find(|unit| number.abs() >= unit.0).unwrap_or((1.0, ""));
    let scaled = number / scale;
    if scaled == 0.0 {
        return "0".into();
    } else if !(1e-3..1e4).contains(&scaled.abs()) {
        return format!("{number:.1e}");
    }
    let decimals = (2.0 - scaled.abs().log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{scaled:.decimals$}{unit}")
}

/// To the second, or past an hour to the minute.
pub fn duration(seconds: f64) -> String {
    let seconds = seconds.max(0.0).round() as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, 0, seconds) => format!("{seconds}s"),
        (0, minutes, seconds) => format!("{minutes}m {seconds:02}s"),
        (hours, minutes, _) => format!("{hours}h {minutes:02}m"),
    }
}

/// The same, but finer under a minute.
pub fn moment(seconds: f64) -> String {
    if seconds < 60.0 { format!("{} s", short(seconds)) } else { duration(seconds) }
}

/// A number without the noise of binary fractions.
pub fn label(number: f64) -> String {
    let rounded: f64 = format!("{number:.11e}").parse().unwrap_or(number);
    if rounded != 0.0 && !(1e-5..1e12).contains(&rounded.abs()) {
        return format!("{rounded:e}");
    }
    (rounded + 0.0).to_string()
}

/// The distance between a solution and a bound, also as a share.
pub fn gap(best: f64, bound: f64) -> String {
    let gap = (best - bound).abs();
    let share = (best != 0.0).then(|| format!(" ({:.1}%)", 100.0 * gap / best.abs()));
    // The difference has no more true digits than the larger number has.
    let unit = 10f64.powi(best.abs().max(bound.abs()).max(1e-290).log10() as i32 - 13);
    label((gap / unit).round() * unit) + &share.unwrap_or_default()
}
