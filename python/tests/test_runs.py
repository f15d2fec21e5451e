"""Limits, settings, callbacks, logs, signals, threads and processes."""

import doctest
import inspect
import logging
import math
import multiprocessing
import pickle
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import hypercover
from hypercover import maximum_clique, maximum_independent_set, minimum_vertex_cover

PATH = [("a", "b"), ("b", "c")]


def is_cover(vertices, edges):
    return all(u in vertices or v in vertices for u, v in edges)


def test_constraints_and_a_start(hard):
    assert minimum_vertex_cover(PATH, exclude=["b"]).vertices == {"a", "c"}
    assert maximum_independent_set(PATH, include={"b"}).vertices == {"b"}
    good = minimum_vertex_cover(hard, epochs=2, islands=2, seed=1)
    assert minimum_vertex_cover(hard, algorithm="matching", initial=good.vertices).size == good.size


def test_limits(hard):
    assert minimum_vertex_cover(hard, target=1400).stop_reason == "target"
    assert minimum_vertex_cover(hard, time_limit=timedelta(milliseconds=50)).stop_reason == "time_limit"
    one, two = (minimum_vertex_cover(hard, epochs=2, islands=3, seed=5, threads=threads) for threads in (1, 2))
    assert (one.vertices, one.stop_reason, one.config["time_limit"]) == (two.vertices, "epochs", None)
    assert inspect.signature(maximum_clique).parameters["time_limit"].default == 10
    assert maximum_clique(PATH).config["time_limit"] == 10
    assert maximum_clique(PATH, time_limit=math.inf).config["time_limit"] > 10**9


def test_a_gap_or_a_stall_ends_a_run(hard):
    close = minimum_vertex_cover(hard, gap="50%")
    assert close.stop_reason == "gap" and close.size / 2 <= close.bound < close.size
    stalled = minimum_vertex_cover(hard, stall=timedelta(milliseconds=20))
    assert (stalled.stop_reason, stalled.config["time_limit"]) == ("stall", None)


def test_arguments_win_over_settings_and_those_over_the_file(tmp_path, caplog):
    file = tmp_path / "run.toml"
    file.write_text('time_limit = 3\nseed = 1\nislands = 1\noutput = "x"\n[auto]\npots = true\n')
    config = maximum_clique(PATH, config=file, seed=3, settings={"seed": 2, "auto": {"pots": False}}).config
    assert (config["time_limit"], config["seed"], config["islands"], config["auto"]["pots"]) == (3, 3, 1, False)
    assert "`output` has no effect" in caplog.text
    assert maximum_clique(PATH, config=file, time_limit=10).config["time_limit"] == 10


def test_a_checkpoint_resumes(hard, tmp_path):
    options = {"islands": 2, "seed": 1, "settings": {"auto.climb_share": 0}}
    minimum_vertex_cover(hard, epochs=2, checkpoint=tmp_path / "state", **options)
    resumed = minimum_vertex_cover(hard, epochs=4, checkpoint=tmp_path / "state", **options)
    whole = minimum_vertex_cover(hard, epochs=4, **options)
    assert resumed.vertices == whole.vertices and resumed.evaluations < whole.evaluations
    with pytest.raises(ValueError, match="a different graph"):
        minimum_vertex_cover(PATH, checkpoint=tmp_path / "state")


def test_a_certificate_is_written(tmp_path):
    result = maximum_independent_set(PATH, weight={"a": 1.5, "b": 2, "c": 1}, certificate=tmp_path / "path")
    assert result.certified_bound == result.weight == 2.5
    assert "conclusion BOUNDS -25 " in (tmp_path / "path.pbp").read_text()
    assert maximum_independent_set(PATH).certified_bound is None


def test_a_callback_sees_improvements_on_the_callers_thread_and_can_stop(hard):
    seen = []

    def note(improvement):
        assert threading.current_thread() is threading.main_thread()
        seen.append(improvement)
        return improvement.size < seen[0].size

    result = minimum_vertex_cover(hard, time_limit=math.inf, callback=note)
    assert result.stop_reason == "interrupted"
    assert seen[0].size == seen[-2].size > seen[-1].size >= result.size
    assert all(is_cover(own.vertices, hard) and own.weight == len(own.vertices) for own in seen)


def test_an_exception_in_a_callback_carries_the_result(hard):
    with pytest.raises(ZeroDivisionError) as caught:
        minimum_vertex_cover(hard, time_limit=math.inf, callback=lambda _: 1 / 0)
    assert is_cover(caught.value.result.vertices, hard)


def test_ctrl_c_returns_the_best_solution_and_a_second_is_raised(hard, monkeypatch):
    def interrupt_soon(_):
        if not timer.ident:
            timer.start()

    # A shell's background job inherits an ignored SIGINT, and would run for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr("hypercover._run.REPEAT_SECONDS", 3600)
    monkeypatch.setattr("hypercover._run.last_interrupt", -math.inf)
    # The timer's thread runs only if the solver has released the interpreter's lock.
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    result = minimum_vertex_cover(hard, time_limit=math.inf, callback=interrupt_soon)
    assert result.stop_reason == "interrupted" and is_cover(result.vertices, hard)
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt) as caught:
        minimum_vertex_cover(hard, time_limit=math.inf, callback=interrupt_soon)
    assert is_cover(caught.value.result.vertices, hard)


def test_events_reach_logging_by_its_level(hard, caplog):
    minimum_vertex_cover(hard, epochs=1, islands=2)
    assert not caplog.records
    with caplog.at_level(logging.DEBUG, "hypercover"):
        result = minimum_vertex_cover(hard, epochs=10, islands=2, seed=1)
    events = {record.event: record for record in caplog.records}
    assert {"start", "improvement", "migration", "finish"} <= events.keys()
    assert events["finish"].fields["size"] == result.size and events["finish"].levelno == logging.INFO


def test_the_progress_bar_redraws_one_line(hard, capsys):
    result = minimum_vertex_cover(hard, epochs=2, islands=2, progress=True)
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and printed.err.count("\r") >= 2
    assert f"best {result.size}, bound {result.bound}" in printed.err.split("\r")[-1]


def test_a_result_reads_well_and_pickles(hard):
    result = minimum_vertex_cover(PATH, weight={"a": 2, "b": 2.5, "c": 2})
    assert repr(result) == "<cover of size 1, weight 2.5, proven optimal: {'b'}>"
    assert pickle.loads(pickle.dumps(result)) == result
    assert (result.vertex_count, result.edge_count, result.version) == (3, 2, hypercover.__version__)
    assert re.fullmatch(r"<.{,80}stopped by target: \{.{,40}\.\.\.\}>", repr(minimum_vertex_cover(hard, target=1400)))


def cover_of_a_large_graph(seed):
    """Large enough for every parallel step."""
    edges = np.random.default_rng(seed).integers(0, 400_000, (300_000, 2))
    return minimum_vertex_cover(edges, epochs=1, islands=2, seed=seed, settings={"input.self_loops": "ignore"}).vertices


def test_threads_and_processes_give_what_one_call_does():
    expected = [cover_of_a_large_graph(seed) for seed in (1, 2)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(cover_of_a_large_graph, (1, 2, 1, 2))) == expected * 2
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(2) as workers:
            assert workers.map_async(cover_of_a_large_graph, (1, 2)).get(timeout=120) == expected


def test_the_examples_run(python):
    assert doctest.testmod(hypercover) == (0, 3)
    for page in ("README.md", "docs/python.md"):
        text = (Path(__file__).parents[2] / page).read_text()
        blocks = re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
        assert "optimal" in python("".join(blocks))
