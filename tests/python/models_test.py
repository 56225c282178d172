import math
from pathlib import Path

import numpy as np
import pytest

import wavesweep

EXAMPLE = "model=examples/own/repetition.py"


def test_the_example_meets_the_closed_forms(office):
    for row in office.rows(f"{EXAMPLE} repeats=2 channel=awgn,rayleigh ebn0_db=4 frames=4096"):
        snr = 10**0.4
        mu = math.sqrt(snr / (2 + snr))
        diversity = ((1 - mu) / 2) ** 2 * (2 + mu)
        expected = math.erfc(math.sqrt(snr)) / 2 if row["channel"] == "awgn" else diversity
        assert float(row["ber"]) == pytest.approx(expected, abs=4 * math.sqrt(expected / 2048000))
        assert float(row["mean_gain"]) == pytest.approx(1, abs=0.003)


def test_exports_are_equal_on_any_workers_and_an_edit_starts_afresh(office):
    source = Path("examples/own/repetition.py").read_text()
    Path("mine.py").write_text(source)
    sweep = "model=./mine.py ebn0_db=2,7 repeats=1,3 block_frames=16"
    first = office.export(f"{sweep} --workers 1", "one.db")
    assert office.export(f"{sweep} --workers 3", "three.db") == first
    Path("mine.py").write_text(source.replace("repeats / 10", "2 * repeats / 10"))
    edited = office.export(f"{sweep} --workers 2", "one.db")
    assert edited == office.export(f"{sweep} --workers 1", "fresh.db") != first
    assert np.all(wavesweep.load("one.db")["ber"] > 2 * wavesweep.load("three.db")["ber"])
    # Neither its name nor the way it is saved is part of a model.
    Path("other.py").write_bytes(source.replace("\n", "\r\n").encode("utf-16"))
    again = office.run(f"run {sweep.replace('./mine', 'other')} --db one.db")
    assert "computed 0 blocks" in again.stderr
    assert office.run("export one.db").stdout == first


def test_the_streams_are_those_of_the_built_in_models(office):
    office.write(
        "bpsk.py",
        """
        @ws.model(block_frames=32)
        def bpsk(block, ebn0_db):
            # Built-in models have a frame in each bit of a word, and in each item of a row.
            bits = block.data.bits((1000, 32))
            noise = np.float32(np.sqrt(0.5 / 10 ** (ebn0_db / 10))) * block.noise.normal(bits.shape)
            wrong = (1 - 2 * bits + noise < 0) != bits
            return ws.Counts(bits=1000, bit_errors=wrong.sum(axis=0))
        """,
    )
    (ours,) = office.rows("model=bpsk.py ebn0_db=6 frames=640")
    (theirs,) = office.rows("info_bits=1000 block_frames=32 ebn0_db=6 frames=640")
    assert int(ours["bit_errors"]) > 1000
    for column in ("frames", "frame_errors", "bit_errors", "fer_low"):
        assert ours[column] == theirs[column]


def test_draws_have_their_distributions_also_beyond_the_shared_memory(office):
    office.write(
        "draws.py",
        """
        @ws.model(block_frames=1, means=["uniform", "die", "power", "cross", "numpy", "rng"],
                  histograms={"gauss": ws.Histogram(-5, 5, 1000)})
        def draws(block):
            whole = block.stream(7).normal(9_000_000)
            parts = block.stream(8)
            first = parts.words(64)
            kept = first.copy()
            for _ in range(40):
                parts.words(300_000)
            assert np.array_equal(first, kept) and len(np.unique(whole[::32][::100])) > 2800
            z = block.fading.complex_normal(100_000)
            return ws.Counts(frame_errors=[False], values=dict(
                uniform=block.data.uniform(100_000), die=block.data.integers(6, 100_000),
                power=abs(z) ** 2, cross=z.real * z.imag, gauss=whole[-100_000:],
                numpy=np.random.rand(100_000), rng=block.rng.exponential(size=100_000)))
        """,
    )
    (row,) = office.rows("model=draws.py frames=2")
    expected = {
        "uniform": 0.5,
        "die": 2.5,
        "power": 1,
        "cross": 0,
        "numpy": 0.5,
        "rng": 1,
        "gauss_p95": 1.645,
    }
    for name, value in expected.items():
        assert float(row[name]) == pytest.approx(value, abs=0.02), name
    assert row["ber"] == ""


def test_each_type_of_parameter_is_an_axis(office):
    Path("a.txt").write_text("3")
    Path("b.txt").write_text("4")
    office.write(
        "kinds.py",
        """
        from typing import Literal

        @ws.model(block_frames=1, means="total")
        def kinds(block, sites: ws.File, M: Literal[4, 16] = 16, is_on=False, label="x", snr_db=0,
                  taps: tuple[int, ...] = (1, 2), limit: float | None = None):
            total = int(sites) + M + 100 * is_on + len(label) + snr_db + sum(taps) + (limit or 0)
            return ws.Counts(frame_errors=[0], values={"total": total})
        """,
    )
    rows = office.rows("model=kinds.py sites=a.txt,b.txt frames=1")
    assert [row["total"] for row in rows] == ["23", "24"]
    keys = "sites=a.txt m=4 is_on=off,on label=abc snr_db=0.5 taps=10/20 limit=1000 frames=1"
    assert [row["total"] for row in office.rows(f"model=kinds.py {keys}")] == ["1040.5", "1140.5"]
    assert "needs sites" in office.run("run model=kinds.py", 2).stderr
    assert "it takes 4 or 16" in office.run("run model=kinds.py sites=a.txt m=8", 2).stderr


