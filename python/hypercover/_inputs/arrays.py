"""NumPy arrays and SciPy matrices."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy

from .._native import Graph
from .._source import Source, numbering
from .pairs import from_pairs
from .reading import BE_EXPLICIT, Reading

NO_PAIRS = numpy.zeros((0, 2), dtype="uint32")


def from_array(values: Any, reading: Reading) -> Source:
    try:
        values = values if numpy.ma.isMaskedArray(values) else numpy.asarray(values)
    except (TypeError, RuntimeError) as error:
        raise TypeError(f"this {type(values).__name__} does not convert to a NumPy array: {error}") from error
    if values.size == 0 and values.ndim == 1:
        return from_pairs([], reading)
    if values.ndim != 2:
        raise ValueError(f"an array of shape {values.shape} is neither a matrix nor a list of edges")
    if (reading.layout or layout_of(values)) == "matrix":
        return from_dense(values, reading)
    if values.shape[1] not in (2, 3):
        raise ValueError(f"an array of shape {values.shape} has no edge in each row; is it transposed?")
    return from_edge_array(values[:, :2], reading)


def layout_of(values: Any) -> str:
    rows, columns = values.shape
    if rows == columns:
        # Three columns could be two ends and a weight.
        is_plain = rows != 3 or (values == values.T).all() or ((values == 0) | (values == 1)).all()
        if rows == 2 or not is_plain:
            raise ValueError(f"this {rows} by {rows} array could be a matrix or {rows} edges; {BE_EXPLICIT}")
        return "matrix"
    if columns == 2:
        return "edges"
    raise ValueError(
        f"an array of shape {values.shape} is neither square nor has two columns; for edges, give one a row, "
        "as in array.T or array[:, :2]; for points, give the pairs that are too close"
    )


def from_edge_array(pairs: Any, reading: Reading) -> Source:
    if pairs.dtype.kind == "b":
        raise TypeError("an array of edges holds vertices, not truth values")
    if numpy.ma.is_masked(pairs):
        raise ValueError("an edge has a missing end")
    pairs = numpy.asarray(pairs)
    if pairs.dtype.kind not in "iu" or pairs.size == 0 or reading.vertices is not None:
        return from_pairs(pairs.tolist(), reading)
    low, high, labels = int(pairs.min()), int(pairs.max()), reading.edge_vertices()
    if labels is not None:
        if low < 0 or high >= len(labels):
            raise reading.stray(low if low < 0 else high)
        ends = pairs
    elif low >= 0 and high <= pairs.size:
        is_present = numpy.zeros(high + 1, dtype=bool)
        is_present[pairs] = True
        labels, ends = numpy.flatnonzero(is_present).tolist(), (numpy.cumsum(is_present, dtype="uint32") - 1)[pairs]
    else:
        found, ends = numpy.unique(pairs.ravel(), return_inverse=True)
        labels = found.tolist()
    graph, is_listed = Graph.from_ends(len(labels), words(ends), reading.config), reading.edge_vertices() is not None
    return Source(graph, labels, is_ordered=is_listed, has_only_pairs=not is_listed)


def words(numbers: Any) -> bytes:
    if numbers.itemsize > 4 and numbers.size and not 0 <= numbers.min() <= numbers.max() < 2**32:
        raise ValueError("the graph has more vertices or edges than 32 bits can count")
    return bytes((numbers if numbers.dtype == "int32" else numbers.astype("uint32", copy=False)).tobytes())


def span_of(entries: Any) -> tuple[float, float]:
    """`entries` are the values off the diagonal."""
    return (float(entries.min()), float(entries.max())) if entries.size else (1.0, 1.0)


def matrix_labels(count: int, reading: Reading) -> Sequence[Hashable]:
    if reading.vertices is not None and len(numbering(reading.vertices)) != count:
        raise ValueError(f"`vertices` has {len(reading.vertices)} labels for a matrix of {count} rows")
    return range(count) if reading.vertices is None else reading.vertices


def check_matrix(shape: tuple[int, ...], dtype: Any) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"an adjacency matrix is square, but this one has the shape {shape}")
    if dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix holds numbers or truth values, but this one holds {dtype}")


def refuse_nan(entries: Any) -> None:
    if entries.dtype.kind == "f" and numpy.isnan(entries).any():
        raise ValueError("the matrix holds NaN, which could mean an edge or none")


def from_dense(matrix: Any, reading: Reading) -> Source:
    # Directions do not count, and the order of memory is by far the quicker.
    matrix = matrix.T if matrix.flags.f_contiguous else matrix
    is_gap, matrix = numpy.ma.getmask(matrix), numpy.ma.filled(matrix, 0)
    check_matrix(matrix.shape, matrix.dtype)
    is_edge, zeros, span = matrix.astype(bool, copy=False), NO_PAIRS, (1.0, 1.0)
    if matrix.dtype.kind != "b" and (is_gap.any() or not numpy.array_equal(matrix == 1, is_edge)):
        refuse_nan(matrix)
        is_gap, is_pair = is_gap | numpy.isinf(matrix), ~numpy.eye(len(matrix), dtype=bool)
        if (is_gap & is_pair).any():
            zeros = numpy.argwhere(~is_edge & ~is_gap)
        is_edge &= ~is_gap
        span = span_of(matrix[is_edge & is_pair])
    labels, bits = matrix_labels(len(matrix), reading), numpy.packbits(is_edge, axis=1, bitorder="little")
    return Source(Graph.from_bits(len(matrix), bits.tobytes(), words(zeros), span, reading.config), labels)


def from_sparse(matrix: Any, reading: Reading) -> Source:
    if reading.layout == "edges":
        raise TypeError("a sparse matrix is read as an adjacency matrix")
    # Directions do not count, so columns serve as rows.
    is_padded, matrix = matrix.format in ("bsr", "dia"), matrix if matrix.format == "csc" else matrix.tocsr()
    check_matrix(matrix.shape, matrix.dtype)
    refuse_nan(matrix.data)
    zeros, entries = NO_PAIRS, matrix.data[: matrix.indptr[-1]]
    if not (entries == 1).all():
        stored = matrix.tocoo()
        if matrix.dtype.kind != "b" and not is_padded:
            zeros = numpy.column_stack([stored.row, stored.col])[stored.data == 0]
        is_edge = (stored.data != 0) & numpy.isfinite(stored.data)
        entries = stored.data[is_edge & (stored.row != stored.col)]
        if not is_edge.all():
            matrix = matrix.copy()
            matrix.data[: len(is_edge)][~is_edge] = 0
            matrix.eliminate_zeros()
    labels = matrix_labels(matrix.shape[0], reading)
    starts, columns = words(matrix.indptr), words(matrix.indices[: matrix.indptr[-1]])
    return Source(Graph.from_rows(starts, columns, words(zeros), span_of(entries), reading.config), labels)
