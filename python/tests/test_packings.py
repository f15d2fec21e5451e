"""Each form of a set packing, and what is refused."""

import itertools
import random

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

from hypercover import maximum_set_packing

BIDS = {"ann": ["north"], "bo": {"north"}, "cy": ("north", "south"), "di": ["south", "south"], "ed": []}
PRICES = {"ann": 3, "bo": 4, "cy": 8, "di": 5, "ed": 1}
MATRIX = np.array([[1, 1, 1, 0, 0], [0, 0, 1, 1, 0]])
TABLE = pd.DataFrame(
    [(bid, lot, PRICES[bid]) for bid, lots in BIDS.items() for lot in lots or [None]], columns=["bid", "lot", "price"]
)


@pytest.mark.parametrize(
    ("sets", "options"),
    [
        (BIDS, {"weight": PRICES}),
        (pd.Series(BIDS), {"weight": pd.Series(PRICES)}),
        (list(BIDS.values()), {"weight": list(PRICES.values()), "vertices": list(BIDS)}),
        (MATRIX, {"weight": PRICES, "vertices": list(BIDS)}),
        (sparse.csr_array(MATRIX), {"weight": np.array(list(PRICES.values())), "vertices": list(BIDS)}),
        (TABLE, {"weight": "price", "columns": ["bid", "lot"]}),
        (TABLE, {}),
        (TABLE[["lot", "bid"]], {"weight": PRICES}),
        (TABLE.to_dict("list"), {}),
        (pl.from_pandas(TABLE), {}),
        *(
            (pd.DataFrame({"bid": BIDS.keys(), "lots": map(kind, BIDS.values()), "price": PRICES.values()}), {})
            for kind in (list, tuple, set)
        ),
        (pl.DataFrame({"bid": list(BIDS), "lots": [list(lots) for lots in BIDS.values()]}), {"weight": PRICES}),
        (pd.DataFrame({"bid": BIDS.keys(), "north": MATRIX[0], "south": MATRIX[1]}), {"weight": PRICES}),
        ({bid: [*lots, None, np.nan][:2] + [None] * (bid == "ed") for bid, lots in BIDS.items()}, {"weight": PRICES}),
    ],
)
def test_every_form_gives_the_same_winners(sets, options):
    result = maximum_set_packing(sets, **options)
    assert (result.vertices, result.weight, result.optimal, result.groups) == ({"bo", "di", "ed"}, 10, True, 2)


def test_files_and_constraints(tmp_path):
    TABLE.to_csv(tmp_path / "bids.csv", index=False)
    for options in ({}, {"weight": "price", "settings": {"input.format": "memberships"}}):
        result = maximum_set_packing(tmp_path / "bids.csv", **options)
        assert (result.vertices, result.weight, result.warnings) == ({"bo", "di", "ed"}, 10, [])
    assert maximum_set_packing(tmp_path / "bids.csv", weight=False).weight == 3
    assert maximum_set_packing(TABLE, weight=False).weight == 3
    assert maximum_set_packing(BIDS, weight=PRICES, include=["cy"], exclude=["ed"]).vertices == {"cy"}


def test_small_packings_match_brute_force():
    rng = random.Random(1)
    for _ in range(20):
        sets = [set(rng.sample(range(9), rng.randint(1, 3))) for _ in range(10)]
        subsets = (subset for size in range(11) for subset in itertools.combinations(sets, size))
        best = max(len(subset) for subset in subsets if sum(map(len, subset)) == len(set().union(*subset)))
        assert maximum_set_packing(sets).size == best


def test_the_edges_of_a_large_group_are_not_counted():
    result = maximum_set_packing([["lot"]] * 50_000, weight=range(1, 50_001))
    assert (result.vertices, result.edge_count) == ({49_999}, None)


@pytest.mark.parametrize(
    ("sets", "options", "error", "message"),
    [
        ({"ann": "north"}, {}, TypeError, "collection of items"),
        ([1, 2], {}, TypeError, "collection of items"),
        ({frozenset([1])}, {}, TypeError, "expected a mapping"),
        (2 * MATRIX, {}, ValueError, "the matrix holds 2"),
        (MATRIX, {"weight": [1, 2]}, ValueError, "2 weights for 5"),
        (MATRIX, {"vertices": "ab"}, ValueError, "2 labels"),
        (TABLE.assign(bidder=list("xyyyzzx")), {}, ValueError, "`bidder` may or may not hold items.*`columns`"),
        (MATRIX.tolist(), {}, ValueError, "rows of 0 and 1"),
        (TABLE.assign(price=range(len(TABLE))), {"columns": ["bid", "lot"], "weight": "price"}, ValueError, "second"),
    ],
)
def test_bad_input_is_refused(sets, options, error, message):
    with pytest.raises(error, match=message):
        maximum_set_packing(sets, **options)
