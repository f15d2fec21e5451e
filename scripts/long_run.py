#!/usr/bin/env python3
"""Runs many islands for a long time, through a kill and a resume, and prints samples of the run as CSV.

The first process is killed with SIGKILL half way. The second has the rest of the time.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ISLANDS = 64
SAMPLES = 60


def resident_mb(process: int) -> float:
    pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
    return pages * 4096 / 1e6


def processor_seconds(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def file_mb(file: Path) -> float:
    return file.stat().st_size / 1e6 if file.exists() else 0


def standing(log: Path) -> str:
    """The latest value and bound in the log. Its last line may be half written."""
    events = map(json.loads, log.read_text().split("\n")[:-1])
    latest = [event for event in events if event["event"] in ("improvement", "bound")][-1]
    return f"{latest.get('weight', latest.get('size'))},{latest.get('weight_bound', latest.get('bound'))}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other arguments go to `hypercover solve`.")
    parser.add_argument("--hypercover", default="target/release/hypercover")
    parser.add_argument("--minutes", type=float, default=60)
    arguments, flags = parser.parse_known_args()
    seconds = 60 * arguments.minutes
    print("minute,process,value,bound,processor_seconds,resident_mb,checkpoint_mb,log_mb")
    with tempfile.TemporaryDirectory() as scratch:
        log, checkpoint = Path(scratch) / "log.jsonl", Path(scratch) / "checkpoint"
        words = [arguments.hypercover, "solve", *flags, "--islands", ISLANDS, "--seed", 1, "-q", "--resume"]
        words += ["--log-file", log, "--log-format", "json", "--output", Path(scratch) / "best"]
        words += ["--checkpoint", checkpoint, "--checkpoint-every", seconds / SAMPLES]
        started = time.monotonic()
        for number, samples in enumerate([range(1, SAMPLES // 2 + 1), range(SAMPLES // 2 + 1, SAMPLES)], 1):
            command = [str(word) for word in [*words, "--time-limit", seconds / number]]
            with subprocess.Popen(command, stdout=sys.stderr) as process:
                for sample in samples:
                    time.sleep(max(0, started + seconds * sample / SAMPLES - time.monotonic()))
                    if process.poll() is not None:
                        sys.exit(f"the run has ended early, with status {process.returncode}")
                    used = f"{processor_seconds(process.pid):.0f},{resident_mb(process.pid):.1f}"
                    sizes = f"{used},{file_mb(checkpoint):.2f},{file_mb(log):.3f}"
                    print(f"{arguments.minutes * sample / SAMPLES:g},{number},{standing(log)},{sizes}", flush=True)
                if number == 1:
                    process.kill()
        if process.returncode != 0:
            sys.exit(f"the resumed run has failed, with status {process.returncode}")
        print(f"{arguments.minutes:g},2,{standing(log)},,,{file_mb(checkpoint):.2f},{file_mb(log):.3f}")


if __name__ == "__main__":
    main()
