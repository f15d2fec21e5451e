#!/usr/bin/env python3
"""Switches off each subsolver in turn, and prints the graphs that get worse without it.

The default runs on every graph first. A subsolver is then switched off on the graphs on which it found a
better solution or bound, the slowest first, until enough of them have got worse. The same command resumes.
"""

import json
import statistics
import subprocess
from pathlib import Path

from variants import Case, Results, argument_parser, loss, read_cases, read_results, run_missing

DEFAULT = "default"


def candidates(name: str, cases: list[Case], results: Results) -> list[Case]:
    """Those on which most runs of the default credit `name`. Where a run finishes, a loss shows soonest."""
    ranked = []
    for case in cases:
        runs = results[case.graph, case.task][DEFAULT]
        if 2 * sum(name in run.credited.split() for run in runs) > len(runs):
            rank = (all(run.finished for run in runs), statistics.median(run.seconds for run in runs))
            ranked.append((rank, case))
    return [case for _, case in sorted(ranked, key=lambda pair: pair[0], reverse=True)]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    parser.add_argument("--subsolvers", nargs="+", help="these, and not all")
    parser.add_argument("--enough", type=int, default=3, help="how many graphs must get worse")
    arguments = parser.parse_args()
    binary = str(arguments.hypercover.resolve())
    cases, results = read_cases(arguments.graphs, arguments.only, arguments.prove), read_results(arguments.out)
    for case in cases:
        run_missing(case, {DEFAULT: [binary]}, arguments, results)

    listed = json.loads(subprocess.check_output([binary, "subsolvers", "--json"]))
    print("| without | these get worse |\n| --- | --- |")
    for name in arguments.subsolvers or [row["name"] for row in listed]:
        variant, losses = f"no {name}", []
        for case in candidates(name, cases, results):
            run_missing(case, {variant: [binary, "--set", f'auto.disable=["{name}"]']}, arguments, results)
            runs = results[case.graph, case.task]
            if worse := loss(runs[variant], runs[DEFAULT]):
                losses.append(f"{case.graph} ({worse})")
            if len(losses) == arguments.enough:
                break
        print(f"| `{name}` | {', '.join(losses) or 'none'} |", flush=True)


if __name__ == "__main__":
    main()
