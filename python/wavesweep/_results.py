"""Reading a database of results; docs/results.md has its format."""

import contextlib
import math
import os
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

_APPLICATION_ID = 0x57535750
_NEWEST_FORMAT = 5
_FORMAT_WITH_DETAILS = 4
_BIN_COLUMNS = ("name", "low", "high", "count", "cumulative_share")
_TEXT_COLUMNS = ("series", "model", "model_hash", "stop_reason", "digest", "name")

Table = Literal["results", "histograms", "series"]


def _column(name: str, values: Sequence[Any]) -> NDArray[Any]:
    if name in _TEXT_COLUMNS and all(value is None for value in values):
        return np.full(len(values), "")
    if any(isinstance(value, str) for value in values):
        return np.array(["" if value is None else str(value) for value in values])
    if values and all(isinstance(value, int) for value in values):
        return np.array(values, np.int64)
    return np.array([math.nan if value is None else value for value in values], np.float64)


def _listed(table: str, names: Sequence[str]) -> list[str]:
    return [table + '."' + name.replace('"', '""') + '"' for name in names]


def _detail_columns(database: sqlite3.Connection, sweep: int, table: Table) -> Sequence[str]:
    if database.execute("PRAGMA user_version").fetchone()[0] < _FORMAT_WITH_DETAILS:
        raise ValueError("the database is from a wavesweep that kept no histograms or series")
    if table == "histograms":
        return _BIN_COLUMNS
    query = "SELECT name FROM time_series_columns WHERE sweep_id = ? ORDER BY position"
    names = [name for (name,) in database.execute(query, [sweep])]
    if not names:
        raise ValueError(f"no model in sweep {sweep} has a time series")
    return names


def _read(
    database: sqlite3.Connection, sweep: int | None, table: Table
) -> tuple[list[str], list[tuple[Any, ...]]]:
    database.execute("BEGIN")  # one snapshot, even while a run goes on
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise ValueError("not a wavesweep database")
    if database.execute("PRAGMA user_version").fetchone()[0] > _NEWEST_FORMAT:
        raise ValueError("written by a newer wavesweep; upgrade the package to open it")
    sweeps = [id for (id,) in database.execute("SELECT id FROM sweeps ORDER BY run_order")]
    if not sweeps:
        raise ValueError("the database holds no results")
    sweep = sweeps[-1] if sweep is None else int(sweep)
    if sweep not in sweeps:
        raise ValueError(f"the database has no sweep {sweep}, only {sorted(sweeps)}")
    query = "SELECT name, role FROM sweep_columns WHERE sweep_id = ? ORDER BY position"
    roles = database.execute(query, [sweep]).fetchall()
    names = [name for name, role in roles if table == "results" or role == "axis"]
    listed = _listed("outcomes", names)
    source = "outcomes WHERE sweep_id = ? ORDER BY position"
    if table != "results":
        details = _detail_columns(database, sweep, table)
        names, listed = [*names, *details], listed + _listed("lines", details)
        source = (
            f"{'histograms' if table == 'histograms' else 'time_series'} AS lines"
            " JOIN outcomes USING (sweep_id, position)"
            " WHERE sweep_id = ? AND outcomes.stop_reason != 'suspect' ORDER BY position, lines.line"
        )
    return names, database.execute(f"SELECT {', '.join(listed)} FROM {source}", [sweep]).fetchall()


def load(
    path: str | os.PathLike[str] = "results.db", sweep: int | None = None, table: Table = "results"
) -> NDArray[np.void]:
    """What `wavesweep export` prints, as a structured array, which `pandas.DataFrame` takes too.

    `sweep` is an id; by default the latest. A missing number is NaN, and missing text is empty.
    """
    if table not in ("results", "histograms", "series"):
        raise ValueError(f"the tables are results, histograms and series, not {table!r}")
    uri = Path(path).resolve(strict=True).as_uri() + "?mode=ro"
    try:
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            names, rows = _read(database, sweep, table)
    except (sqlite3.Error, ValueError) as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
    columns = {name: _column(name, [row[i] for row in rows]) for i, name in enumerate(names)}
    results = np.empty(len(rows), [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        results[name] = column
    return results
