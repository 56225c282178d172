"""Models on other machines, and the death of either side of a bridge."""

import os
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import wavesweep

MODEL = """
    import os, time
    if os.environ.get("LACKS"):
        import missing_module

    @ws.model(block_frames=4, means="draw")
    def mine(block, pause_s=0.0):
        time.sleep(pause_s)
        draws = block.noise.uniform(4)
        if block.index >= int(os.environ.get("DIFFERS_FROM", 10**9)):
            draws /= 2
        return ws.Counts(frame_errors=draws < 0.5, values={"draw": draws})
"""


def test_a_model_travels_to_those_who_accept_it_and_the_others_say_why_not(office):
    office.write("mine.py", MODEL)
    office.serve()
    office.worker("wary", "")
    office.worker("lacking", LACKS="1")
    office.worker("differing", DIFFERS_FROM="0")
    sweep = "model=mine.py frames=400"
    office.run(f"submit {sweep} {office.as_client}")
    status = lambda id="": office.run(f"status {id} {office.as_client}").stdout
    office.eventually(lambda: status().count("is sat out by") == 3)
    for text in (status(), status(1)):
        assert "worker/wary: it was started without --accept-models" in text
        assert "worker/lacking: ModuleNotFoundError: No module named 'missing_module'" in text
        assert "worker/differing: its probe block differs" in text
    assert "waiting for a worker" in status(1)
    office.run(f"submit ebn0_db=1 {office.as_client} --wait")  # they work on other sweeps

    office.worker("able")
    office.run(f"status 1 --watch {office.as_client}")
    exported = office.run(f"export 1 {office.as_client}").stdout
    assert exported == office.export(sweep, "here.db")
    assert os.listdir("able") == []


def test_a_key_may_have_the_name_of_any_column_of_the_database(office):
    office.run("run ebn0_db=0 frames=1 --db schema.db")
    with closing(sqlite3.connect("schema.db")) as database:
        columns = database.execute(
            "SELECT DISTINCT c.name FROM sqlite_master AS t, pragma_table_info(t.name) AS c"
            " WHERE t.type = 'table' AND t.name != 'outcomes'"
        )
        names = {name for (name,) in columns}
    names -= {"sweep_id", "position", "point_id", "blocks", "digest", "run_order", "model", "seed"}
    names -= {"name", "low", "high", "count", "cumulative_share"}
    assert {"id", "state", "tally", "line"} <= names
    office.write(
        "mine.py",
        f"""
        @ws.model(block_frames=4, histograms={{"draw": ws.Histogram(0, 1, bins=4)}})
        def mine(block, snr_db=0.0, {", ".join(f"{name}=1" for name in sorted(names))}):
            draws = block.noise.uniform(4)
            return ws.Counts(frame_errors=draws < 0.5, values={{"draw": draws}})
        """,
    )
    office.serve()
    office.worker("able")
    office.run(f"submit model=mine.py frames=8 snr_db=0,1 line=1,2 {office.as_client} --wait")
    assert "done" in office.run(f"status {office.as_client}").stdout
    for command in ("sweeps", "report", "export --table histograms", "verify --accept-models"):
        office.run(f"{command} farm.db")
    assert len(wavesweep.load("farm.db", table="histograms")) >= 4
    with closing(sqlite3.connect("farm.db")) as database:
        assert len(database.execute("SELECT * FROM results").fetchall()) == 4


def test_a_worker_that_differs_later_sits_out_and_leaves_no_trace(office):
    office.write("mine.py", MODEL)
    office.serve()
    office.worker("sound")
    office.worker("drifting", DIFFERS_FROM="1")
    office.await_text("serve.log", "sound joined")
    office.await_text("serve.log", "drifting joined")
    sweep = "model=mine.py frames=1200 pause_s=0.005"
    office.run(f"submit {sweep} {office.as_client} --wait")
    assert "drifting computed a block of mine.py differently" in Path("serve.log").read_text()
    assert office.run(f"export 1 {office.as_client}").stdout == office.export(sweep, "here.db")
    assert "shut out" not in office.run(f"status {office.as_client}").stdout


def test_a_coordinator_runs_no_code_unless_it_accepts_it(office):
    office.write(
        "agent.py", "open(f'ran-{__import__(\"os\").getppid()}', 'w')\ndef control(o, s): pass"
    )
    office.write("mine.py", MODEL)
    office.serve("")
    for sweep in ("model=mine.py", "model=cell controller=agent.py"):
        assert (
            "without --accept-models" in office.run(f"submit {sweep} {office.as_client}", 2).stderr
        )
    assert not list(Path().glob("ran-*"))


def busy_worker(office, model):
    office.write("mine.py", model)
    office.serve()
    worker = office.worker("busy")
    office.run(f"submit model=mine.py frames=4000 pause_s=0.002 {office.as_client}")
    (guest,) = office.eventually(lambda: office.children(worker.pid))
    office.eventually(lambda: "wavesweep-bridge" in Path(f"/proc/{guest}/maps").read_text())
    return worker, guest


