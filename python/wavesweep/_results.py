"""Reading a database of results; docs/results.md has its format."""

import contextlib
import math
import os
import sqlite3
import urllib.parse
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._checksums import FORMAT_WITH_CHECKSUMS, require_sound
from ._sweep_ids import Sweeps, choose

_APPLICATION_ID = 0x57535750
_NEWEST_FORMAT = 7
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


def _sweep_columns(database: sqlite3.Connection, ids: str) -> list[tuple[str, bool]]:
    """Returns each name and whether it is an axis, ordered as in coordinator/store/results.c."""
    return database.execute(
        f"SELECT name, max(role = 'axis') FROM sweep_columns WHERE sweep_id IN ({ids})"
        " GROUP BY name ORDER BY (name IN ('stop_reason', 'digest'))"
        " - max(role IN ('axis', 'parameter')), min(sweep_id * 1000000 + position)"
    ).fetchall()


def _detail_columns(database: sqlite3.Connection, ids: str, table: Table) -> Sequence[str]:
    if database.execute("PRAGMA user_version").fetchone()[0] < _FORMAT_WITH_DETAILS:
        raise ValueError("the database is from a wavesweep that kept no histograms or series")
    if table == "histograms":
        return _BIN_COLUMNS
    query = (
        f"SELECT name FROM time_series_columns WHERE sweep_id IN ({ids})"
        " GROUP BY name ORDER BY min(sweep_id * 1000000 + position)"
    )
    names = [name for (name,) in database.execute(query)]
    if not names:
        raise ValueError(f"no model in sweep {ids} has a time series")
    return names


def _read(
    database: sqlite3.Connection, sweep: Sweeps, table: Table
) -> tuple[list[str], list[tuple[Any, ...]]]:
    database.execute("BEGIN")  # one snapshot, even while a run goes on
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise ValueError("not a wavesweep database")
    if database.execute("PRAGMA user_version").fetchone()[0] > _NEWEST_FORMAT:
        raise ValueError("written by a newer wavesweep; upgrade the package to open it")
    sweeps = [id for (id,) in database.execute("SELECT id FROM sweeps ORDER BY run_order")]
    if not sweeps:
        raise ValueError("the database holds no results")
    chosen, names_sweeps = choose(sweep, sweeps)
    if database.execute("PRAGMA user_version").fetchone()[0] >= FORMAT_WITH_CHECKSUMS:
        require_sound(database, chosen, with_details=table != "results")
    ids = ", ".join(map(str, chosen))
    columns = [("sweep_id", True)] * names_sweeps + _sweep_columns(database, ids)
    names = [name for name, is_axis in columns if table == "results" or is_axis]
    listed = _listed("outcomes", names)
    source = f"outcomes WHERE sweep_id IN ({ids}) ORDER BY sweep_id, position"
    if table != "results":
        details = _detail_columns(database, ids, table)
        names, listed = [*names, *details], listed + _listed("lines", details)
        source = (
            f"{'histograms' if table == 'histograms' else 'time_series'} AS lines"
            " JOIN outcomes USING (sweep_id, position)"
            f" WHERE sweep_id IN ({ids}) AND outcomes.stop_reason"
            " NOT IN ('incomplete', 'suspect') ORDER BY sweep_id, position, lines.line"
        )
    return names, database.execute(f"SELECT {', '.join(listed)} FROM {source}").fetchall()


def _uri_of(path: PurePath) -> str:
    """Returns a URI without a host, which SQLite would refuse for a Windows network share."""
    text = path.as_posix()
    if path.drive:
        text = text.replace("//?/UNC/", "//", 1).removeprefix("//?/")
    return "file://" + "/" * (text[0] != "/") + urllib.parse.quote(os.fsencode(text), safe="/:")


def _is_readable(uri: str) -> bool:
    try:
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            database.execute("PRAGMA application_id")
    except sqlite3.OperationalError as error:
        # Python names SQLite's error codes only from 3.11 on.
        return "readonly" not in str(error) and "unable to open" not in str(error)
    return True


def _has_content(path: str) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def _prepare_reading(path: Path) -> str:
    """Returns the URI to read, after the recovery of coordinator/store/file/journal.c."""
    uri = _uri_of(path)
    if _is_readable(uri + "?mode=ro"):
        return uri + "?mode=ro"
    if _has_content(f"{path}-wal"):
        raise ValueError(
            "its -wal file cannot be read in this folder;"
            " copy the two to a folder of yours and read the copy"
        )
    if not _has_content(f"{path}-journal"):
        return uri + "?mode=ro&immutable=1"
    with contextlib.suppress(sqlite3.Error):
        with contextlib.closing(sqlite3.connect(uri + "?mode=rw", uri=True)) as database:
            database.execute("PRAGMA application_id")  # undoes the commit
        return uri + "?mode=ro"
    raise ValueError(
        "a crash left a commit half written, and undoing it needs the right to write to the"
        " database and its folder; have its owner run 'wavesweep sweeps' on it, or copy it"
        f" together with {path.name}-journal to a folder of yours and read the copy"
    )


def load(
    path: str | os.PathLike[str] = "results.db", sweep: Sweeps = None, table: Table = "results"
) -> NDArray[np.void]:
    """Returns what `wavesweep export` prints, as a structured array that pandas takes too.

    `sweep` is an id, a list of ids, text such as "1,3,5:7", or "all"; by default the latest. With
    several, or "all", the first column is `sweep_id`. A missing number is NaN, and missing text is empty.
    """
    if table not in ("results", "histograms", "series"):
        raise ValueError(f"the tables are results, histograms and series, not {table!r}")
    resolved = Path(path).resolve(strict=True)
    try:
        uri = _prepare_reading(resolved)
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            names, rows = _read(database, sweep, table)
    except (sqlite3.Error, ValueError) as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
    columns = {name: _column(name, [row[i] for row in rows]) for i, name in enumerate(names)}
    results = np.empty(len(rows), [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        results[name] = column
    return results
