import random
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def hard():
    """Edges whose best cover no run of these tests can prove."""
    rng = random.Random(1)
    return [tuple(rng.sample(range(1500), 2)) for _ in range(15_000)]


@pytest.fixture
def python(tmp_path):
    """Runs a program in an interpreter of its own, and gives what it printed."""

    def run(program):
        (tmp_path / "program.py").write_text(program)
        done = subprocess.run([sys.executable, "program.py"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