@pytest.mark.parametrize(
    "source, message",
    [
        ("def f(block): pass", "marked with @wavesweep.model, and 0 are"),
        ("def f(block:", "SyntaxError"),
        ("import missing_module", "No module named 'missing_module'"),
        ("import neighbour", "only this one file travels"),
        ("@ws.model\ndef f(block, seed=1): pass", "the name 'seed' is taken"),
        ("@ws.model(means=['fer'])\ndef f(block): pass", "the name 'fer' is taken"),
        ("@ws.model\ndef f(block, **more): pass", "cannot be a sweep's key"),
        ("@ws.model\ndef f(block, x=[1]): pass", "its type must be"),
        ("@ws.model\ndef f(block, x: int = 0.5): pass", "a default is wrong"),
        ("@ws.model(histograms={'h': ws.Histogram(1, 0)})\ndef f(block): pass", "histogram h"),
        ("import os\nos._exit(3)", "ended its process with status 3"),
        (
            (
                "@ws.model\ndef f(block):\n"
                " return ws.Counts(frame_errors=np.random.default_rng().random(256) < .5,"
                " bits=999, bit_errors=np.random.default_rng().integers(999, size=256))"
            ),
            "is not reproducible",
        ),
    ],
)
def test_a_model_that_cannot_run_is_refused(office, source, message):
    office.write("neighbour.py", "")
    office.write("bad.py", source)
    assert message in office.run("run model=bad.py", 2).stderr
    assert not Path("results.db").exists()


def test_a_failure_ends_its_point_with_the_models_words_and_no_other(office):
    office.write(
        "faulty.py",
        """
        import ctypes, sys, time

        def deep(block):
            return 1 / (block.index - 2)

        @ws.model(block_frames=2)
        def faulty(block, fault="none"):
            print("chatter")
            if fault == "raise":
                deep(block)
            if fault == "crash":
                ctypes.string_at(0)
            if fault == "hang":
                time.sleep(1000)
            if fault == "exit":
                sys.exit("enough")
            return {
                "shape": ws.Counts(bits=8, bit_errors=1),
                "excess": ws.Counts(bits=8, bit_errors=[9, 0]),
                "negative": ws.Counts(bits=8, bit_errors=[-1, 0]),
                "nothing": None,
            }.get(fault, ws.Counts(bits=8, bit_errors=[1, 0]))
        """,
    )
    faults = "none,raise,crash,hang,exit,shape,excess,negative,nothing,last"
    done = office.run(
        f"run model=faulty.py fault={faults} frames=8 code_timeout_s=1 --workers 1", 1
    )
    for words in (
        "ZeroDivisionError: division by zero (block 2, on ",
        'File "faulty.py", line 7, in deep\n      return 1 / (block.index - 2)',
        "faulty.py crashed (Segmentation fault)",
        'File "faulty.py", line 15 in faulty',
        "faulty.py hangs, or needs more than 1 s",
        'File "faulty.py", line 17 in faulty',
        "SystemExit: enough",
        "one number for each of the block's 2 frames",
        "more bit_errors than bits",
        "whole numbers from 0",
        "returns wavesweep.Counts, not NoneType",
        "chatter",
    ):
        assert words in done.stderr
    assert "chatter" not in done.stdout and "starting another" not in done.stderr
    assert list(wavesweep.load()["stop_reason"]) == ["frames", *8 * ["failed"], "frames"]


def test_a_missing_python_or_package_is_named(office, monkeypatch):
    monkeypatch.setenv("WAVESWEEP_PYTHON", "no-such-python")
    assert "cannot start no-such-python" in office.run(f"run {EXAMPLE} ebn0_db=1", 2).stderr
    office.run("run ebn0_db=1")


def test_stored_code_runs_only_if_it_is_accepted(office):
    (row,) = office.rows(f"{EXAMPLE} ebn0_db=7 frames=256")
    assert "--accept-models" in office.run("verify results.db", 1).stdout
    assert "--accept-models" in office.run("replay results.db", 2).stderr
    assert "0 of them wrong" in office.run("verify results.db --all --accept-models").stdout
    lines = office.run("replay results.db --accept-models").stdout.split()[1:]
    assert len(lines) == int(row["frame_errors"])
    assert sum(int(line.split(",")[1]) for line in lines) == int(row["bit_errors"])


def test_a_database_that_is_full_of_names_refuses_only_the_sweep_with_more(office):
    for model in range(3):
        names = f"[f'm{model}_{{i}}' for i in range(60)]"
        office.write(
            "many.py",
            f"@ws.model(histograms=dict.fromkeys({names}, ws.Histogram(0, 1, 1)), block_frames=1)\n"
            f"def many(block): return ws.Counts(frame_errors=[0], values=dict.fromkeys({names}, 0))",
        )
        done = office.run("run model=many.py frames=1 --workers 1", int(model == 2))
    assert "no room for this sweep's columns" in done.stderr
    assert len(wavesweep.load()) == 1
