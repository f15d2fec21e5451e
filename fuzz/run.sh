#!/usr/bin/env bash
# Fuzzes readers under a memory cap: run.sh SECONDS READER...
# Needs cargo-fuzz, a nightly toolchain, and `hypercover` on the PATH to write the first inputs.
set -euo pipefail
cd "$(dirname "$0")"
seconds=$1
shift
cargo +nightly fuzz build --fuzz-dir . --sanitizer none --debug-assertions readers
binary=$(find target -type f -path '*/release/readers')

for reader in "$@"; do
    corpus=corpus/$reader
    mkdir -p "$corpus" artifacts
    case $reader in
        checkpoint) head -c -4 ../crates/hypercover/tests/fixtures/format-1.checkpoint >"$corpus/seed" ;;
        config) cp ../configs/*.toml "$corpus" ;;
        solution) printf 's vc 6 2\n2\n5\n' >"$corpus/pace" && printf 's cqu 1\nv 2\n' >"$corpus/dimacs" ;;
        bench) printf 'INPUT(a)\nOUTPUT(b)\nb = AND(a, b) # c\n' >"$corpus/seed" ;;
        detect | where) cp seeds/* "$corpus" ;;&
        bipartite | relatedness | adjacency-* | edge-index | sif | gexf | pajek | dot | node-link | bids | cats | mps) cp seeds/"$reader"* "$corpus" ;;
        where) ;;
        weights | vertices) cp seeds/weights* "$corpus" ;;
        detect) for suffix in clq b graph txt csv mtx graphml gml g6 s6 gr.gz gr.bz2 gr.xz gr.zst; do
            hypercover generate misp 6 --output "$corpus/seed.$suffix"
        done
        tar -cf "$corpus/seed.tar" -b 1 -C seeds sif ;;
        matrix-market) cp seeds/matrix-market* "$corpus" ;&
        *) hypercover generate misp 6 --to "$reader" --output "$corpus/seed" ;;
    esac
    (
        ulimit -v 1500000
        READER=$reader RAYON_NUM_THREADS=1 "$binary" "$corpus" -max_total_time="$seconds" \
            -max_len=2048 -timeout=20 -artifact_prefix="artifacts/$reader-"
    )
done
