//! Stores a vector of mostly zeros as its other entries and their places, for `#[serde(with)]`.

use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::BitSet;

/// A negative zero is kept, so that the vector comes back bit for bit.
fn is_stored<T: Pod>(entry: &T) -> bool {
    bytemuck::bytes_of(entry).iter().any(|&byte| byte != 0)
}

/// Writes `vector`.
pub fn serialize<T: Pod + Serialize, S: Serializer>(
    vector: &[T],
    out: S,
) -> Result<S::Ok, S::Error> {
    let places: BitSet = vector.iter().map(is_stored).collect();
    (places, Vec::from_iter(vector.iter().copied().filter(is_stored))).serialize(out)
}

/// Reads one.
pub fn deserialize<'de, T: Pod + Deserialize<'de>, D: Deserializer<'de>>(
    input: D,
) -> Result<Vec<T>, D::Error> {
    let (places, entries) = <(BitSet, Vec<T>)>::deserialize(input)?;
    let mut vector = vec![T::zeroed(); places.len()];
    places.iter().zip(entries).for_each(|(place, entry)| vector[place as usize] = entry);
    Ok(vector)
}
