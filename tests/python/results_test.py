import csv
import io
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wavesweep


def assert_same(results, exported):
    names, *rows = csv.reader(io.StringIO(exported))
    assert list(results.dtype.names) == names and len(results) == len(rows) > 0
    for name, texts in zip(names, zip(*rows)):
        if results[name].dtype.kind == "U":
            assert tuple(results[name]) == texts
        else:
            np.testing.assert_array_equal(results[name], [float(t or "nan") for t in texts], name)


def test_each_table_is_what_export_prints(office):
    link = office.export("code=none,conv modulation=bpsk,16qam ebn0_db=0:1.5:3")
    office.run("run model=cell rus=3 traffic=ftp slots=200 replicas=2 ftp_mbps=50,100")
    for table in ("results", "histograms", "series"):
        exported = office.run(f"export results.db --table {table}").stdout
        assert_same(wavesweep.load(Path("results.db"), table=table), exported)
    results = wavesweep.load(sweep=1)
    assert_same(results, link)
    frame = pd.DataFrame(results)
    assert frame["frames"].dtype == np.int64
    assert len(frame.query("modulation == '16qam' and code == 'conv'")) == 3


def test_what_cannot_be_read_is_refused_and_left_alone(office):
    with pytest.raises(FileNotFoundError):
        wavesweep.load("missing.db")
    assert not Path("missing.db").exists()
    Path("text.db").write_text("no database" * 100)
    with pytest.raises(ValueError, match="text.db: .*not a database"):
        wavesweep.load("text.db")
    office.run("run ebn0_db=1 --db odd?#%name.db")
    with pytest.raises(ValueError, match="no sweep 7"):
        wavesweep.load("odd?#%name.db", 7)
    with pytest.raises(ValueError, match="no model in sweep 1 has a time series"):
        wavesweep.load("odd?#%name.db", table="series")
    sqlite3.connect("odd?#%name.db").execute("PRAGMA user_version = 99").connection.close()
    with pytest.raises(ValueError, match="newer wavesweep"):
        wavesweep.load("odd?#%name.db")
