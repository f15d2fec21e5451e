#!/usr/bin/env bash
# Measures hypercover and writes bench-results/: benchmarks.sh [PART...]
# The parts are the functions below. If none is named, all run that parts.csv does not yet list for
# this processor and this code. A part replaces its old results only once it is finished, and the
# same command goes on after any stop.
# GRAPHS is the folder of public graphs, with their generators in ../tools. NUMVC and FASTVC are
# LibMVC's standalone binaries, and MOMC, WEGOTYOUCOVERED, CHILS and VERIPB those of the other programs.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/.."
hypercover=target/release/hypercover
index=${GRAPHS:?must name the folder of public graphs}/index.csv
tools=$GRAPHS/../tools
work=$PWD/target/benchmarks
large=$work/large
# Two peers run at a time, and must not push each other into swap.
MOST_KILOBYTES=10000000

# once FOLDER COMMAND...: unless the folder exists, makes it by a command that gets it as its last argument.
once() {
    [[ -d $1 ]] && return
    rm -rf "$1.partial"
    mkdir -p "$1.partial"
    "${@:2}" "$1.partial"
    mv "$1.partial" "$1"
}

generate() {
    python3 "$tools/make_$1.py" "$3" "$2"
}

make_large_weighted() {
    for graph in "$large"/*.graph; do
        python3 "$tools/make_weighted.py" "$graph" "$1/$(basename "$graph" .graph)-w.graph"
    done
    python3 "$tools/make_weighted.py" labels:100000 "$1/labels-100000.graph"
}

make_graphs() {
    once "$large" generate large 1000000
    once "$large-weighted" make_large_weighted
    for seed in 1 2; do once "$work/mixed/$seed" generate mixed $seed; done
    for seed in 1 2 3; do once "$work/models/$seed" generate applications $seed; done
}

# binary NAME FLAGS...: builds another hypercover by these flags of `cargo install`, and prints its path.
binary() {
    cargo install -q --locked --target-dir "$work/target" --root "$work/$1" "${@:2}" >&2
    echo "$work/$1/bin/hypercover"
}

last_release() {
    binary release --git "file://$PWD" --rev 195cfb5 hypercover-cli
}

with_package() {
    once "$work/python-$build" python3 -m pip install -q --no-deps . --target >&2
    PYTHONPATH=$work/python-$build python3 "$@"
}

compare() {
    python3 scripts/compare.py "${@:2}" --out "$results/$1.csv"
}

throughput() {
    python3 scripts/throughput.py "$@" --out "$results/throughput.csv"
}

part_public() {
    compare public "$index" --seeds 1 --numvc "$NUMVC" --fastvc "$FASTVC" --solvers hypercover numvc fastvc redumis chils
    compare public "$index"
}

part_speed() {
    # The graphs on which NuMVC reached the best known size in part_public, but not at once.
    local reached
    reached=$(awk -F, '$5 == "numvc" && $8 == $4 && $13 >= 0.05 { printf "/%s$|", $1 }' bench-results/public.csv)
    compare speed "$index" --numvc "$NUMVC" --solvers hypercover numvc --only "$reached^$"
}

part_large() {
    for graph in "$large"/*.graph; do
        compare large "$graph" --seeds 3
        compare large "$graph" --seeds 1 --time-limit 30 --fastvc "$FASTVC" --solvers fastvc chils
        compare large "$graph" --seeds 3 --time-limit 3
    done
    compare large "$large"/powerlaw*.graph --problem clique --seeds 1
}

part_proofs() {
    local proofs=(proofs "$GRAPHS/proofs.csv" --prove) longest='brock400_2|p_hat700-3|C250'
    local with_momc=(--momc "$MOMC" --solvers hypercover momc --seeds 1)
    local winner=(--wegotyoucovered "$WEGOTYOUCOVERED" --exact-limit 10 --solvers hypercover wegotyoucovered --seeds 1)
    local roads=(proofs "$GRAPHS/hard.csv" --prove --only '/(COL|NY)$')
    compare "${proofs[@]}" --only '^pace' "${winner[@]}"
    compare "${proofs[@]}" --only "^(?!pace|.*($longest))" "${with_momc[@]}"
    compare "${proofs[@]}" --only "^(?!.*($longest))" --seeds 3
    compare "${proofs[@]}" --only "$longest" --time-limit 60 --exact-limit 60 "${with_momc[@]}"
    compare "${proofs[@]}" --only "$longest" --time-limit 60 --seeds 3
    compare "${roads[@]}" "${winner[@]}"
    compare "${roads[@]}" --seeds 3
}

part_proof_threads() {
    local pace='exact_(043|047|053|063|067|069|073|081|083|085|091|093|161|189|193)'
    python3 scripts/variants.py "$GRAPHS/proofs.csv" --out "$results/proof-threads.csv" --time-limit 30 \
        --only "$pace|MANN_a45|brock400|p_hat500-3|p_hat1500-1|sanr200_0.9|monoton-7" \
        --variants "two threads=$hypercover" "one thread=$hypercover --threads 1"
}

part_mixed() {
    for folder in "$work"/mixed/*; do
        local folder_run=("mixed-${folder##*/}" "$folder/index.csv" --seeds 3)
        compare "${folder_run[@]}" --prove --only "$(awk -F, '$NF ~ /yes/ { printf "%s$|", $1 }' "$folder/index.csv")^$"
        compare "${folder_run[@]}"
    done
}

