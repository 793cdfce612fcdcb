"""Writes the claim files of a manuscript, and `.imported.json`, which tells a later import what this one wrote."""

import json
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from verify.errors import ClaimError
from verify.importing.drafts import Importer
from verify.importing.entries import Entries, as_yaml, merged
from verify.importing.formulas import Draft
from verify.importing.hints import hint
from verify.importing.symbols import head_text
from verify.report import journal, stored
from verify.spec import document, files
from verify.spec.declarations import Declarations
from verify.spec.load import declarations_in
from verify.spec.manuscript import paper

FORMAT = 1
RECORD = ".imported.json"
SYMBOLS = "_symbols.yaml"
_ADVICE = (
    "# Shared by the claims in this folder. Give each symbol under 'undefined' a line under 'define', such as\n"
    "#   A(n, x): sum(x^descents(p) for p in permutations(n))\n"
    "# Importing again keeps your edits, here and in the claims.\n"
)


@dataclass
class Imported:
    displays: list[dict[str, Any]] = field(default_factory=list)
    undefined: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def _recorded(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] != FORMAT:
            raise ClaimError(f"{folder / RECORD} has format {record['format']}", fix="upgrade verify")
        entries = {
            name: {key: str(each[key]) for key in ("label", "tex", "text")} for name, each in record["files"].items()
        }
        return {"manuscript": str(record["manuscript"]), "files": entries}
    except FileNotFoundError:
        return {"files": {}}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ClaimError(
            f"{folder / RECORD} is damaged", fix="remove it; the files that are there then stay as they are"
        ) from None


def _slug(text: str) -> str:
    return "-".join(re.findall(r"[A-Za-z0-9]+(?:\.[0-9]+)*", text))[:60].strip("-.")


def _names(drafts: Sequence[Draft], recorded: Mapping[str, Mapping[str, str]]) -> list[str]:
    """A display keeps its file while its label stays. Without one it is known by its TeX, even after a small change."""
    free = {name: each for name, each in recorded.items() if name != SYMBOLS}
    names = [""] * len(drafts)
    for test in ("both", "label", "tex", "close"):
        for at, display in ((at, draft.display) for at, draft in enumerate(drafts) if not names[at]):
            unlabelled = [each["tex"] for each in free.values() if not each["label"]]
            texts = get_close_matches(display.tex, unlabelled, 1, 0.8) if test == "close" else [display.tex]
            for name, each in free.items():
                labelled, alike = each["label"] in display.labels, each["tex"] in texts
                if {"both": labelled and alike, "label": labelled}.get(test, alike):
                    names[at] = name
                    del free[name]
                    break
    taken = {name.lower() for name in recorded}
    for at, display in ((at, draft.display) for at, draft in enumerate(drafts) if not names[at]):
        own = _slug(display.label or "")
        stem, number = own or _slug(display.section).lower()[:24].strip("-.") or "display", 1
        while (name := f"{stem}{f'-{number}' * (number > 1 or not own)}.yaml").lower() in taken:
            number += 1
        names[at] = name
        taken.add(name.lower())
    return names


def _claim_text(draft: Draft, position: int, manuscript: str) -> str:
    display = draft.display
    source = ", ".join(filter(None, (display.section, display.label or f"line {display.line}")))
    about: Entries = {"source": source, "position": str(position), "imported": draft.place}
    about |= {"manuscript": manuscript} if draft.alone else {"include": "_symbols"}
    return as_yaml(about | draft.keys)


def _symbols_text(importer: Importer, manuscript: str, undefined: Mapping[str, str]) -> str:
    entries: Entries = {"manuscript": manuscript}
    entries |= {"letters": ", ".join(importer.letters)} if importer.letters else {}
    entries |= {"undefined": dict(undefined)} if undefined else {}
    define = {key: text for each in importer.definitions.found.values() for key, text in each.entries.items()}
    return _ADVICE + as_yaml(entries | {"define": define})


def _undefined(importer: Importer, shared: Declarations) -> dict[str, str]:
    found: dict[tuple[str, int], tuple[str, str]] = {}
    for draft in importer.drafts:
        for name, lists in draft.needs.items():
            for parameters in sorted(lists) or [()]:
                (symbol,) = importer.wanted({name: {parameters}})
                if not shared.declares(symbol) and (name, len(parameters)) not in found:
                    found[name, len(parameters)] = head_text(name, parameters), hint(name, draft, importer.paper)
    return dict(found.values())


def _read(path: Path) -> str | None:
    return files.decode(files.read_bytes(path), str(path)) if path.exists() else None


