#!/usr/bin/env python3
"""Kills a checkpointing run with SIGKILL at random moments, and checks what is left each time.

The output must be valid, the checkpoint must open, and a resumed run must be no worse than it.
The next start must not be locked out, and must clear away what the kill left.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from checkpoint import read_checkpoint


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hypercover", type=Path)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    binary, rng, checked = arguments.hypercover.resolve(), random.Random(arguments.seed), 0

    with tempfile.TemporaryDirectory() as folder:
        graph, output, checkpoint = (Path(folder, name) for name in ("graph.clq", "solution.txt", "checkpoint"))
        subprocess.run([binary, "generate", "gnm", "5000", "20000", "--output", graph], check=True)
        for kill in range(arguments.kills):
            # Young runs improve, and so write, most often.
            if kill % 5 == 0:
                output.unlink(missing_ok=True)
                checkpoint.unlink(missing_ok=True)
                algorithm = rng.choice(["auto", "hpga-hc"])
            solve = [binary, "solve", graph, "-q", "--algorithm", algorithm, "--checkpoint", checkpoint, "--resume"]
            run = subprocess.Popen(
                [*solve, "--output", output, "--checkpoint-every", "0", "--time-limit", "1h"], stderr=subprocess.DEVNULL
            )
            time.sleep(rng.uniform(0.0, 0.6))
            if run.poll() is not None:
                sys.exit(f"kill {kill}: the run ended by itself with status {run.returncode}")
            run.kill()
            run.wait()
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
    print(f"{arguments.kills} kills, {checked} with a checkpoint: all intact")


if __name__ == "__main__":
    main()
