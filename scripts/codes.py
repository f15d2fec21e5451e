#!/usr/bin/env python3
"""Binary constant-weight codes: sets of words with so many ones, any two of which differ in so many places.

A code has a word on each line. Its file is called weight-LENGTH-DISTANCE-ONES.code, and may be packed with xz.
"""

import argparse
import csv
import json
import lzma
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np

KEPT = Path(__file__).resolve().parents[1] / "bench-results/codes"
RUN_COLUMNS = ["name", "words", "build", "seed", "start", "seconds", "seconds_to_best", "operator", "subgroup"]


def parameters(name: str) -> list[int]:
    return [int(number) for number in name.split(".")[0].split("-")[1:]]


def groups(length: int, distance: int, ones: int) -> Iterator[str]:
    """Two words are too close if they share this many ones. So the words with any such set of ones are a group."""
    shared, members = ones - distance // 2 + 1, defaultdict(list)
    for places in combinations(range(length), ones):
        word = f"w{sum(1 << place for place in places):0{length}b}"
        for item in combinations(places, shared):
            members[item].append(word)
    return (" ".join(group) + "\n" for group in members.values())


def read(file: Path) -> list[str]:
    text = lzma.decompress(file.read_bytes()).decode() if file.suffix == ".xz" else file.read_text()
    return [word.removeprefix("w") for word in text.split()]


def check(file: Path) -> int:
    """The size of a code, if it meets the definition."""
    length, distance, ones = parameters(file.name)
    words = read(file)
    for word in words:
        if sorted(word) != ["0"] * (length - ones) + ["1"] * ones:
            sys.exit(f"{file}: {word} is no word of {length} bits with {ones} ones")
    numbers = np.array([int(word, 2) for word in words], dtype=np.uint64)
    for index, number in enumerate(numbers):
        for other in np.flatnonzero(np.bitwise_count(numbers[:index] ^ number) < distance):
            sys.exit(f"{file}: {words[other]} and {words[index]} differ in fewer than {distance} places")
    return len(words)


def rows_by_name(file: Path) -> dict[str, dict[str, str]]:
    return {row["name"]: row for row in csv.DictReader(file.read_text().splitlines())}


def check_kept() -> None:
    """Every kept code has its run, is as large as that says, and passes the table. Prints them as Markdown."""
    table, runs = rows_by_name(KEPT / "table.csv"), rows_by_name(KEPT / "runs.csv")
    if {file.name for file in KEPT.glob("*.xz")} != {f"{name}.code.xz" for name in runs}:
        sys.exit("runs.csv does not list the codes that are kept")
    print("| length, distance, ones | words | the table | its date | seconds to find it |\n|" + " --- |" * 5)
    for name, run in runs.items():
        words, entry = check(KEPT / f"{name}.code.xz"), table[name]
        if words != int(run["words"]) or words <= int(entry["best"]):
            sys.exit(f"{name} has {words} words, its run {run['words']} and the table {entry['best']}")
        cells = [str(parameters(name))[1:-1], f"{words:,}", f"{int(entry['best']):,}", entry["date"]]
        print(f"| {' | '.join(cells)} | {float(run['seconds_to_best']):.0f} |")


def keep(name: str, solution: Path, run: dict[str, object]) -> None:
    """Keeps a code that passes both the table and the code that is kept already."""
    runs, best = rows_by_name(KEPT / "runs.csv"), rows_by_name(KEPT / "table.csv")[name]["best"]
    words = check(solution)
    print(f"{name}: {words} words, and the table has {best}", flush=True)
    if words <= int(runs[name]["words"] if name in runs else best):
        return
    (KEPT / f"{name}.code.xz").write_bytes(lzma.compress("".join(sorted(solution.open())).encode()))
    runs[name] = {key: str(value) for key, value in (run | {"name": name, "words": words}).items()}
    with (KEPT / "runs.csv").open("w") as out:
        writer = csv.DictWriter(out, RUN_COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(runs[name] for name in sorted(runs, key=parameters))


def starts(name: str) -> Iterator[tuple[str, list[str]]]:
    """Codes for this entry that come from kept ones: by leaving out a place in which words agree, or by adding one."""
    length, distance, ones = parameters(name)
    for other in rows_by_name(KEPT / "runs.csv"):
        its_length, its_distance, its_ones = parameters(other)
        bit, words = str(abs(its_ones - ones)), read(KEPT / f"{other}.code.xz")
        if its_distance == distance and (its_length - length, its_ones - ones) in [(1, 0), (1, 1)]:
            for place in range(its_length):
                yield other, [word[:place] + word[place + 1 :] for word in words if word[place] == bit]
        elif its_distance == distance and (length - its_length, ones - its_ones) in [(1, 0), (1, 1)]:
            yield other, [bit + word for word in words]


def hunt(binary: str, build: str, pattern: str, seed: int, is_derived: bool, flags: list[str]) -> None:
    for name in filter(re.compile(pattern).search, rows_by_name(KEPT / "table.csv")):
        with tempfile.TemporaryDirectory() as scratch:
            model, out = Path(scratch) / f"{name}.groups", Path(scratch) / "out"
            model.write_text("".join(groups(*parameters(name))))
            words = [binary, "batch", model, "--format", "groups", "--seed", seed, "--out", out, "--json", "-q", *flags]
            source, start = max(starts(name) if is_derived else [], key=lambda start: len(start[1]), default=("", []))
            if start:
                (Path(scratch) / "start").write_text("".join(f"w{word}\n" for word in start))
                words += ["--initial", Path(scratch) / "start"]
            [row] = json.loads(subprocess.check_output([str(word) for word in words]))
            events = map(json.loads, next(out.glob("*.jsonl")).read_text().splitlines())
            found = [event for event in events if event["event"] == "improvement"][-1]
            run = {"build": build, "seed": seed, "start": source, "seconds": round(row["seconds"])}
            keep(name, out / row["solution"], found | run | {"seconds_to_best": f"{found['found_at']:.1f}"})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser("groups", help="print the groups of words that clash, for --format groups")
    for number in ("length", "distance", "ones"):
        command.add_argument(number, type=int)
    command = commands.add_parser("check", help="check codes from the definition, or else all that are kept")
    command.add_argument("files", nargs="*", type=Path)
    command = commands.add_parser("hunt", help="solve entries of the table, and keep the codes that pass it")
    command.add_argument("pattern", help="a regular expression for their names; further flags go to `batch`")
    command.add_argument("--hypercover", default="target/release/hypercover")
    command.add_argument("--build", required=True, help="the commit that the binary was built from")
    command.add_argument("--seed", type=int, default=1)
    command.add_argument("--from-kept", action="store_true", help="start from a kept code, shortened or lengthened")
    arguments, flags = parser.parse_known_args()
    if arguments.command == "hunt":
        hunt(arguments.hypercover, arguments.build, arguments.pattern, arguments.seed, arguments.from_kept, flags)
    elif flags:
        parser.error(f"unknown arguments: {' '.join(flags)}")
    elif arguments.command == "groups":
        sys.stdout.writelines(groups(arguments.length, arguments.distance, arguments.ones))
    elif not arguments.files:
        check_kept()
    else:
        for file in arguments.files:
            print(f"A{tuple(parameters(file.name))} is at least {check(file)}")


if __name__ == "__main__":
    main()
