"""What differs between two reports: verdicts, statements, witnesses, and each way's outcome and bounds."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from verify.report import stored
from verify.spec.files import natural_order

BOUNDS = ("order", "max_n", "max_size", "examples")


def changes(old: Path, new: Path) -> list[str]:
    before, after = ({entry["id"]: entry for entry in stored.read(where)["claims"]} for where in (old, new))
    names = sorted(before.keys() | after.keys(), key=natural_order)
    return [f"{name}: {change}" for name in names for change in _of_claim(before.get(name), after.get(name))]


def _of_claim(old: dict[str, Any] | None, new: dict[str, Any] | None) -> Iterator[str]:
    if old is None or new is None:
        yield f"added ({new['verdict']})" if new else f"removed (was {old and old['verdict']})"
        return
    if old.get("digest") != new.get("digest"):
        yield "the statement changed"
    if old["verdict"] != new["verdict"]:
        yield f"verdict {old['verdict']} -> {new['verdict']}"
    elif old.get("witness") != new.get("witness"):
        places = (
            ", ".join(f"{x} = {value}" for x, value in (each.get("witness") or {}).get("at", {}).items())
            for each in (old, new)
        )
        yield "witness {} -> {}".format(*places)
    for way in dict.fromkeys([*old["ways"], *new["ways"]]):
        first, second = old["ways"].get(way, {}), new["ways"].get(way, {})
        if first.get("outcome") != second.get("outcome"):
            yield f"{way} {first.get('outcome')} -> {second.get('outcome')}"
            continue
        yield from (
            f"{way} {key} {first.get(key)} -> {second.get(key)}" for key in BOUNDS if first.get(key) != second.get(key)
        )
