"""Rows of results, and their CSV files. A column means the same in every file."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path

from .cases import REPOSITORY

RECORDED = REPOSITORY / "bench-results"

Figures = Mapping[str, object]
Row = defaultdict[str, str]


def as_row(figures: Figures) -> Row:
    """A figure that was not measured reads as empty."""
    return defaultdict(str, {column: str(figure) for column, figure in figures.items() if figure is not None})


def read(file: Path) -> list[Row]:
    return [as_row(row) for row in csv.DictReader(file.read_text().splitlines())]


def write(file: Path, rows: list[Row]) -> None:
    columns = dict.fromkeys(column for row in rows for column in row if row[column])
    with file.open("w") as out:
        writer = csv.DictWriter(out, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def distinct(rows: Iterable[Row], column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for row in rows))


def cost(row: Row, column: str = "value") -> Decimal:
    """Less is better, whatever the problem."""
    return Decimal(row[column]) if row["problem"] == "cover" else -Decimal(row[column])


def table(title: str, headings: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n## {title}\n\n| {headings} |\n|{' --- |' * (headings.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
