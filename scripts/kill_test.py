#!/usr/bin/env python3
"""Kills runs with SIGKILL at random moments, and checks what is left each time.

The output must be valid, the checkpoint must open, and a resumed run must be no worse than it.
The next start must not be locked out, and must clear away what the kill left.
A list must keep its lines through the next start, and a certificate must be whole or missing.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from checkpoint import read_checkpoint
from modes import MODES, check_output, has_certificate, write_graphs


def kill_soon(command: Sequence[object], folder: Path, seconds: float) -> bool:
    """Tells whether it was still running."""
    with subprocess.Popen(
        [str(word) for word in command], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as run:
        time.sleep(seconds)
        is_running = run.poll() is None
        run.kill()
    return is_running


def kill_later_phases(binary: Path, kills: int, rng: random.Random) -> None:
    longest = 0
    with tempfile.TemporaryDirectory() as scratch:
        graphs = Path(scratch)
        write_graphs(binary, graphs, 4000)
        for kill in range(kills):
            mode = MODES[["list", "diverse", "count", "certificate", "clique certificate"][kill % 5]]
            with tempfile.TemporaryDirectory() as name:
                folder, command = Path(name), mode.command(binary, graphs)
                kill_soon([*command, "--time-limit", "1"], folder, rng.uniform(0.3, 1.0))
                has_certificate(folder)
                if not (folder / "out").exists():
                    continue
                lines = check_output(folder / "out", mode, binary, graphs)
                subprocess.run([*command, "--time-limit", "0"], cwd=folder, check=True, capture_output=True)
                kept = max(check_output(file, mode, binary, graphs) for file in folder.glob("out*"))
                if kept < lines or list(folder.glob(".*")):
                    sys.exit(f"{mode.flags}: the next run has left {kept} of {lines} lines, or hidden files")
                longest = max(longest, lines)
    if longest < 2:
        sys.exit("no run lived long enough to list anything")
    print(f"{kills} kills of lists, counts and certificates: all intact")


def kill_searches(binary: Path, kills: int, rng: random.Random) -> None:
    checked = 0
    with tempfile.TemporaryDirectory() as folder:
        graph, output, checkpoint = (Path(folder, name) for name in ("graph.clq", "solution.txt", "checkpoint"))
        subprocess.run([binary, "generate", "gnm", "5000", "20000", "--output", graph], check=True)
        for kill in range(kills):
            # Young runs improve, and so write, most often.
            if kill % 5 == 0:
                output.unlink(missing_ok=True)
                checkpoint.unlink(missing_ok=True)
                algorithm = rng.choice(["auto", "hpga-hc"])
            solve: list[str | Path] = [
                binary,
                "solve",
                graph,
                "-q",
                "--algorithm",
                algorithm,
                "--checkpoint",
                checkpoint,
                "--resume",
            ]
            endless = [*solve, "--output", output, "--checkpoint-every", "0", "--time-limit", "1h"]
            if not kill_soon(endless, Path(folder), rng.uniform(0.0, 0.6)):
                sys.exit(f"kill {kill}: the run ended by itself")
            if output.exists():
                subprocess.run([binary, "verify", graph, output], check=True, stdout=subprocess.DEVNULL)
            if checkpoint.exists():
                stored = read_checkpoint(checkpoint).cover_size
                resumed = json.loads(subprocess.check_output([*solve, "--time-limit", "0.05", "--json"]))["size"]
                if resumed > stored:
                    sys.exit(f"kill {kill}: resumed at {resumed} from a checkpoint at {stored}")
                if litter := [path.name for path in Path(folder).glob(".*")]:
                    sys.exit(f"kill {kill}: {litter} outlived the next run")
                checked += 1
    if checked == 0:
        sys.exit("no run lived long enough to write a checkpoint")
    print(f"{kills} kills, {checked} with a checkpoint: all intact")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hypercover", type=Path)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for test in (kill_searches, kill_later_phases):
        test(arguments.hypercover.resolve(), arguments.kills, random.Random(arguments.seed))


if __name__ == "__main__":
    main()
