"""The modes of `hypercover solve`, each on a graph that keeps it busy, and checks of the files that they leave."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Mode:
    graph: str
    flags: str

    @property
    def lists(self) -> bool:
        return "--solutions" in self.flags or "--diverse" in self.flags

    def command(self, binary: Path, graphs: Path) -> list[str]:
        """It writes `out`, and whatever else the flags name, in the folder that it runs in."""
        return [str(binary), "solve", str(graphs / self.graph), "--output", "out", "--json", *self.flags.split()]


MODES = {
    "search": Mode("random.clq", "--checkpoint state --resume --checkpoint-every 1"),
    "json": Mode("random.clq", "--json-solution"),
    "list": Mode("pairs.clq", "--solutions all --checkpoint state --resume"),
    "unproven list": Mode("random.clq", "--solutions 1000 --within 5"),
    "diverse": Mode("pairs.clq", "--diverse 1000"),
    "count": Mode("pairs.clq", "--count"),
    "unproven count": Mode("random.clq", "--count"),
    "certificate": Mode("random.clq", "--certificate proof"),
    "clique certificate": Mode("path.clq", "--problem clique --certificate proof"),
}


def write_graphs(binary: Path, folder: Path, vertices: int) -> None:
    size = [str(vertices), str(4 * vertices)]
    subprocess.run([binary, "generate", "gnm", *size, "--output", folder / "random.clq"], check=True)
    for name, count, step in [("pairs.clq", vertices, 2), ("path.clq", min(vertices // 10, 9900), 1)]:
        edges = [f"e {v} {v + 1}\n" for v in range(1, count, step)]
        (folder / name).write_text(f"p edge {count} {len(edges)}\n{''.join(edges)}")


def solutions(file: Path, mode: Mode) -> Iterator[str]:
    """Each with a name on a line. A kill may have cut the last line of a list short."""
    if not mode.lists:
        yield file.read_text()
        return
    with file.open() as lines:
        yield from (line.replace("\t", "\n") for line in lines if line.endswith("\n"))


def is_valid(solution: str, mode: Mode, binary: Path, graphs: Path) -> bool:
    problem = "clique" if "clique" in mode.flags else "cover"
    verify = [str(binary), "verify", str(graphs / mode.graph), "-", "--problem", problem]
    return subprocess.run(verify, input=solution, text=True, capture_output=True, check=False).returncode == 0


def check_output(file: Path, mode: Mode, binary: Path, graphs: Path) -> int:
    """Verifies its first and its last solution, and gives their number."""
    count, solution = 0, ""
    for count, solution in enumerate(solutions(file, mode), 1):
        assert count > 1 or is_valid(solution, mode, binary, graphs), f"{file.name} is not valid"
    assert count == 1 or is_valid(solution, mode, binary, graphs), f"the end of {file.name} is not valid"
    return count


def has_certificate(folder: Path) -> bool:
    """Also checks that a proof is whole, and has its model."""
    proof = folder / "proof.pbp"
    if not proof.exists():
        return False
    with proof.open("rb") as file:
        file.seek(-26, 2)
        assert file.read() == b"end pseudo-Boolean proof;\n", "the proof is not whole"
    assert (folder / "proof.opb").exists(), "the proof has no model"
    return True
