"""Which of a database's sweeps `load` reads. It follows --sweep in cli/shared/selection.c."""

import numbers
import re
from collections.abc import Iterable, Iterator, Sequence

Sweeps = int | str | Iterable[int] | None

_FORMS = "an id, a list of ids, text such as '1,3,5:7', or 'all'"


def _ids_in_text(text: str) -> Iterator[int]:
    listed = re.sub(r"\s*:\s*", ":", text.strip().removeprefix("[").removesuffix("]"))
    for item in listed.replace(",", " ").split():
        if not re.fullmatch(r"[0-9]+(:[0-9]+|:-?[0-9]+:[0-9]+)?", item):
            raise ValueError(f"sweep takes {_FORMS}, not {text!r}")
        parts = [int(part) for part in item.split(":")]
        first, step, last = parts[0], parts[1] if len(parts) == 3 else 1, parts[-1]
        if step == 0 or (last - first) * step < 0:
            raise ValueError(f"the range {item} is empty; a range is first:step:last")
        yield from range(first, last + (1 if step > 0 else -1), step)


def _named_ids(sweep: object) -> Iterator[int]:
    if isinstance(sweep, str):
        yield from _ids_in_text(sweep)
        return
    is_list = isinstance(sweep, Iterable) and getattr(sweep, "ndim", 1) > 0
    for item in sweep if is_list else [sweep]:  # type: ignore[attr-defined]
        number = item.item() if getattr(item, "ndim", None) == 0 else item
        if isinstance(number, str):
            yield from _ids_in_text(number)
        elif isinstance(number, numbers.Real) and number % 1 == 0:
            yield int(float(number))
        else:
            raise ValueError(f"sweep takes {_FORMS}, not {sweep!r}")


def choose(sweep: Sweeps, stored: Sequence[int]) -> tuple[list[int], bool]:
    """Returns the chosen ids, and whether rows name their sweep. `stored` ends with the latest."""
    if sweep is None:
        return [stored[-1]], False
    if isinstance(sweep, str) and sweep.strip().lower() == "all":
        return sorted(stored), True
    known, chosen = set(stored), set()
    for sweep_id in _named_ids(sweep):
        if sweep_id not in known:
            raise ValueError(f"the database has no sweep {sweep_id}, only {sorted(stored)}")
        chosen.add(sweep_id)
    if not chosen:
        raise ValueError(f"no sweep is named; sweep takes {_FORMS}")
    return sorted(chosen), len(chosen) > 1
