"""The `hypercover` command that the wheel brings."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).with_name("hypercover")


@pytest.fixture
def graph(tmp_path, hard):
    (tmp_path / "hard.txt").write_text("".join(f"{u} {v}\n" for u, v in hard))
    return tmp_path / "hard.txt"


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "hypercover"]])
def test_it_solves_and_has_the_exit_statuses(command):
    def run(*words, stdin=""):
        return subprocess.run([*command, *words], input=stdin, capture_output=True, text=True)

    assert json.loads(run("solve", "-", "--json", stdin="1 2\n2 3\n").stdout)["size"] == 1
    assert run("solve", "missing.txt").returncode == 1
    assert run("solve", "--nonsense").returncode == 2
    assert "Usage: hypercover " in run("--help").stdout


def test_a_sweep_starts_its_runs(graph, tmp_path):
    words = [
        "sweep",
        graph,
        "--threads",
        "1",
        "--islands",
        "1",
        "--seeds",
        "2",
        "--epochs",
        "1",
        "--out",
        tmp_path / "s",
    ]
    subprocess.run([COMMAND, *words], check=True, capture_output=True)
    assert len((tmp_path / "s/runs.csv").read_text().splitlines()) == 3


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_with_a_result(graph, ending):
    words = [COMMAND, "solve", graph, "--json", "--time-limit", "1h"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        next(line for line in run.stderr if "improvement" in line)
        run.send_signal(ending)
        summary, errors = run.communicate(timeout=60)
    assert (run.returncode, json.loads(summary)["stop_reason"]) == (0, "interrupted") and "Traceback" not in errors