def write(path: Path, folder: Path) -> Imported:
    importer = Importer(paper.read(path))
    if not importer.drafts:
        raise ClaimError(f"{path} has no displayed formula", fix="name the paper's main file")
    if folder.exists() and not folder.is_dir():
        raise ClaimError(f"{folder} is not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    with journal.held(folder):
        return _update(importer, folder)


def _update(importer: Importer, folder: Path) -> Imported:
    manuscript = Path(os.path.relpath(importer.paper.path.resolve(), folder.resolve())).as_posix()
    record = _recorded(folder)
    if record.get("manuscript", manuscript) != manuscript and (folder / record["manuscript"]).exists():
        raise ClaimError(
            f"{folder} holds the claims of {record['manuscript']}", fix="give each manuscript its own --out"
        )
    recorded = record["files"]
    drafts = [draft for draft in importer.drafts if draft.keys]
    names = dict(zip(map(id, drafts), _names(drafts, recorded), strict=True))
    shared = declarations_in(folder / SYMBOLS)
    done = Imported(undefined=_undefined(importer, shared))
    done.remarks += [f"the input '{name}' was not found" for name in importer.paper.missing]
    texts = {SYMBOLS: {"label": "", "tex": "", "text": _symbols_text(importer, manuscript, done.undefined)}}
    for position, draft in enumerate(importer.drafts, 1):
        display = draft.display
        entry: dict[str, Any] = {
            "label": display.label,
            "file": _shown(display.file, importer.paper.path),
            "line": display.line,
        }
        entry |= {"section": display.section, "status": draft.status}
        if name := names.get(id(draft)):
            texts[name] = {
                "label": display.label or "",
                "tex": display.tex,
                "text": _claim_text(draft, position, manuscript),
            }
            own = declarations_in(folder / name) if draft.needs and (folder / name).exists() else shared
            needs = list({x: None for symbol, x in importer.wanted(draft.needs).items() if not own.declares(symbol)})
            entry |= {"status": "needs", "needs": needs} if needs else {"status": "claim"}
            entry |= {"path": (folder / name).as_posix()} | (
                {"guessed": draft.keys["guessed"]} if "guessed" in draft.keys else {}
            )
        done.displays.append(entry | ({"reason": draft.reason} if draft.status == "unread" else {}))
    written, stale = _changes(folder, recorded, texts, done.remarks)
    written[RECORD] = stored.encoded({"format": FORMAT, "manuscript": manuscript, "files": texts})
    journal.change(folder, written, stale)
    return done


def _shown(file: Path, main: Path) -> str:
    return Path(os.path.relpath(file, main.parent)).as_posix()


def _changes(
    folder: Path, recorded: Mapping[str, dict[str, str]], texts: dict[str, dict[str, str]], remarks: list[str]
) -> tuple[dict[str, bytes], dict[str, str]]:
    """The files to write, and those to remove. `texts` gains the record of each file that is kept for its edits."""
    written, stale = {}, {}
    for name in {**recorded, **texts}:
        path, old = stored.inside(folder, name), recorded.get(name, {}).get("text", "")
        text = _read(path)
        if name not in texts:
            if text == old:
                stale[name] = stored.sha256(path.read_bytes())
                remarks.append(f"removed {path}: its display is gone, or is no claim any more")
            elif text is not None:
                texts[name] = recorded[name]
                remarks.append(f"kept your {path}, though its display is gone, or is no claim any more")
        elif text is not None and not old and name != SYMBOLS:
            remarks.append(f"kept your {path}")
        elif (
            new := texts[name]["text"] if text is None else merged(text, old, texts[name]["text"], str(path))
        ) != text:
            document.read(new, str(path))
            written[name] = new.encode()
    return written, stale


def summary(done: Imported, folder: Path) -> list[str]:
    lines = [
        f"not read: {each['file']}:{each['line']}{f' ({label})' if (label := each['label']) else ''}: {each['reason']}"
        for each in done.displays
        if each["status"] == "unread"
    ]
    lines += done.remarks + [f"to define: {head}: {hint}" for head, hint in done.undefined.items()]
    count = Counter(each["status"] for each in done.displays)
    lines.append(
        f"{len(done.displays)} displays: {count['claim']} ready to check, {count['needs']} waiting for symbols, "
        f"{count['definition']} read as definitions, {count['unread']} not read"
    )
    first = f"define the symbols in {folder / SYMBOLS}, and " * bool(done.undefined)
    return [*lines, f"Next, {first}run: verify check {folder}"]
