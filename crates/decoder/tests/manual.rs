//! The example of `docs/algorithms.md`.

use hypercover_decoder::{Decoder, Scratch};
use hypercover_graph::Graph;

#[test]
fn the_chromosomes_of_the_manual_give_its_covers() {
    let vertex = |letter: u8| u32::from(letter - b'a');
    let pairs = "ab ac bc bd cd cg ef eg fg fh gh".split(' ').map(str::as_bytes);
    let edges = Vec::from_iter(pairs.map(|ends| (vertex(ends[0]), vertex(ends[1]))));
    let (decoder, mut scratch) = (Decoder::new(Graph::from_edges(8, &edges)), Scratch::default());
    for (bits, cover) in [("100", "acdfg"), ("010", "bcegh"), ("00", "bcfg")] {
        decoder.decode(&bits.bytes().map(|bit| bit == b'1').collect(), &mut scratch);
        assert!(scratch.cover().iter().eq(cover.bytes().map(vertex)), "{bits}");
    }
}
