"""The joint distribution of a summand's statistics, size by size.

Each statistic gets a letter as its marker, and a site that adds 2 to it has the square of that for its weight. For
descents the permutations of 3 then weigh 1 + 4u + u^2 in all, which says that 4 of them have the value 1. A statistic
that does not add up whole numbers has a marker for each value that a site may contribute.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import count, islice, product
from math import prod
from typing import NamedTuple

from verify.algebra import rational
from verify.algebra.radical import Radical, size
from verify.algebra.rational import Rational, Scalar
from verify.decomposition.assemblies import Assemblies, of_pieces
from verify.decomposition.failures import cannot_fail
from verify.decomposition.probes import Look, Spelling, reads_arcs
from verify.decomposition.summands import NoDecomposition, Parts, Statistic, Summand
from verify.decomposition.words import Site, Words, dot
from verify.errors import OutOfReach
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import Value, as_exact, as_integer, as_truth, elements
from verify.objects import shapes
from verify.spec.claim import Claim

MOST_TERMS = 2_500
MOST_WINDOWS = 1_000

Kinds = Mapping[tuple[Value, ...], Scalar]
"""For the values of the named statistics, the total direct weight of the objects that have them."""


def spare_letters(claim: Claim) -> Iterator[str]:
    return (name for at in count(1) if (name := f"u{at}") not in claim.letters)


def binding(scope: Scope, values: Mapping[str, Value]) -> Scope:
    return scope.calling({**scope.local, **values})


def length_of(shape: shapes.Decomposition | None, n: int) -> int:
    return n * (shape.copies if isinstance(shape, shapes.Peaked) else 2 if isinstance(shape, shapes.Excursions) else 1)


class Beginning(NamedTuple):
    """A statistic's first sites, which do not look at the end of an object, and so are the same in all longer ones."""

    inputs: Hashable
    """The first index, and the values on which the term depends."""
    length: int
    sites: Sequence[tuple[int, Site]]


