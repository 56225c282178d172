"""Searches, precision and pairing with a model of the user's own."""

import csv
import io

import wavesweep

ARQ = """
    @ws.model(means=["offset"], ratios={"throughput": ("delivered", "airtime")}, block_frames=200)
    def arq(block, snr_db: float = 0, tries: int = 3):
        loss = 1 / (1 + 10 ** (snr_db / 10))
        is_lost = np.cumprod(block.noise.uniform((block.frames, tries)) < loss, axis=1)
        values = {
            "delivered": 1 - is_lost[:, -1],
            "airtime": 1 + is_lost[:, :-1].sum(axis=1),
            "offset": block.fading.normal(block.frames),
        }
        return ws.Counts(frame_errors=is_lost[:, -1], values=values)
    """


def table(office, arguments):
    return list(csv.DictReader(io.StringIO(office.run(arguments).stdout)))


def test_a_ratio_of_two_sums_has_an_interval_and_ends_its_point(office):
    office.write("arq.py", ARQ)
    rows = office.rows("model=arq.py seed=1:40 precision_of=throughput precision=0.015")
    low, value, high = (
        [float(row["throughput" + end]) for row in rows] for end in ("_low", "", "_high")
    )
    assert all(0.008 < (b - a) / 2 / v <= 0.015 for a, v, b in zip(low, value, high))
    assert 34 <= sum(a <= 0.5 <= b for a, b in zip(low, high))
    first = rows[0]
    assert abs(float(first["delivered"]) / float(first["airtime"]) - value[0]) < 1e-12
    assert any(float(row["offset_low"]) < 0 < float(row["offset"]) for row in rows)
    assert wavesweep.load()["model_revision"][0] == int(first["model_revision"])


def test_a_search_finds_where_a_users_figure_rises_to_its_target(office):
    office.write("arq.py", ARQ)
    office.run("run model=arq.py target=0.8,1.2 target_of=throughput tolerance_db=0.1")
    found, beyond = table(office, "export results.db --table thresholds")
    assert abs(float(found["threshold"]) - 6.0206) < 0.15
    assert (found["status"], beyond["status"]) == ("found", "out_of_reach")
    snrs = list(wavesweep.load()["snr_db"])
    assert snrs == sorted(snrs) and len(snrs) > 4


def test_axes_that_are_not_in_decibels_get_a_lattice_of_their_own(office):
    office.write(
        "power.py",
        """
        @ws.model(curve_axis="watts", block_frames=4000)
        def power(block, watts: float = 0.001):
            return ws.Counts(frame_errors=block.noise.uniform(block.frames) < np.exp(-watts / 0.004))
        """,
    )
    office.run("run model=power.py target=0.1")
    (row,) = table(office, "export results.db --table thresholds")
    assert abs(float(row["threshold"]) - 0.00921) < 1e-4 and row["status"] == "found"
    office.write(
        "repeats.py",
        """
        @ws.model(curve_axis="repeats", block_frames=4000)
        def repeats(block, repeats: int = 1):
            return ws.Counts(frame_errors=block.noise.uniform(block.frames) < 0.5**repeats)
        """,
    )
    rows = office.rows("model=repeats.py repeats=auto stop_below_fer=0.01")
    assert [row["repeats"] for row in rows] == list("1234567")


def test_a_model_keeps_the_names_that_it_had_before_every_sweep_did(office):
    office.write(
        "old.py",
        """
        @ws.model(means=["level", "paired"])
        def old(block, target: float = 1, level_low: int = 0, model_revision: int = 7):
            values = {"level": target, "paired": 2}
            return ws.Counts(frame_errors=np.ones(block.frames), values=values)
        """,
    )
    rows = office.rows("model=old.py target=20,30 level_low=3 frames=1000")
    assert [(row["level"], row["level_low"], row["model_revision"]) for row in rows] == [
        ("20", "3", "7"),
        ("30", "3", "7"),
    ]


def test_comparing_a_users_figure_takes_the_pairing_only_with_the_model(office):
    office.write("arq.py", ARQ)
    office.run("run model=arq.py tries=3,4 snr_db=0 frames=6400 paired=on")
    compare = "compare results.db --by tries --of airtime --format csv"
    (without,) = table(office, compare)
    (paired,) = table(office, compare + " --accept-models")
    assert (without["pairing"], paired["pairing"]) == ("no_model", "paired")
    assert abs(float(paired["difference"]) - 0.125) < 0.03
    assert float(paired["difference_low"]) < 0.125 < float(paired["difference_high"])
