import importlib.util
import os
import signal
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import wavesweep
from wavesweep import _state
from wavesweep.gym import RanEnv

SHARES = "examples/agents/shares.ini"
MOVING = "model=cell rus=9 ues_per_ru=4 prbs=11 driving_share=1 driving_kmh=200 slots=600"


def figures(row, *left_out):
    """The columns from `frames` on that have a value."""
    names = list(row)[list(row).index("frames") : -1]
    return {name: row[name] for name in names if row[name] and not name.startswith(left_out)}


def test_a_python_copy_of_static_gives_its_figures(office):
    built_in, copy = office.rows(f"{SHARES} controller=static,examples/agents/static.py replicas=3")
    assert len(figures(built_in)) > 200 and figures(copy) == figures(built_in)


def test_a_controller_sees_the_network_keeps_a_state_and_acts(office):
    office.write(
        "mine.py",
        """
        def control(seen, state):
            state["calls"] = state.get("calls", 0) + 1
            assert seen.slot == 400 * state["calls"] and seen.span_slots == 400
            assert abs(seen.time_s - 0.2 * state["calls"]) < 1e-9 and not seen.is_end
            assert seen.may_move == (state["calls"] % 2 == 0)
            assert list(seen.band_prbs) == [24] * 3 and list(seen.target_ms) == [100, 20, 10000]
            assert seen.full_buffer_ues[:, 0].any() and not seen.full_buffer_ues[:, 1:].any()
            assert np.all(seen.used_prbs <= np.ceil(24 * seen.shares) + 0.1)
            assert seen.use[:, ws.STAGES.index("site_server")].all() and not seen.loss.any()
            assert seen.allowed[:, 0, 0, 1].all() and not seen.allowed[:, :, 2, 1].any()
            assert np.all(seen.vdu[:, 0] == (1 if state["calls"] > 2 else 2))
            return ws.Action(shares=[0.25, 0.5, 0.25], vdu=[1, 2, 2] if seen.may_move else None)
        """,
    )
    (row,) = office.rows(f"{SHARES} controller=mine.py placement_period_s=0.4")
    assert (row["urllc_prb_share"], row["moves"]) == ("0.5", "3")


@pytest.mark.parametrize(
    "key, body, status, message",
    [
        ("controller", "return ws.Action(shares=[1, 1, 1])", 1, "must add up to at most 1"),
        ("controller", "return ws.Action(shares=[1, 0])", 1, "shares has the shape (2,)"),
        ("controller", "return ws.Action(vdu=[1, 1, 1])", 1, "only once in a placement period"),
        ("controller", "return [0.5, 0.5, 0]", 1, "returns wavesweep.Action or None"),
        ("controller", "state['x'] = object()", 1, "state['x'] holds a object"),
        ("cqi_predictor", "return 3", 1, "a finite number for each of the"),
        ("cqi_predictor", "raise KeyError('mine')", 1, "KeyError: 'mine'"),
        ("cqi_predictor", "pass\ndel predict", 2, "bad.py has no function predict"),
    ],
)
def test_a_wrong_agent_is_told_why(office, key, body, status, message):
    name = "control" if key == "controller" else "predict"
    office.write("bad.py", f"def {name}(seen, state):\n {body}")
    assert message in office.run(f"run {SHARES} {key}=bad.py --workers 1", status).stderr


def test_predicting_the_delayed_report_changes_nothing(office):
    office.write("same.py", "def predict(reports, state): return reports.history[:, -1]")
    none, delayed, same = office.rows(f"{MOVING} cqi_predictor=none,delayed,same.py replicas=2")
    assert float(none["handovers"]) > 0 and 0 < float(delayed["cqi_accuracy"]) < 1
    assert figures(same) == figures(delayed)
    assert figures(delayed, "cqi_") == figures(none)


def test_predictions_steer_the_link_and_are_scored_against_the_next_report(office):
    office.write("low.py", "def predict(reports, state): return np.full(len(reports.ue), -3.0)")
    office.write(
        "scoring.py",
        """
        def predict(reports, state):
            for ue, history, count in zip(reports.ue, reports.history, reports.count):
                if count > 1:
                    assert np.array_equal(state[int(ue)][1:], history[:-1])
                    state["hits"] = state.get("hits", []) + [int(history[-1] == 7)]
                state[int(ue)] = history
            if reports.slot == 599:
                print("accuracy", np.mean(state["hits"]))
            return np.full(len(reports.ue), 6.6)
        """,
    )
    alone = "examples/agents/cqi.ini driving_kmh=108 slots=600 warmup_slots=0 replicas=1"
    done = office.run(f"run {alone} cqi_predictor=scoring.py --workers 1")
    (accuracy,) = wavesweep.load()["cqi_accuracy"]
    assert accuracy > 0 and f"accuracy {accuracy}" in done.stderr
    (low,) = office.rows(f"{alone} cqi_predictor=low.py")
    assert float(low["prb_use"]) < 0.01


