"""A hint for a refutation, where a statistic of the library is applied to a family that it was not meant for."""

from collections.abc import Iterator, Mapping

from verify.language import syntax
from verify.spec.claim import Claim

_TURNS = ("peaks", "valleys", "exterior_peaks")
_NEIGHBOURS = ("ascents", "descents", "plateaus", "major_index", *_TURNS)
_PLACES = ("excedances", "fixed_points")
_PATHS = ("dyck_paths", "lattice_paths")
_NO_PERMUTATIONS = (*_PATHS, "stirling_permutations", "multiset_permutations", "words")

_MISFITS = (
    (
        ("peaks", "exterior_peaks"),
        _PATHS,
        "compares steps, not heights: a path's peaks are count(i in 1..len(p)-1 if p[i] > 0 > p[i+1])",
    ),
    (
        ("valleys",),
        _PATHS,
        "compares steps, not heights: a path's valleys are count(i in 1..len(p)-1 if p[i] < 0 < p[i+1])",
    ),
    (_PLACES, _NO_PERMUTATIONS, "compares each entry with its place, which is meant for permutations"),
    (
        ("descents",),
        ("signed_permutations",),
        "leaves out place 0: the descents of type B are count(i in 0..len(p)-1 if p[i] > p[i+1])",
    ),
    (("inversions",), ("signed_permutations",), "counts pairs out of order, which is not the length in type B"),
    (_NEIGHBOURS, ("cyclic_permutations",), "reads the one-line form, not the cycle, which is in cycles_of(p)"),
    (
        (*_NEIGHBOURS, "inversions"),
        ("rooted_trees",),
        "reads the word of parents, and not the tree's edges",
    ),
)


def hint(claim: Claim, statement: int) -> str | None:
    finder, families = _Finder(claim), dict[syntax.Variable, str | None]()
    uses: list[tuple[str, str | None]] = []
    for clause in claim.bindings:
        families[syntax.Variable(clause.name, True)] = finder.family(clause.domain)
        uses += finder.uses(clause, families)
    for statistic, family in (*finder.uses(claim.statements[statement], families), *uses):
        for statistics, misfits, text in _MISFITS:
            if statistic in statistics and family in misfits:
                return f"hint: on {family}, '{statistic}' {text}"
    return None


class _Finder:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self._entered: set[tuple[syntax.Key, tuple[str | None, ...]]] = set()

    def family(self, domain: syntax.Node) -> str | None:
        """The name of the function that gives the domain, perhaps through definitions."""
        for _ in self.claim.definitions:
            if isinstance(domain, syntax.Call):
                domain = self.claim.definition(domain).cases[-1].body
        return domain.name if isinstance(domain, syntax.Apply) else None

    def uses(
        self, node: syntax.Node, families: Mapping[syntax.Variable, str | None]
    ) -> Iterator[tuple[str, str | None]]:
        """Each library function that is applied to a variable, with the family that the variable runs over."""
        if isinstance(node, syntax.Comprehension):
            families = {**families, **{syntax.Variable(c.name): self.family(c.domain) for c in node.clauses}}
        if isinstance(node, syntax.Call):
            passed = tuple(families.get(x) if isinstance(x, syntax.Variable) else None for x in node.arguments)
            if node.library:
                yield from ((node.name, family) for family in passed[:1])
            elif (node.key, passed) not in self._entered:
                self._entered.add((node.key, passed))
                given = {variable: family for variable, family in families.items() if variable.given}
                for case in self.claim.definition(node).cases:
                    own = {syntax.Variable(x): family for x, family in zip(case.parameters, passed, strict=True) if x}
                    yield from self.uses(case, given | own)
        for child in syntax.children(node):
            yield from self.uses(child, families)
