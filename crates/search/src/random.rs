//! Cheap random numbers for inner loops.

/// Scales 32 random bits to `0..bound`. The bias is at most `bound` in 2^32.
#[inline(always)]
pub(crate) fn below(bits: u32, bound: usize) -> usize {
    ((u64::from(bits) * bound as u64) >> 32) as usize
}

/// Turns a uniform `share` of `0..1` into an exponential variate of mean 1. The bits of a float are
/// nearly its logarithm, and are the same on every processor.
#[inline]
pub(crate) fn exponential(share: f32) -> f64 {
    let below_one = 1f32.to_bits() - (1.0 - share).to_bits();
    f64::from(below_one) * std::f64::consts::LN_2 / f64::from(1 << (f32::MANTISSA_DIGITS - 1))
}