def test_what_a_predictor_learns_travels_with_its_ru(office):
    sweep = f"{MOVING} cqi_predictor=examples/agents/linear.py cqi_period_slots=5"
    first = office.export(f"{sweep} --workers 1", "one.db")
    assert office.export(f"{sweep} shard_rus=2 --workers 3", "three.db") == first


def test_the_linear_predictor_beats_the_delayed_report_at_speed(office):
    keys = "driving_kmh=252 replicas=2 slots=2000 warmup_slots=500"
    predictors = "cqi_predictor=delayed,examples/agents/linear.py"
    delayed, linear = office.rows(f"examples/agents/cqi.ini {keys} {predictors}")
    assert float(linear["cqi_error"]) < 0.9 * float(delayed["cqi_error"])


@pytest.mark.skipif(not importlib.util.find_spec("torch"), reason="PyTorch is not installed")
def test_the_lstm_learns_alike_on_any_workers(office):
    keys = "driving_kmh=252 replicas=2 slots=2400 warmup_slots=1600"
    sweep = f"examples/agents/cqi.ini {keys} cqi_predictor=delayed,examples/agents/lstm.py"
    delayed, lstm = office.rows(f"{sweep} --workers 1", "one.db")
    assert float(lstm["cqi_error"]) < 0.95 * float(delayed["cqi_error"])
    assert office.rows(f"{sweep} --workers 2", "two.db") == [delayed, lstm]


def test_a_state_comes_back_as_it_was_and_as_the_same_bytes():
    state = {
        "weights": np.arange(6, dtype=np.float32).reshape(2, 3).T,
        "nested": {3: [np.int16(7), (1.5, "x", None)], "empty": np.zeros((0, 4), complex)},
        "flag": True,
    }
    encoded = _state.encode(state)
    back = _state.decode(np.frombuffer(bytearray(encoded), np.uint8))
    assert repr(back) == repr(state) and _state.encode(back) == encoded
    rng = np.random.default_rng(1)
    for _ in range(2000):
        damaged = np.frombuffer(bytearray(encoded), np.uint8)[: rng.integers(1, len(encoded))]
        damaged[rng.integers(len(damaged))] = rng.integers(256)
        try:
            _state.decode(damaged)
        except ValueError as error:
            assert "damaged" in str(error)


def test_gymnasium_accepts_the_environment(office):
    with gymnasium.make("wavesweep/Ran-v0", sweep=SHARES) as env:
        check_env(env.unwrapped)


def test_an_episode_is_the_replica_that_a_controller_file_runs(office):
    policy = "lambda seen: ws.Action(shares=[0.5, 0.1 + seen.used_prbs[0, 1] / 24, 0.1])"
    office.write("mine.py", f"control = lambda seen, state: ({policy})(seen)")
    (row,) = office.rows(f"{SHARES} controller=mine.py seed=5 slots=2300")
    act = eval(policy, {"ws": wavesweep})
    with RanEnv(SHARES, slots=2300) as env:
        env.reset(seed=9)
        env.step(env.action_space.sample())  # an episode that is given up leaves no trace
        env.reset(seed=5)
        steps = [env.step(act(env.observation)) for _ in range(5)]
        assert [step[3] for step in steps] == [False] * 4 + [True]
        assert (env.observation.slot, env.observation.span_slots) == (2300, 300)
        assert steps[-1][4]["results"] == {
            k: float(v) for k, v in figures(row, "stop_", "model_").items()
        }
        with pytest.raises(RuntimeError, match="call reset"):
            env.step(wavesweep.Action())
        assert env.reset()[1] == {"seed": 5, "replica": 1}
        with pytest.raises(RuntimeError, match="add up to at most 1"):
            env.step(wavesweep.Action(shares=[1, 1, 1]))
        env.reset()


def test_an_environment_refuses_bad_keys_and_notices_a_death(office):
    with pytest.raises(ValueError, match="unknown key 'rux'"):
        RanEnv(rux=3)
    with pytest.raises(ValueError, match="one point, and this sweep has 2"):
        RanEnv(SHARES, rus="3,6")
    with RanEnv(SHARES) as env:
        env.reset()
        os.kill(env.pid, signal.SIGKILL)
        with pytest.raises(RuntimeError, match="has ended .Killed"):
            env.step(wavesweep.Action())
    script = (
        f"from wavesweep.gym import *; import os; e = RanEnv('{SHARES}'); os.kill(os.getpid(), 9)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=False, text=True, timeout=60
    )
    assert "the Python process of this environment has gone" in done.stderr


def test_the_example_learns_better_shares(office):
    command = [sys.executable, "examples/agents/learn_shares.py", "5"]
    lines = subprocess.run(
        command, capture_output=True, check=False, text=True, timeout=240
    ).stdout.splitlines()
    static, untrained, learnt = (float(line.split()[1]) for line in lines[1:])
    assert learnt > max(static, untrained) + 0.01
