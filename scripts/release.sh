#!/usr/bin/env bash
# Builds what a release publishes, and tries each without Rust: release.sh [FOLDER]
# They are a static binary with its completions and manual pages, the C library, and a wheel. The
# last two are linked by Zig against glibc 2.17, so that they load on old servers too.
set -euo pipefail
out=$(realpath -m "${1:-$(dirname "$0")/../target/dist}")
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trial=$scratch/trial
triple=$(rustc --print host-tuple)
version=$(cargo pkgid -p hypercover | sed 's/.*[#@]//')
command=hypercover-$version-${triple%%-*}-linux
library=lib$command
export CARGO_TARGET_DIR=$PWD/target/publish CARGO_PROFILE_RELEASE_STRIP=true
built=$CARGO_TARGET_DIR/$triple/release

build_command() {
    local root=$scratch/$command
    cargo rustc -q --release --locked --target "$triple" -p hypercover-cli --bin hypercover -- -C target-feature=+crt-static
    install -D "$built/hypercover" "$root/bin/hypercover"
    mkdir -p "$root"/share/{bash-completion/completions,zsh/site-functions,fish/vendor_completions.d,man/man1}
    "$built/hypercover" completions bash >"$root/share/bash-completion/completions/hypercover"
    "$built/hypercover" completions zsh >"$root/share/zsh/site-functions/_hypercover"
    "$built/hypercover" completions fish >"$root/share/fish/vendor_completions.d/hypercover.fish"
    "$built/hypercover" man-pages "$root/share/man/man1"
    pack "$command"
}

build_library() {
    cargo zigbuild -q --release --locked --target "$triple.2.17" -p hypercover-c
    install -D -t "$scratch/$library/lib" "$built/libhypercover.so"
    install -D -m 644 -t "$scratch/$library/include" include/hypercover.h
    pack "$library"
}

build_wheel() {
    maturin build -q --release --locked --target "$triple" --zig --compatibility manylinux2014 --out "$out"
}

pack() {
    install -D -m 644 -t "$scratch/$1/share/doc/hypercover" LICENSE README.md CITATION.cff
    tar -czf "$out/$1.tar.gz" --owner 0 --group 0 -C "$scratch" "$1"
}

solves() {
    "$1" generate misp 102 | "$1" solve - --json -q | grep '"size":50,"bound":50,"optimal":true' >/dev/null
}

try_all() {
    tar -xzf "$out/$command.tar.gz" -C "$trial"
    tar -xzf "$out/$library.tar.gz" -C "$trial"
    [[ $(readelf --dynamic "$trial/$command/bin/hypercover") != *NEEDED* ]]
    [[ -s $trial/$command/share/man/man1/hypercover-solve.1 ]]
    solves "$trial/$command/bin/hypercover"
    bash crates/c/tests/run.sh "$trial/$library/include" "$trial/$library/lib"
    "$trial/venv/bin/pip" install -q --disable-pip-version-check --no-index "$out/hypercover-$version"-*manylinux*.whl
    solves "$trial/venv/bin/hypercover"
    "$trial/venv/bin/python" -c 'import hypercover; assert hypercover.maximum_clique([(1, 2), (2, 3)]).size == 2'
}

# The path has only the programs that the trials need.
try_without_rust() {
    mkdir -p "$trial/path"
    for program in as bash c++ cc dirname grep gzip ld mktemp readelf realpath rm tar; do
        ln -s "$(command -v "$program")" "$trial/path/"
    done
    python3 -m venv "$trial/venv"
    PATH=$trial/path try_all
}

mkdir -p "$out"
python3 -m venv "$scratch/tools"
"$scratch/tools/bin/pip" install -q --disable-pip-version-check -c scripts/requirements.txt maturin cargo-zigbuild ziglang==0.15.2
PATH=$scratch/tools/bin:$PATH
build_command
build_library
build_wheel
try_without_rust
ls -1 "$out"
