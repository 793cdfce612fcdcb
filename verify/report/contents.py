"""A run's results together with their claims and files, under names that do not depend on where the run took place."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any

from verify.audit.engine import Options
from verify.audit.result import Result
from verify.errors import ClaimError
from verify.language import syntax
from verify.language.layout import Box, applied, binding, laid_out, row, sign
from verify.report import displays, stored, text
from verify.spec import files, meaning
from verify.spec.claim import Claim
from verify.spec.limits import WAYS
from verify.spec.load import files_of, load
from verify.spec.manuscript import paper
from verify.spec.manuscript.excerpt import Excerpt, stand_in
from verify.spec.statement import statement_of
from verify.version import __version__

LIBRARIES = ("hypothesis", "lark", "mpmath", "numpy", "python-flint", "ruamel.yaml", "sympy", "z3-solver")


@dataclass(eq=False)
class Entry:
    result: Result
    claim: Claim | None
    hashes: dict[str, str]
    certificate_name: str | None
    anchor: str = ""
    corrects: "Entry | None" = None
    premises: tuple["Entry", ...] = ()
    corrections: tuple["Entry", ...] = ()

    @property
    def finding(self) -> str:
        return text.finding(self.result)

    @property
    def note(self) -> str:
        return self.claim.note if self.claim else ""

    @cached_property
    def statement(self) -> list[tuple[str, list[Box]]]:
        """What was really checked, typeset from the syntax tree, under the headings Grammar, Let, For and Claim."""
        if (claim := self.claim) is None or claim.needs:
            return []
        roots = (*claim.statements, *claim.bindings)
        lines = []
        for name in meaning.used_grammars(claim, *roots):
            rules = [
                (meaning.rule_head(x, case), case.body)
                for x, rule in claim.grammars[name].items()
                for case in rule.cases
            ]
            lines.append(
                (f"Grammar {name}".strip(), [row(laid_out(head), sign("→"), laid_out(body)) for head, body in rules])
            )
        library = {key: definition for key, definition in statement_of(claim).definitions.items() if key[2]}
        for heading, definitions in (
            ("Let", meaning.used_definitions(claim, *roots)),
            ("Library", list(library.values())),
        ):
            lines.append(
                (heading, [_case(definition, case) for definition in definitions for case in _some(definition.cases)])
            )
        lines += [
            ("For", [binding(clause) for clause in claim.bindings]),
            ("Claim", [laid_out(x) for x in claim.statements]),
        ]
        return [line for line in lines if line[1]]

    @property
    def pasted(self) -> list[str]:
        """The TeX that the statements were read from."""
        return list(dict.fromkeys(filter(None, self.claim.pasted if self.claim else ())))


def _some(cases: Sequence[syntax.Case]) -> list[syntax.Case | None]:
    return [*cases] if len(cases) <= 12 else [*cases[:8], None, cases[-1]]


def _case(definition: syntax.Definition, case: syntax.Case | None) -> Box:
    if case is None:
        return Box("word", "and so on, as in the claim's file")
    where = [Box("word", "if"), laid_out(case.condition)] if case.condition else []
    return row(applied(Box("name", definition.name), case.patterns), sign(":="), laid_out(case.body), *where)


class Contents:
    def __init__(self, results: Sequence[Result], root: Path | None = None) -> None:
        """`root` is the folder that becomes `claims/`. By default it is the nearest that holds every file."""
        by_path = {Path(result.path).resolve(): result for result in results}
        self._paths = list(by_path)
        self._anchors = [_anchor(path, result.id) for path, result in by_path.items()]
        self.sources: dict[Path, bytes] = {}
        self._claims: dict[Path, Claim | None] = {}
        self._files: dict[Path, list[Path]] = {}
        self.excerpts: dict[Path, list[Excerpt]] = {}
        self._gather(self._paths)
        # A manuscript is never copied. In its place stand the displays and macros that the claims used.
        self.sources |= {path: stand_in(excerpts).encode() for path, excerpts in self.excerpts.items()}
        self.root = root or _common_folder([*self._anchors, *(path.parent for path in self.sources)])
        self.entries = [self._entry(result, path) for path, result in by_path.items()]
        self._link(dict(zip(by_path, self.entries, strict=True)))
        audited = {_anchor(Path(result.path).absolute(), result.id).resolve() for result in results}
        self.outside = sorted(path for path in self.sources.keys() - self.excerpts if audited.isdisjoint(path.parents))

    def _gather(self, paths: list[Path]) -> None:
        """Read the claims, with their includes, data, premises and the claims that they correct."""
        pending = list(paths)
        while pending:
            if (path := pending.pop().resolve()) not in self._claims:
                try:
                    claim = self._claims[path] = load(path)
                    pending += [*claim.premises, *filter(None, [claim.corrects])]
                    read, excerpt = list(claim.files), claim.manuscript
                except ClaimError:
                    self._claims[path] = None
                    read, excerpt = files_of(path)
                self.sources |= {each: each.read_bytes() for each in read if each not in self.sources}
                self._files[path] = read
                if excerpt:
                    read.append(excerpt.path.resolve())
                    self.excerpts.setdefault(read[-1], []).append(excerpt)

    def name_of(self, path: Path) -> str:
        return f"{files.COPIES}/{path.relative_to(self.root).as_posix()}".removesuffix("/.")

    @property
    def copies(self) -> list[str]:
        return sorted(map(self.name_of, self.sources), key=files.natural_order)

    def _entry(self, result: Result, path: Path) -> Entry:
        claim = self._claims[path]
        if result.digest and result.digest != (claim and meaning.digest(claim)):
            raise ClaimError(f"{result.path} changed while it was being checked", fix="run the report again")
        before, after = os.path.join(os.path.dirname(result.path), ""), self.name_of(path.parent) + "/"

        def moved(message: str) -> str:
            return re.sub(rf"(?:^|(?<=: )){re.escape(before)}(?=[^\n:]+(?::\d+)+: )", lambda _: after, message)

        ways = {way: replace(outcome, detail=moved(outcome.detail)) for way, outcome in result.ways.items()}
        result = replace(result, path=self.name_of(path), message=moved(result.message), ways=ways)
        result = replace(result, warnings=tuple(map(moved, result.warnings)))
        if not fits(result.id, result.path):
            # The claim was found through a link with another name.
            result = replace(result, id=path.relative_to(self.root).with_suffix("").as_posix())
        hashes = {self.name_of(each): stored.sha256(self.sources[each]) for each in self._files[path]}
        return Entry(result, claim if result.digest else None, hashes, None)

    def _link(self, by_path: dict[Path, Entry]) -> None:
        for entry, anchor in zip(self.entries, stored.anchors(result.id for result in self.results), strict=True):
            entry.anchor = anchor
            certified = entry.result.certificate or entry.result.witness_certificate
            entry.certificate_name = f"certificates/{entry.anchor}.json" if certified else None
            if claim := entry.claim:
                entry.premises = tuple(by_path[path.resolve()] for path in claim.premises if path.resolve() in by_path)
                if claim.corrects and (corrected := by_path.get(claim.corrects.resolve())):
                    entry.corrects, corrected.corrections = corrected, (*corrected.corrections, entry)

    def _command(self, options: Options) -> str:
        """To be run in the report's folder. A whole folder is named only if it holds no other claim."""
        named: dict[str, None] = {}
        for anchor in dict.fromkeys(self._anchors):
            own = [path for path, each in zip(self._paths, self._anchors, strict=True) if each == anchor]
            whole = {path for path in self.sources if path.is_relative_to(anchor) and files.is_claim_file(path)} == set(
                own
            )
            named |= dict.fromkeys(map(self.name_of, [anchor] if whole else own))
        flags = [
            word for key, value in sorted(options.limits.items()) for word in ("--" + key.replace("_", "-"), f"{value}")
        ]
        ways = [word for way in options.ways for word in ("--way", way)] * (set(options.ways) != set(WAYS))
        return shlex.join(["verify", "report", *named, *flags, *ways, "--out", "again"])

    @cached_property
    def in_order(self) -> list[Entry]:
        """By folder, and then as in the paper: by `position`, or else by the numbers in `source` or in the id."""

        def place(entry: Entry) -> Any:
            result = entry.result
            numbers = re.search(r"\d+(?:\.\d+)+", f"{result.source} {result.id}")
            position = (entry.claim and entry.claim.position) or (numbers.group() if numbers else "")
            return (
                result.id.rpartition("/")[0],
                not position,
                files.natural_order(position),
                files.natural_order(result.id),
            )

        return sorted(self.entries, key=place)

    @property
    def results(self) -> list[Result]:
        return [entry.result for entry in self.entries]

    def about(self, options: Options) -> dict[str, Any]:
        limits = asdict(options.limits_for(None))
        return {
            "format": stored.FORMAT,
            "product": {"name": "verify", "version": __version__},
            "libraries": {name: version(name) for name in LIBRARIES},
            "seed": limits.pop("seed"),
            "limits": limits,
            "ways": list(options.ways),
            "command": self._command(options),
            "counts": text.counts(self.results),
            **({"manuscripts": self._manuscripts()} if self.excerpts else {}),
        }

    def _manuscripts(self) -> list[dict[str, Any]]:
        """Only the whole manuscript tells this, so replay takes it from report.json."""
        results = dict(zip(self._paths, self.results, strict=True))
        return [displays.account(paper.read(path), results) for path in self.excerpts]

    def as_json(self, written: dict[str, bytes]) -> dict[str, Any]:
        claims = []
        for entry in self.entries:
            own = dict(entry.claim.limits) if entry.claim else {}
            data = {
                **entry.result.to_json(),
                "sha256": entry.hashes,
                "limits": own,
                "certificate": entry.certificate_name,
            }
            claims.append({**data, "seal": stored.seal(data)})
        return {
            "files": {name: stored.sha256(written[name]) for name in sorted(written)},
            "claims": claims,
        }


def _anchor(path: Path, name: str) -> Path:
    """The folder that the id is relative to."""
    depth = name.count("/")
    return (
        path.parents[depth]
        if depth < len(path.parents) and path.with_suffix("").as_posix().endswith("/" + name)
        else path.parent
    )


def _common_folder(folders: Sequence[Path]) -> Path:
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:
        raise ClaimError("the files of one report must lie on one drive") from None


def fits(name: str, copy: str) -> bool:
    """Whether a claim with this id can have its copy at this path in a report.

    An id is the end of the path, less the extension. Where two would be equal, each is the path as it was typed.
    """
    path, parts = PurePosixPath(copy), [part for part in PurePosixPath(name).parts if part != ".."]
    if not parts or path.parts[:1] != (files.COPIES,):
        return False
    typed = all(a == b for a, b in zip(reversed(parts), reversed(path.parts[1:]), strict=False))
    return typed or list(path.with_suffix("").parts[1:][-len(parts) :]) == parts