part_additions() {
    python3 scripts/make_additions.py "$index" "$scratch"
    compare additions "$scratch/index.csv" --seeds 25
}

part_cliques() {
    for density in 1 5 11 30 50; do
        local graph=$scratch/gnm-$density.clq.b
        $hypercover generate gnm 20000 $((density * 1999900)) --seed 1 --output "$graph"
        compare cliques "$graph" --problem clique --time-limit 3 --seeds 3
    done
}

part_weighted() {
    python3 scripts/compare_weighted.py "$GRAPHS/weighted.csv" --chils "$CHILS" --checker "$tools/check.py" \
        --out "$results/weighted.csv"
}

part_weighted_race() {
    python3 scripts/compare_weighted.py "$GRAPHS/weighted.csv" --chils "$CHILS" --race --out "$results/weighted-race.csv"
}

part_weighted_large() {
    python3 scripts/compare_weighted.py "$large-weighted"/*.graph --chils "$CHILS" --time-limit 5 --chils-limit 30 \
        --out "$results/weighted-large.csv"
}

part_models() {
    local folders=("$work"/models/*) release
    release=$(last_release)
    local study=(python3 scripts/compare_models.py --out "$results/models.csv" --chils "$CHILS" --release "$release"
        --solve-sets "$tools/solve_sets.py")
    "${study[@]}" "${folders[@]}" --solvers graph groups highs cp-sat chils lp-ipm
    "${study[@]}" "${folders[@]}" --solvers 195cfb5 --only 'tracks|routes|trains|timetable|satellites|wind_farm'
    "${study[@]}" "${folders[0]}" --solvers lp-own lp-simplex lp-pdlp
}

part_auctions() {
    echo "bids,items,limit,weight,bound,seconds_to_read,seconds_to_first,seconds,peak_kilobytes" >"$results/auctions.csv"
    while read -r bids items least most limit; do
        python3 scripts/make_auction.py "$bids" "$items" "$least" "$most" >"$scratch/bids"
        /usr/bin/time -o "$scratch/peak" -f %M $hypercover solve "$scratch/bids" --format sets --weighted --seed 1 -q \
            --problem independent-set --time-limit "$limit" --log-file "$scratch/log" --log-format json </dev/null
        python3 -c 'import json, sys
events = [json.loads(line) for line in open(sys.argv[1])]
start, first, end = (next(it for it in events if it["event"] == kind) for kind in ("start", "improvement", "finish"))
times = (round(it["seconds"], 3) for it in (start, first, end))
print(*sys.argv[3:], end["weight"], end["weight_bound"], *times, open(sys.argv[2]).read().strip(), sep=",")' \
            "$scratch/log" "$scratch/peak" "$bids" "$items" "$limit" >>"$results/auctions.csv"
    done <<<$'30000 200 2 5 3\n100000 20000 5 5 10\n1000000 200000 5 5 10\n1000000 1000 5 5 10'
}

# Runs a script on every list, the first folder of mixed graphs and the large graphs.
on_all() {
    python3 "scripts/$1.py" "$GRAPHS"/{index,hard,proofs,weighted}.csv "$work/mixed/1/index.csv" "$large"/*.graph "${@:2}"
}

part_release() {
    local builds
    builds=(--variants "default=$hypercover" "195cfb5=$(last_release)")
    on_all variants --out "$results/release.csv" "${builds[@]}"
    on_all variants --out "$results/release-close.csv" "${builds[@]}" --seeds 10 \
        --only '^target/(mixed/|.*/(f2000|hanoi5|logistics.a|MANN_a45|p_hat1500-1|star|1et.2048|1zc.(2048|4096)|t60k)$)'
    on_all variants --out "$results/release-easy.csv" "${builds[@]}" --seeds 8 \
        --only '^(target/(network|iscas89|pace)|proof/evil)/(?!vc-exact_183|star)'
}

