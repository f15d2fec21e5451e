#!/usr/bin/env python3
"""Runs every mode against a short time limit, SIGTERM, a memory cap and a full disk.

No run may abort or lose its answer. It prints as CSV how long after the limit or the signal each one ended.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from modes import MODES, Mode, check_output, has_certificate, is_valid, write_graphs

TROUBLES = ["time limit", "SIGTERM", "memory cap", "full disk"]


def restrict(trouble: str, vertices: int) -> None:
    if trouble == "memory cap":
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    elif trouble == "full disk":
        # A few solutions fit.
        resource.setrlimit(resource.RLIMIT_FSIZE, (10 * vertices, 10 * vertices))


def run(mode: Mode, trouble: str, graphs: Path, folder: Path, arguments: argparse.Namespace) -> float:
    """Gives the seconds by which it was late."""
    binary, seconds = arguments.hypercover.resolve(), arguments.seconds
    limit = 3600 if trouble == "SIGTERM" else seconds
    with tempfile.TemporaryFile("w+") as log:
        due = time.monotonic() + seconds
        process = subprocess.Popen(
            [*mode.command(binary, graphs), "--time-limit", str(limit), "-q"],
            cwd=folder,
            env={"TMPDIR": str(folder)},
            stdout=subprocess.PIPE,
            stderr=log,
            preexec_fn=lambda: restrict(trouble, arguments.vertices),
        )
        try:
            printed = process.communicate(timeout=seconds if trouble == "SIGTERM" else None)[0]
        except subprocess.TimeoutExpired:
            process.terminate()
            printed = process.communicate()[0]
        late: float = time.monotonic() - due
        log.seek(0)
        errors = log.read()
    is_refused = trouble == "memory cap" and "MB is available" in errors
    has_failed = trouble == "full disk" and "error: cannot write" in errors
    assert process.returncode == (is_refused or has_failed), f"status {process.returncode}: {errors}"
    assert not list(folder.glob(".*")), "hidden files are left"
    if is_refused:
        return late
    summary = json.loads(printed)
    if (folder / "out").exists():
        assert check_output(folder / "out", mode, binary, graphs) == summary.get("solutions", 1), "the count is wrong"
    else:
        assert is_valid("\n".join(summary["solution"]), mode, binary, graphs), "the answer is lost"
    assert has_certificate(folder) == ("certified_bound" in summary), "the summary is wrong about the certificate"
    return late


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hypercover", type=Path)
    parser.add_argument("--vertices", type=int, default=20_000)
    parser.add_argument("--seconds", type=float, default=1, help="the limit, and the time of the signal")
    arguments = parser.parse_args()
    print("mode", *TROUBLES, sep=",")
    with tempfile.TemporaryDirectory() as graphs:
        write_graphs(arguments.hypercover, Path(graphs), arguments.vertices)
        for name, mode in MODES.items():
            delays = []
            for trouble in TROUBLES:
                with tempfile.TemporaryDirectory() as folder:
                    try:
                        delays.append(max(0, run(mode, trouble, Path(graphs), Path(folder), arguments)))
                    except AssertionError as fault:
                        sys.exit(f"{name}, {trouble}: {fault}")
            print(name, *(f"{late:.2f}" for late in delays), sep=",", flush=True)


if __name__ == "__main__":
    main()
