"""Reads the stable part of a checkpoint, as docs/checkpoints.md lays it out."""

import io
import zlib
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Checkpoint:
    cover_size: int
    chromosome_lengths: list[int]


def read_checkpoint(path: Path) -> Checkpoint:
    data = path.read_bytes()
    if data[:8] != b"HYPERCKP" or zlib.crc32(data[:-4]) != int.from_bytes(data[-4:], "little"):
        raise ValueError(f"{path} is not a whole checkpoint")
    body = io.BytesIO(data[12:-4])

    def number() -> int:
        return int.from_bytes(body.read(8), "little")

    def bits() -> tuple[int, int]:
        """How many bits there are, and how many are set."""
        length = number()
        return length, sum(number().bit_count() for _ in range((length + 63) // 64))

    version = int.from_bytes(data[8:12], "little")
    for numbers_after_text in {1: (1, 5), 2: (2, 5)}.get(version, (12, 6)):
        body.read(number() + 8 * numbers_after_text)
    _, cover_size = bits()
    elites = [(bits(), bits()) for _ in range(number())]
    return Checkpoint(cover_size, [length for _, (length, _) in elites])