part_ablation() {
    on_all ablation --out "$results/ablation.csv" --enough 2
    # These need more seeds, or show only in a run without a target.
    local close=(ablation --out "$results/ablation-close.csv")
    on_all "${close[@]}" --seeds 16 --only '/(t60k|powerlaw.*clique)$' --subsolvers expansion neighbourhoods
    on_all "${close[@]}" --prove --only '/C2000.9$' --subsolvers clique-partition
}

part_ablation_models() {
    # The scripts read the graphs of a list of this name with their weights.
    echo "name,family,file,problem,best" >"$scratch/weighted.csv"
    for model in "$work/models/1"/*.graph; do
        echo "$(basename "$model" .graph),model,$(realpath "$model"),independent-set," >>"$scratch/weighted.csv"
    done
    without() {
        python3 scripts/variants.py "$scratch/weighted.csv" "$GRAPHS/weighted.csv" --out "$results/ablation-models.csv" \
            --prove --only "/($2)$" "${@:3}" --variants "default=$hypercover" "no $1=$hypercover --set 'auto.disable=[\"$1\"]'"
    }
    without ejection-chains 'routes|timetable'
    without branch-and-cut kidney-073
    without chordal bookings
    without matching pairs
    without diving 'auction|satellites' --seeds 10
}

part_ablation_plateau() {
    # `matching` solves a line graph at once, so this one gets 100 more edges and is a line graph no longer.
    awk 'NR == 1 { n = $3; $4 += 100 } { print } END { for (v = 1; v <= 100; v++) print v, n - v }' \
        "$work/mixed/1/line-graph.gr" >"$scratch/graph.gr"
    printf 'name,family,file,problem,best\nalmost-line-graph,mixed,graph.gr,independent-set,50000\n' >"$scratch/list.csv"
    python3 scripts/variants.py "$scratch/list.csv" --out "$results/ablation-plateau.csv" --seeds 10 \
        --variants "default=$hypercover" "no plateau=$hypercover --set 'auto.disable=[\"plateau\"]'"
}

part_symmetric() {
    local list=$scratch/symmetric-index.csv
    echo "name,family,file,problem,best" >"$list"
    while IFS=, read -r name best _; do
        python3 "$tools/make_symmetric.py" "$scratch" "$name"
        echo "$name,symmetric,$name.graph,independent-set,$best" >>"$list"
    done < <(tail -n +2 "$GRAPHS/symmetric.csv")
    local study=(python3 scripts/variants.py "$list" --out "$results/symmetric.csv")
    "${study[@]}" --variants "default=$hypercover" --seeds 5 --time-limit 10
    "${study[@]}" --variants "10 minutes=$hypercover" --seeds 1 --time-limit 600 --only '16-6-8|cycle-(7|11)'
    for name in orbits automorphisms; do
        "${study[@]}" --only 'code-3|permutation' --variants "no $name=$hypercover --set 'auto.disable=[\"$name\"]'"
    done
}

part_symmetric_proofs() {
    local list=$scratch/transitive.csv
    local cliques=(paley-1009 paley-2017 paley-4001)
    local sets=(circulant-200-10 circulant-300-25 circulant-500-80 circulant-1000-250 torus-5-5-5 torus-3-5-7 torus-7-7-7 torus-31-33)
    local codes=(cycle-5-3 cycle-7-3 code-2-8-3 code-2-9-4 code-2-9-5 code-2-10-5 code-3-5-3 code-3-6-4 weight-10-4-4 weight-11-4-4
        weight-12-6-5 weight-13-6-6 weight-14-8-7)
    python3 scripts/make_transitive.py "$scratch" "${cliques[@]}" "${sets[@]}"
    python3 "$tools/make_symmetric.py" "$scratch" "${codes[@]}"
    for dimension in 4 5; do
        $hypercover generate keller $dimension --output "$scratch/keller-$dimension.graph"
    done
    echo "name,family,file,problem,best" >"$list"
    for name in "${cliques[@]}" keller-{4,5}; do echo "$name,${name%%-*},$name.graph,clique,"; done >>"$list"
    for name in "${sets[@]}" "${codes[@]}"; do echo "$name,${name%%-*},$name.graph,independent-set,"; done >>"$list"
    python3 scripts/variants.py "$list" --out "$results/symmetric-proofs.csv" --prove --time-limit 10 \
        --variants "default=$hypercover" "no branch-on-orbits=$hypercover --set 'auto.disable=[\"branch-on-orbits\"]'"
}

part_constraints() {
    python3 scripts/compare_constraints.py "$GRAPHS/constraints.csv" --out "$results/constraints.csv"
}

part_ablation_constraints() {
    python3 scripts/variants.py "$GRAPHS/constraints.csv" --out "$results/ablation-constraints.csv" --only '/(qcp-20-187-02|ehi.*)$' \
        --variants "default=$hypercover" "no cdcl-on-groups=$hypercover --set 'auto.disable=[\"cdcl-on-groups\"]'"
}

part_cdcl() {
    python3 scripts/compare_cdcl.py "$GRAPHS" --out "$results/cdcl.csv"
}

part_certificates() {
    python3 scripts/certificates.py "$GRAPHS" "$work/models/1" --veripb "$VERIPB" --out "$results/certificates.csv"
}

part_codes() {
    mkdir -p "$results/codes"
    for code in 15-4-5 16-4-7 20-4-5; do
        IFS=- read -ra sizes <<<"$code"
        python3 scripts/codes.py graph "${sizes[@]}" >"$scratch/clashes.edges"
        $hypercover solve "$scratch/clashes.edges" --problem independent-set --seed 1 --time-limit 60 -q \
            --output "$results/codes/weight-$code.code"
    done
    python3 scripts/codes.py check "$results"/codes/*.code
}

part_cooperation() {
    python3 scripts/cooperation.py "$GRAPHS" "$work/models/1" --out "$results/cooperation.csv"
}

part_weighted_dense() {
    local runs=("bhoslib/frb59-26-1.mis 6591" "paper/MANN_a45.clq.b 34265" "paper/MANN_a81.clq.b 111400"
        "paper/keller6.clq.b 8062" "dimacs/C2000.9.clq-compliment.txt 10999")
    for run in "${runs[@]}"; do
        read -r file best <<<"$run"
        local name=${file#*/} problem=independent-set
        [[ $file == paper/* ]] && problem=clique
        printf 'name,family,file,problem,best\n%s\n' "${name%%.[a-z]*},dense,$(realpath "$GRAPHS/$file"),$problem,$best" >"$scratch/dense.csv"
        $hypercover convert "$GRAPHS/$file" "$scratch/dense.graph"
        awk 'NR == 1 { for (v = 1; v <= $1; v++) print v, v % 200 + 1 }' "$scratch/dense.graph" >"$scratch/weights"
        python3 scripts/variants.py "$scratch/dense.csv" --out "$results/weighted-dense.csv" --seeds 5 --time-limit 10 \
            --variants "default=$hypercover --weight-file $scratch/weights"
    done
}

part_switches() {
    local alone="--set topology.shape=isolated" potless="--set auto.pots=false"
    compare switches "$index" "$large"/{mesh,geometric}*.graph --seeds 3 --time-limit 4 \
        --only 'MANN_a81|frb50-23-1|exact_(153|183)|star$|large' --solvers hypercover \
        "no reductions=--set auto.reductions=false" "no local search=--set auto.local_search=false" \
        "no migration=--set topology.shape=hypergamous" "no pots=$potless" "isolated=$alone --set auto.climb_share=0"
}

part_shuffled() {
    compare shuffled "$index" --shuffle 1 --seeds 1
}

part_hard() {
    local hard=(hard "$GRAPHS/hard.csv")
    compare "${hard[@]}" --seeds 1 --numvc "$NUMVC" --solvers hypercover numvc redumis chils
    compare "${hard[@]}"
}

part_longer() {
    compare longer "$index" "$GRAPHS/hard.csv" --seeds 3 --time-limit 60 --only 'C2000|exact_183|frb(53-24-1|56|59|100)'
}

part_throughput() {
    local keller="solve $GRAPHS/paper/keller6.clq.b --problem clique --algorithm hpga --time-limit 2"
    local sparse="solve $large/mesh-1000000.graph --time-limit 4"
    throughput "hpga on keller6" "one thread=$hypercover $keller --threads 1" "two threads=$hypercover $keller --threads 2"
    throughput "auto on mesh" "one thread=$hypercover $sparse --threads 1" "two threads=$hypercover $sparse --threads 2"
    local dense="solve $GRAPHS/dimacs/C2000.9.clq-compliment.txt --time-limit 4"
    local two="two threads=$hypercover $dense --threads 2" mpi
    mpi=$(binary mpi --path crates/cli --features mpi)
    throughput "auto on C2000.9" "$two" "one thread=$hypercover $dense --threads 1" \
        "64 islands=$hypercover $dense --threads 2 --islands 64" \
        "two MPI ranks=mpirun -n 2 --bind-to none $mpi $dense --mpi --threads 1" \
        "log, output and checkpoint=$hypercover $dense --threads 2 --log-file $scratch/log --output $scratch/out --checkpoint $scratch/state" \
        "AVX2=env HYPERCOVER_ISA=avx2 $hypercover $dense --threads 2" \
        "portable=env HYPERCOVER_ISA=portable $hypercover $dense --threads 2"
    for graph in dimacs/C2000.9.clq-compliment.txt pace/vc-exact_183.gr; do
        local run="$hypercover solve $GRAPHS/$graph --time-limit 10"
        throughput "proofs on $(basename "${graph%%.[a-z]*}")" "never=$run --set auto.proof=never" "balanced=$run" --seeds 3
    done
}

part_strong_scaling() {
    $hypercover sweep "$GRAPHS/dimacs/C2000.9.clq-compliment.txt" --threads 1,2 --epochs 25 --out "$results/strong-scaling"
}

part_efficiency() {
    local study=(efficiency "$large"/*.graph --time-limit 600)
    compare "${study[@]}" --seeds 3 --solvers "2 x 800=--islands 2 --epochs 800" \
        "2 x 1300=--islands 2 --epochs 1300" "32 x 100=--islands 32 --epochs 100"
    compare "${study[@]}" --seeds 1 --solvers "64 x 100=--islands 64 --epochs 100"
}

simulate() {
    $hypercover sweep "$2" --problem "$3" --target "$4" --islands 4,64 --seeds 5 --epochs 1500 \
        --set auto.climb_share=0 --out "$results/simulated/$1"
}

part_simulated() {
    simulate frb56-25-1 "$GRAPHS/bhoslib/frb56-25-1.mis" independent-set 56
    simulate C2000.9 "$GRAPHS/dimacs/C2000.9.clq-compliment.txt" independent-set 79
    simulate 1zc.4096 "$GRAPHS/codes/1zc.4096.mis.xz" independent-set 379
    simulate vc-exact_183 "$GRAPHS/pace/vc-exact_183.gr" cover 45342
    simulate mesh-1000000 "$large/mesh-1000000.graph" cover 684950
    simulate uniform-1000000 "$large/uniform-1000000.graph" cover 644400
}

part_span() {
    python3 scripts/span.py "$large"/*.graph --builds "hypercover=$hypercover" >"$results/span.csv"
}

part_loading() {
    local geometric=$large/geometric-1000000.graph
    $hypercover generate gnm 1000000 7000000 --output "$scratch/gnm-1000000.graph"
    $hypercover generate gnm 10000000 70000000 --output "$scratch/gnm-10000000.graph"
    echo "graph,reader,seconds,peak_kilobytes" >"$results/loading.csv"
    for _ in 1 2 3; do
        for graph in "$geometric" "$scratch"/*.graph; do
            /usr/bin/time -a -o "$results/loading.csv" -f "$(basename "$graph"),hypercover,%e,%M" $hypercover info "$graph" >/dev/null
        done
        python3 -c 'import sys, time, chszlablib
started = time.monotonic()
chszlablib.Graph.from_metis(sys.argv[1])
print(f"geometric-1000000.graph,chszlablib,{time.monotonic() - started:.2f},")' "$geometric" >>"$results/loading.csv"
    done
}

part_long_run() {
    python3 scripts/long_run.py "$work/models/1/trains.graph" --weighted --problem independent-set >"$results/long-run.csv"
}

part_limits() {
    python3 scripts/check_limits.py "$hypercover" --vertices 1000000 --seconds 3 >"$results/limits.csv"
}

part_python() {
    with_package scripts/compare_python.py >"$results/python.csv"
}

part_lists() {
    for study in all diverse calls; do
        with_package scripts/compare_lists.py $study "$GRAPHS" >"$results/lists-$study.csv"
    done
}

part_decoder() {
    cargo bench -q -p hypercover-decoder --bench decode >"$results/decoder.csv"
}

part_paper() {
    python3 scripts/paper_tables.py "$GRAPHS" >"$results/paper-tables.md"
}

# A stop leaves the runs of a part in a folder that only this processor and this code go on with.
run() {
    local results=$work/$build-${processor//[^[:alnum:]]/-}/$1 scratch=$work/scratch
    rm -rf "$scratch"
    mkdir -p "$results" "$scratch"
    "part_$1"
    for result in "$results"/*; do
        rm -rf "bench-results/${result##*/}"
        cp -R "$result" bench-results/
    done
    sed -i "/^$1,/d" bench-results/parts.csv
    echo "$1,$build,$processor" >>bench-results/parts.csv
    rm -rf "$results" "$scratch"
}

code=(crates python/hypercover Cargo.toml Cargo.lock)
if [[ -n $(git status --porcelain -- "${code[@]}") ]]; then
    echo "commit the code first, so that the results can name their build" >&2
    exit 1
fi
build=$(git log -1 --format=%h --abbrev=7 -- "${code[@]}")
processor=$(awk -F '\t*: ' '!NF { exit } { cpu[$1] = $2 }
    END { print cpu["model name"], "family", cpu["cpu family"], "model", cpu["model"] }' /proc/cpuinfo)
mapfile -t all < <(sed -n 's/^part_\(.*\)() {$/\1/p' scripts/benchmarks.sh)
parts=("$@")
for part in "$@"; do
    [[ " ${all[*]} " == *" $part "* ]] || { echo "there is no part $part; the parts are ${all[*]}" >&2 && exit 1; }
done
if ((!$#)); then
    for part in "${all[@]}"; do
        grep -qxF "$part,$build,$processor" bench-results/parts.csv || parts+=("$part")
    done
fi
cargo build -q --release --locked
make_graphs
ulimit -d $MOST_KILOBYTES
for part in "${parts[@]}"; do
    run "$part"
done
