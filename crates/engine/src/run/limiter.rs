//! Keeps the volume of events bounded.

use std::time::Instant;

/// A token bucket: a burst passes whole, and after that a steady trickle.
#[derive(Debug)]
pub struct Limiter {
    burst: f64,
    per_second: f64,
    tokens: f64,
    refilled: Instant,
}

impl Limiter {
    /// A full bucket.
    pub fn new(burst: f64, per_second: f64) -> Self {
        Self { burst, per_second, tokens: burst, refilled: Instant::now() }
    }

    /// The same, or with `is_lifted` one that lets everything pass.
    pub fn unless(self, is_lifted: bool) -> Self {
        if is_lifted { Self::new(f64::INFINITY, 0.0) } else { self }
    }

    /// Whether one more event may pass now.
    pub fn admits(&mut self) -> bool {
        let last = std::mem::replace(&mut self.refilled, Instant::now());
        self.tokens =
            self.burst.min(self.tokens + (self.refilled - last).as_secs_f64() * self.per_second);
        let admitted = self.tokens >= 1.0;
        self.tokens -= f64::from(u8::from(admitted));
        admitted
    }
}
