"""Compares sweeps with their checksums, as coordinator/store/checks/integrity.c and checksum.c do.

Python has no SipHash with a key of one's choice, so it is computed here, a column at a time.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT_WITH_CHECKSUMS = 6

Words = NDArray[np.uint64]
Rows = Sequence[tuple[Any, ...]]

_KIND_NAME, _KIND_LINE = 0, 5
_KINDS = {int: 1, float: 2, str: 3, bytes: 4}  # SQLite's type codes
_INITIAL_STATE = np.frombuffer(b"somepseudorandomlygeneratedbytes", ">u8").astype(np.uint64)
_VALUES_AT_ONCE = 65536


def _rotated(words: Words, bits: int) -> Words:
    return words << np.uint64(bits) | words >> np.uint64(64 - bits)


def _mix(v: list[Words], rounds: int) -> None:
    for _ in range(rounds):
        for a, b, c, d, b_bits, d_bits in ((0, 1, 2, 3, 13, 16), (2, 1, 0, 3, 17, 21)):
            v[a], v[c] = v[a] + v[b], v[c] + v[d]
            v[b], v[d] = _rotated(v[b], b_bits) ^ v[a], _rotated(v[d], d_bits) ^ v[c]
            v[a] = _rotated(v[a], 32)


def _siphash(previous: Words, kind: int, messages: bytes) -> Words:
    """Returns the SipHash-2-4 for each of `previous`, of equally long messages in a row."""
    length = len(messages) // len(previous)
    padded = np.zeros((len(previous), length // 8 * 8 + 8), np.uint8)
    padded[:, :length] = np.frombuffer(messages, np.uint8).reshape(len(previous), length)
    padded[:, -1] = length % 256
    key = (previous, np.full_like(previous, kind))
    v = [key[i % 2] ^ initial for i, initial in enumerate(_INITIAL_STATE)]
    for word in padded.view("<u8").T:
        v[3] = v[3] ^ word
        _mix(v, 2)
        v[0] = v[0] ^ word
    v[2] = v[2] ^ np.uint64(0xFF)
    _mix(v, 4)
    hashes: Words = v[0] ^ v[1] ^ v[2] ^ v[3]
    return hashes


def _hashes_of_bytes(previous: Words, kind: int, messages: Sequence[bytes]) -> Words:
    lengths = np.array([len(message) for message in messages])
    hashes = np.empty_like(previous)
    for length in np.unique(lengths):
        chosen = np.flatnonzero(lengths == length).tolist()
        hashes[chosen] = _siphash(previous[chosen], kind, b"".join(messages[i] for i in chosen))
    return hashes


def _checksums_of_rows(names: Sequence[str], rows: Rows) -> Words:
    keys = _hashes_of_bytes(
        np.zeros(len(names), np.uint64), _KIND_NAME, [n.encode() for n in names]
    )
    values = np.array(rows, object).ravel()
    indices = defaultdict(list)
    for index, value in enumerate(values):
        indices[type(value)].append(index)
    terms = np.zeros(len(values), np.uint64)
    for value_type in _KINDS.keys() & indices.keys():
        chosen, kind = np.array(indices[value_type]), _KINDS[value_type]
        previous = keys[chosen % len(names)]
        if value_type in (int, float):
            numbers = values[chosen].astype("<i8" if value_type is int else "<f8")
            terms[chosen] = _siphash(previous, kind, numbers.tobytes())
        else:
            messages = [value.encode() if value_type is str else value for value in values[chosen]]
            terms[chosen] = _hashes_of_bytes(previous, kind, messages)
    is_summed = [name != "_checksum" for name in names]
    sums: Words = terms.reshape(len(rows), -1)[:, is_summed].sum(axis=1, dtype=np.uint64)
    return sums


def _batches(cursor: sqlite3.Cursor) -> Iterator[tuple[list[str], Rows]]:
    names = [column[0] for column in cursor.description]
    while rows := cursor.fetchmany(_VALUES_AT_ONCE // len(names) + 1):
        yield names, rows


def _sums_of_lines(database: sqlite3.Connection, queries: Sequence[str]) -> dict[Any, int]:
    """The first two columns of a query say what a line belongs to, and the others are the line."""
    sums: dict[Any, int] = defaultdict(int)
    for query in queries:
        for names, rows in _batches(database.execute(query)):
            checksums = _checksums_of_rows(names[2:], [row[2:] for row in rows])
            for row, line in zip(rows, _siphash(checksums, _KIND_LINE, b"").tolist(), strict=True):
                sums[row[:2]] += line
    return sums


def _equal(stored: object, checksum: int) -> bool:
    return isinstance(stored, int) and (stored - checksum) % 2**64 == 0


def _damage_of_sweeps(database: sqlite3.Connection, ids: str) -> Iterator[str]:
    lines = (
        f"SELECT sweep_id, 0, * FROM sweep_columns WHERE sweep_id IN ({ids}) UNION ALL"
        f" SELECT sweep_id, 0, *, NULL FROM time_series_columns WHERE sweep_id IN ({ids}) UNION ALL"
        f" SELECT id, 0, id, point_count, NULL, NULL FROM sweeps WHERE id IN ({ids})"
    )
    sums = _sums_of_lines(database, [lines])
    for sweep_id, checksum, lacks_rows in database.execute(
        "SELECT id, checksum, point_count > (SELECT count(*) FROM outcomes WHERE sweep_id = sweeps.id)"
        f" FROM sweeps WHERE id IN ({ids})"
    ):
        if not _equal(checksum, sums[sweep_id, 0]):
            yield f"sweep {sweep_id}: its list of columns is damaged"
        elif lacks_rows:
            yield f"sweep {sweep_id}: a row is missing"


def _damage_of_rows(database: sqlite3.Connection, ids: str) -> Iterator[str]:
    # A suspect row is not to be trusted anyway, and its checksum is from before it became so.
    query = f"SELECT * FROM outcomes WHERE sweep_id IN ({ids}) AND stop_reason IS NOT 'suspect'"
    for names, rows in _batches(database.execute(query)):
        stored = names.index("_checksum")
        for row, checksum in zip(rows, _checksums_of_rows(names, rows).tolist(), strict=True):
            if not _equal(row[stored], checksum):
                yield f"sweep {row[0]}: a row differs from its checksum"


def _damage_of_details(database: sqlite3.Connection, ids: str) -> Iterator[str]:
    tables = ("histograms", "time_series")
    sums = _sums_of_lines(
        database, [f"SELECT * FROM {t} WHERE sweep_id IN ({ids})" for t in tables]
    )
    for sweep_id, position, checksum in database.execute(
        "SELECT sweep_id, position, _details_checksum FROM outcomes"
        f" WHERE sweep_id IN ({ids}) AND stop_reason NOT IN ('incomplete', 'suspect')"
    ):
        if not _equal(checksum, sums[sweep_id, position]):
            yield f"sweep {sweep_id}: histograms or series differ from their checksum"


def require_sound(database: sqlite3.Connection, sweeps: Sequence[int], with_details: bool) -> None:
    """Raises ValueError, saying what to do, if one of the sweeps is damaged."""
    ids = ", ".join(map(str, sweeps))
    for find in [_damage_of_sweeps, _damage_of_rows, *[_damage_of_details] * with_details]:
        for damage in find(database, ids):
            raise ValueError(
                f"the database is damaged: {damage};"
                " run 'wavesweep verify --repair' on it, and then that sweep again"
            )
