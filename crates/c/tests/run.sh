#!/usr/bin/env bash
# Compiles and runs the C tests and the example: run.sh INCLUDE_FOLDER LIBRARY_FOLDER
set -euo pipefail
here=$(dirname "$0")
program=$(mktemp)
trap 'rm -f "$program"' EXIT
flags=(-Wall -Wextra -pedantic -Werror -I "$1" -L "$2" -lhypercover "-Wl,-rpath,$(realpath "$2")" -o "$program")

readelf -d "$2/libhypercover.so" | grep -q 'SONAME.*libhypercover.so'
cc -std=c99 -fsanitize=address "$here/api.c" "${flags[@]}"
"$program"
for compiler in "cc -std=c99" "c++ -x c++"; do
    $compiler "$here/../../../examples/auction.c" "${flags[@]}"
    [[ $("$program" 2>/dev/null) == "optimal: 9.5 from the bids 1 3" ]]
done