def test_a_killed_guest_is_reported_and_replaced_and_changes_no_result(office):
    worker, guest = busy_worker(office, MODEL)
    shared = [
        line for line in Path(f"/proc/{guest}/maps").read_text().splitlines() if " rw-s " in line
    ]
    assert shared and all("memfd:" in line for line in shared)  # so none can outlive them
    os.kill(guest, signal.SIGKILL)
    office.await_text("busy.log", f"the process of mine.py ({guest}) was killed")
    office.run(f"status 1 --watch {office.as_client}")
    exported = office.run(f"export 1 {office.as_client}").stdout
    assert exported == office.export("model=mine.py frames=4000 pause_s=0.002", "here.db")
    # One that is killed between calls is noticed too, and its memory is let go.
    (guest,) = office.children(worker.pid)
    os.kill(guest, signal.SIGKILL)
    office.await_text("busy.log", f"({guest}) was killed")
    office.eventually(lambda: "bridge" not in Path(f"/proc/{worker.pid}/maps").read_text())


@pytest.mark.parametrize("holds_the_interpreter", [False, True])
def test_a_guest_ends_with_its_killed_worker(office, holds_the_interpreter):
    hang = "import ctypes; ctypes.PyDLL(None).system(b'touch stuck'); sum(range(10**15))"
    stuck = f"if block.index == 9: {hang}" if holds_the_interpreter else "open('stuck', 'w')"
    worker, guest = busy_worker(office, MODEL.replace("time.sleep(pause_s)", stuck))
    office.eventually(Path("busy/stuck").exists)
    if holds_the_interpreter:  # only the endless sum can take so much of the processor
        ticks = office.cpu_ticks(guest)
        office.eventually(lambda: office.cpu_ticks(guest) > ticks + 3)
    worker.kill()
    if not holds_the_interpreter:
        office.await_text("busy.log", "mine.py: the wavesweep that ran it has gone")
    office.eventually(lambda: not office.is_running(guest))


def test_a_run_that_ends_leaves_no_process_and_no_complaint(office):
    office.write("mine.py", MODEL + "\n    open(f'guest-{os.getpid()}', 'w')")
    assert "has gone" not in office.run("run model=mine.py frames=400 pause_s=0.005").stderr
    guests = [int(path.name.removeprefix("guest-")) for path in Path().glob("guest-*")]
    assert len(guests) > 1
    office.eventually(lambda: not any(map(office.is_running, guests)))


def test_a_model_that_hangs_at_once_holds_up_no_other_sweep(office):
    office.write("loop.py", "@ws.model\ndef loop(block):\n while True: pass")
    office.serve()
    office.worker("able")
    office.run(f"submit model=loop.py code_timeout_s=3600 {office.as_client}")
    office.run(f"submit ebn0_db=1 {office.as_client} --wait")
    assert (
        "sweep 1 waits: the coordinator computes" in office.run(f"status {office.as_client}").stdout
    )
    office.run(f"cancel 1 {office.as_client}")
    office.eventually(lambda: not office.children(office.started[0].pid))


def test_workers_are_probed_on_a_point_that_works_and_may_lack_a_late_import(office):
    late = "assert 0 < pause_s < 0.003\n        if pause_s > 0.001 and os.environ.get('LATE'): import absent"
    office.write("mine.py", MODEL.replace("time.sleep(pause_s)", late))
    office.serve()
    office.worker("differing", DIFFERS_FROM="0")
    office.worker("late", LATE="1")
    office.run(f"submit model=mine.py frames=8 pause_s=0,0.002,0.001,1 {office.as_client}")
    office.await_text("serve.log", "differing sits the sweep out: its probe block differs")
    office.await_text("serve.log", "late sits the sweep out: ModuleNotFoundError")
    office.worker("able")
    office.run(f"status 1 --watch {office.as_client}", 1)
    reasons = list(wavesweep.load("farm.db")["stop_reason"])
    assert reasons == ["failed", "frames", "frames", "failed"]


def test_code_that_is_not_reproducible_later_on_fails_its_point_and_blames_nobody(office):
    chance = "draws = np.random.default_rng().random(4) if block.index else np.zeros(4)"
    office.write("mine.py", MODEL.replace("draws = block.noise.uniform(4)", chance))
    done = office.run("run model=mine.py frames=1e6 pause_s=0.002 --workers 2", 1)
    assert "not reproducible" in done.stderr and "sits" not in done.stderr


def test_a_restart_without_the_option_leaves_a_sweep_waiting(office):
    office.write("mine.py", MODEL)
    office.serve()
    office.run(f"submit model=mine.py frames=8 {office.as_client}")
    for options, words in (("", "sweep 1 waits: "), ("--accept-models", "sweep 1 goes on")):
        office.started[-1].terminate()
        office.started[-1].wait()
        office.start(f"serve {office.listen} --db farm.db {options}", "serve.log")
        office.await_text("serve.log", words)
    office.worker("able")
    office.run(f"status 1 --watch {office.as_client}")
