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
    assert abs(float(row["threshold"]) - 0.00921) < 2e-4 and row["status"] == "found"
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


def test_an_error_rate_may_rise_along_an_axis_that_spans_decades(office):
    office.write(
        "clock.py",
        """
        @ws.model(curve_axis="jitter_s", block_frames=4000)
        def clock(block, jitter_s: float = 1e-12, target_s: float = 3e-9):
            late_s = np.abs(block.noise.normal(block.frames)) * jitter_s
            return ws.Counts(frame_errors=late_s > target_s)
        """,
    )
    office.run("run model=clock.py target_s=3e-9,6e-9 target=0.1,0.001 tolerance_db=0.1")
    rows = table(office, "export results.db --table thresholds")
    truths = [limit / z for limit in (3e-9, 6e-9) for z in (1.6449, 3.2905)]
    assert [row["status"] for row in rows] == ["found"] * 4
    for row, truth in zip(rows, truths):
        assert abs(float(row["threshold"]) / truth - 1) < 0.04
        assert float(row["threshold_high"]) / float(row["threshold"]) <= 10**0.01
    for row in table(office, "compare results.db --by target_s --format csv"):
        assert abs(float(row["difference_db"]) - 3.01) < 0.2
    fers = [float(row["fer"]) for row in office.rows("model=clock.py jitter_s=auto")]
    assert fers == sorted(fers) and fers[0] < 1e-3 < fers[1] and fers[-1] > 0.9 and len(fers) < 25


def test_a_models_own_key_stays_apart_from_those_of_a_search(office):
    office.write(
        "detector.py",
        """
        @ws.model
        def detector(block, ebn0_db: float = 0, target: float = 1, threshold: float = 0):
            missed = block.noise.normal(block.frames) + ebn0_db < threshold
            return ws.Counts(frame_errors=missed)
        """,
    )
    with open("both.ini", "w") as file:
        file.write("target = 3\nebn0_db = 2\n[mine]\nmodel = detector.py\n[link]\ncode = conv\n")
    assert [row["series"] for row in office.rows("both.ini")] == ["mine", "link"]
    office.run("run model=detector.py threshold=0,1 ebn0_db=0:0.5:3 frames=2e4 --db keys.db")
    rows = table(office, "export keys.db --table thresholds --target 0.1")
    assert [row["threshold_key"] for row in rows] == ["0", "1"]
    assert abs(float(rows[1]["threshold"]) - 2.28) < 0.05


def test_a_models_own_keys_keep_their_meaning_beside_newer_ones_of_link(office):
    office.write(
        "filter.py",
        """
        @ws.model(curve_axis="crossover")
        def filtered(block, crossover: float = 0, phase_noise_deg: float = 0):
            return ws.Counts(frame_errors=block.noise.normal(block.frames) > crossover)
        """,
    )
    with open("both.ini", "w") as file:
        file.write("crossover = 0:4\nphase_noise_deg = 90\nframes = 2000\nstop_below_fer = 0.1\n")
        file.write("[mine]\nmodel = filter.py\n[link]\nebn0_db = 20\n")
    *mine, link = office.rows("both.ini")
    assert [row["crossover"] for row in mine if row["stop_reason"] == "skipped"] == ["3", "4"]
    assert link["frame_errors"] == "0"


def test_a_variant_is_compared_with_each_curve_of_the_first_that_suits_it(office):
    office.write("arq.py", ARQ.replace("snr_db", "ebn0_db"))
    with open("both.ini", "w") as file:
        file.write("ebn0_db = 2\n[mine]\nmodel = arq.py\ntries = 1,2\n[link]\ninfo_bits = 8\n")
    office.run("run both.ini")
    rows = table(office, "compare results.db --by series --of fer --format csv")
    assert [(row["series"], row["tries"]) for row in rows] == [("link", "1"), ("link", "2")]
    assert float(rows[0]["baseline_value"]) > 2 * float(rows[1]["baseline_value"])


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
