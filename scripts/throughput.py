#!/usr/bin/env python3
"""Compares the evaluations a second of `solve` command lines, run in turn, and appends to a CSV file."""

import argparse
import csv
import json
import shlex
import subprocess
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", help="a name for the comparison")
    parser.add_argument("commands", nargs="+", metavar="LABEL=COMMAND", help="the first is the baseline")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    rows = csv.reader(arguments.out.read_text().splitlines() if arguments.out.exists() else [])
    done = {tuple(row[:3]) for row in rows}
    with arguments.out.open("a", buffering=1) as out:
        writer = csv.writer(out, lineterminator="\n")
        if out.tell() == 0:
            writer.writerow(["study", "label", "seed", "evaluations_per_second"])
        for seed in range(1, arguments.seeds + 1):
            for label, _, command in (entry.partition("=") for entry in arguments.commands):
                if (arguments.study, label, str(seed)) in done:
                    continue
                run = json.loads(
                    subprocess.check_output(
                        [*shlex.split(command), "--json", "--seed", str(seed)], stderr=subprocess.DEVNULL
                    )
                )
                writer.writerow(
                    [
                        arguments.study,
                        label,
                        seed,
                        round(run["evaluations"] / (run["seconds"] - run["seconds_to_search"])),
                    ]
                )


if __name__ == "__main__":
    main()