class Distribution:
    def __init__(self, evaluator: Evaluator, summand: Summand) -> None:
        self.evaluator, self.summand, self.member = evaluator, summand, summand.member
        self._whole = syntax.SetOf(tuple(each.node for each in summand.statistics))
        self._of_pieces: list[Statistic] = []
        self._of_sites: dict[Statistic, tuple[syntax.Node, dict[syntax.Node, str]]] = {}
        """The term with variables for its probes, and those."""
        for statistic in summand.statistics:
            if statistic.clause and self.member.piece(statistic.clause):
                self._of_pieces.append(statistic)
            else:
                probes = Parts(self.member, self.member.is_probe)
                self._of_sites[statistic] = probes.without(statistic.term), probes.names
        self._piece = self._within_pieces()
        arcs = any(reads_arcs(self.member, probe) for _, probes in self._of_sites.values() for probe in probes)
        cyclic = self.member.shape == shapes.Peaked(has_cycles=True) and (arcs or bool(self._piece))
        self._by_arcs = cyclic or isinstance(self.member.shape, shapes.OneCycle)
        self._words, self._assemblies = Words(evaluator), Assemblies(evaluator)
        self._markers: dict[tuple[Statistic, Scalar], str] = {}
        self._spare = spare_letters(evaluator.claim)
        self._ring = list(islice(spare_letters(evaluator.claim), len(summand.named)))
        """Most statistics need one marker, and markers that share a ring are multiplied faster."""
        self._kinds: dict[Hashable, Kinds] = {}
        self._sites: dict[Hashable, Site] = {}
        self._beginnings: dict[Statistic, Beginning] = {}
        self._pieces: dict[Hashable, Scalar] = {}
        self._interned = cache(lambda places, weights: Site(places, dict(weights)))

    def _within_pieces(self) -> "Distribution | None":
        """That of the statistics of one piece, from which the terms for the pieces are made."""
        clauses = [each.clause for each in self._of_pieces if each.clause]
        if not clauses or (piece := self.member.piece(clauses[0])) is None:
            return None
        terms = [each.term for each in self._of_pieces]
        if len({clause.name for clause in clauses}) > 1 or any(self.member.variable in term.free for term in terms):
            raise NoDecomposition("a statistic is not local: what it counts in one piece depends on the others")
        return Distribution(self.evaluator, Summand.of(piece, terms))

    def _inputs(self, node: syntax.Node, scope: Scope) -> tuple[tuple[type, Value], ...]:
        return tuple([(type(value), value) for value in scope.inputs(self.evaluator.claim, node)])

    def setting(self, n: int, scope: Scope) -> Scope:
        """The scope of the summand, at this size."""
        local = {name: value for name, value in scope.local.items() if name != self.member.variable.name}
        return scope.calling({**local, self.member.length.name: length_of(self.member.shape, n)})

    def kinds(self, n: int, scope: Scope) -> Kinds:
        """The scope is a `setting`."""
        if (key := (n, self._inputs(self._whole, scope))) not in self._kinds:
            total = self._total(n, scope)
            if type(total) is Radical:
                raise NoDecomposition("a weight holds a square root")
            if size(total) > MOST_TERMS:
                raise OutOfReach(f"a distribution has more than {MOST_TERMS} terms")
            kinds: dict[tuple[Value, ...], Scalar] = {}
            for exponents, weight in self._by_markers(total, list(self._markers.values())):
                values = tuple(self._value(each, exponents) for each in self.summand.named.values())
                kinds[values] = kinds[values] + weight if values in kinds else weight
            self._kinds[key] = dict.fromkeys(self._occurring(n, scope), 0) | kinds
        return self._kinds[key]

    @cached_property
    def _without_cancelling(self) -> "Distribution | None":
        """None if no kind can weigh 0, or if no harm comes of passing one over."""
        summand = self.summand
        if not any(each.may_cancel for each in summand.direct) or all(map(cannot_fail, summand.outer)):
            return None
        return Distribution(
            self.evaluator, replace(summand, direct=tuple(x for x in summand.direct if x.kind == "all"))
        )

    def _occurring(self, n: int, scope: Scope) -> Iterable[tuple[Value, ...]]:
        """The summand must be defined on a kind even if its objects weigh 0 in all, as they may with (-1)^descents."""
        if self._without_cancelling is None:
            return ()
        return self._without_cancelling.kinds(n, scope) if self.summand.named else [()]

    def _by_markers(self, total: Scalar, markers: Sequence[str]) -> Iterator[tuple[dict[str, int], Scalar]]:
        if not markers or type(total) is not Rational:
            yield from [({}, total)] * (total != 0)
            return
        self.evaluator.spend(size(total))
        if total.bottom.is_one() and total.letters().issubset(markers):
            yield from total.monomials()
            return
        top, bottom = total.by_powers(markers[0])
        for exponent, part in sorted(top.items()):
            for rest, weight in self._by_markers(rational.divide(part, bottom[0]), markers[1:]):
                yield {markers[0]: exponent, **rest} if exponent else rest, weight

    def _value(self, statistic: Statistic, exponents: Mapping[str, int]) -> Value:
        marked = self._markers.items()
        terms = [(value, exponents[name]) for (own, value), name in marked if own is statistic and name in exponents]
        if statistic.kind in ("all", "any"):
            return bool(terms) == (statistic.kind == "any")
        if statistic.kind == "sum":
            return rational.tidy(sum(value * times for value, times in terms))
        return rational.tidy(prod(rational.power(value, times) for value, times in terms))

    def _weight(self, statistic: Statistic, term: Value) -> Scalar:
        """Of a site that contributes this term."""
        if statistic.kind in ("all", "any"):
            if as_truth(term) == (statistic.kind == "all"):
                return 1
            return 0 if statistic.direct else self._marker(statistic, 1)
        if isinstance(statistic.direct, syntax.Binary):
            return rational.power(as_exact(self.evaluator.value(statistic.direct.left, Scope())), as_integer(term))
        if statistic.kind == "prod":
            return (
                as_exact(term) if statistic.direct or as_exact(term) == 1 else self._marker(statistic, as_exact(term))
            )
        if type(term) is int:
            return rational.power(self._marker(statistic, -1 if term < 0 else 1), abs(term))
        return self._marker(statistic, as_exact(term))

    def _marker(self, statistic: Statistic, value: Scalar) -> Scalar:
        if (statistic, value) not in self._markers:
            self._markers[statistic, value] = next(self._spare)
        return rational.letter(self._markers[statistic, value], self._ring)

    def _total(self, n: int, scope: Scope) -> Scalar:
        shape, length = self.member.shape, length_of(self.member.shape, n)
        spelling = Spelling(self.evaluator, self.member, length, self._by_arcs)
        every = [site for statistic in self._of_sites for site in self._placed(statistic, spelling, scope)]
        factor = prod(site.weights[()] for _, site in every if not site.places)
        sites = [(last, site) for last, site in every if site.places]
        match shape:
            case None:
                return 1
            case shapes.Branching():
                return factor * self._assemblies.trees(shape, n, sites)
            case shapes.Blocks(_, int(k)):
                return of_pieces(self.evaluator, k * n, lambda m: self._of_piece(m, scope) if m == k else 0, True)
            case shapes.Blocks() | shapes.Parts():
                return of_pieces(self.evaluator, n, lambda m: self._of_piece(m, scope), shape != shapes.Parts())
            case shapes.OneCycle():
                return factor * self._assemblies.cycles(n, sites)(n) * self._of_piece(n, scope)
            case shapes.Peaked() if self._by_arcs:
                arcs = self._assemblies.cycles(n, sites)
                return factor * of_pieces(self.evaluator, n, lambda m: arcs(m) * self._of_piece(m, scope), True)
            case shapes.Peaked():
                return factor * self._words.by_order(shape, length, sites, spelling.records)
        return factor * self._words.by_value(shape, length, sites)

    def _of_piece(self, m: int, scope: Scope) -> Scalar:
        """The total weight of the pieces on m given elements."""
        if (piece := self._piece) is None:
            return prod(range(1, m + 1)) if self.member.shape == shapes.Blocks(lists=True) else 1
        inner = piece.setting(m, scope)
        if (key := (m, self._inputs(self._whole, scope))) not in self._pieces:
            pairs = []
            for values, times in piece.kinds(m, inner).items():
                here = binding(inner, dict(zip(piece.summand.named, values, strict=True)))
                terms = (self.evaluator.value(term, here) for term in piece.summand.outer)
                pairs.append((prod(map(self._weight, self._of_pieces, terms)), times))
            self._pieces[key] = dot(self.evaluator, pairs)
        return self._pieces[key]

    def _placed(self, statistic: Statistic, spelling: Spelling, scope: Scope) -> list[tuple[int, Site]]:
        """Each of the statistic's sites, with its last place."""
        if (clause := statistic.clause) is None:
            return [self._place(statistic, spelling, scope)]
        if type(domain := self.evaluator.value(clause.domain, scope)) is not range:
            return [self._place(statistic, spelling, scope.bind(clause.name, index)) for index in elements(domain)]
        inputs, known = (domain.start, self._inputs(statistic.term, scope)), self._beginnings.get(statistic)
        fits = known and known.inputs == inputs and known.length <= spelling.length
        sites = list(known.sites[: len(domain)]) if known and fits else []
        self.evaluator.spend(len(sites) * len(self._of_sites[statistic][1]))
        lasting, spelling.at_end = len(sites), False
        for index in domain[len(sites) :]:
            sites.append(self._place(statistic, spelling, scope.bind(clause.name, index)))
            lasting += not spelling.at_end
        self._beginnings[statistic] = Beginning(inputs, spelling.length, sites[:lasting])
        return sites

    def _place(self, statistic: Statistic, spelling: Spelling, scope: Scope) -> tuple[int, Site]:
        term, probes = self._of_sites[statistic]
        self.evaluator.spend(len(probes))
        found = {name: spelling.look(probe, scope) for probe, name in probes.items()}
        last = max([look.place for look in found.values() if isinstance(look, Look)], default=0)
        looks = {name: Look(last - x.place, x.answers) for name, x in found.items() if isinstance(x, Look)}
        # A probe that is undefined has no value, so that a term which comes to it is an error.
        settled = {name: answer for name, answer in found.items() if isinstance(answer, int)}
        inner = binding(scope, settled)
        key = (statistic, self._inputs(term, inner), tuple(settled), *looks.items())
        if (site := self._sites.get(key)) is None:
            site = self._sites[key] = self._site(statistic, term, looks, inner)
        return last, site

    def _site(self, statistic: Statistic, term: syntax.Node, looks: Mapping[str, Look], scope: Scope) -> Site:
        answers = {name: dict(look.answers) for name, look in looks.items()}
        symbols = {look.place: answers[name] for name, look in sorted(looks.items(), key=lambda pair: pair[1].place)}
        if (windows := prod(map(len, symbols.values()))) > MOST_WINDOWS:
            raise NoDecomposition(f"a site of a statistic can look in more than {MOST_WINDOWS} ways")
        self.evaluator.spend(3 * windows)
        weights = []
        for window in product(*symbols.values()):
            seen = dict(zip(symbols, window, strict=True))
            inner = binding(scope, {name: answers[name][seen[look.place]] for name, look in looks.items()})
            weights.append((window, self._weight(statistic, self.evaluator.value(term, inner))))
        return self._interned(tuple(symbols), tuple(weights))
