"""A sum over a family as an atom, whose source is built from the family's shape and the counters' weights."""

from collections.abc import Mapping
from dataclasses import replace

from verify.algebra.radical import letters
from verify.algebra.rational import Scalar
from verify.objects import shapes
from verify.prover.decompose import assemblies, words
from verify.prover.decompose.assemblies import Weight
from verify.prover.refusal import Refusal
from verify.prover.sequences import terms as t
from verify.prover.sequences.generating import Generating
from verify.prover.sequences.linear import Affine
from verify.prover.sequences.members import Member
from verify.prover.sequences.terms import Atom, Source, Sum, Term
from verify.prover.systems.quotient import Quotient

_UNLABELLED = (shapes.Free, shapes.Parts, shapes.Excursions)

Factorials = tuple[tuple[str, Affine, int], ...]
"""A counter, and a power of a factorial that each of its sites contributes."""


class FamilySource(Source):
    def __init__(self, generating: Generating, member: Member, factorials: Factorials) -> None:
        self.generating = generating
        self.member = member
        self.factorials = factorials
        self._known: dict[object, Quotient] = {}

    def series(self, weights: Mapping[str, Scalar]) -> Quotient:
        counters = {name: counter for counter, name in self.member.counters.items()}
        used = [Weight(counters[name], weights[name]) for name in counters if weights.get(name, 1) != 1]
        used += [Weight(counters[name], 1, ((form, times),)) for name, form, times in self.factorials]
        if (key := tuple(used)) not in self._known:
            self._known[key] = self._built(used)
        return self._known[key]

    def _built(self, weights: list[Weight]) -> Quotient:
        generating, member = self.generating, self.member
        match member.shape:
            case shapes.Branching() as shape:
                return assemblies.trees(generating, member, shape, weights)
            case shapes.Blocks() | shapes.Parts():

                def closed(terms: Sum) -> Sum:
                    return over_objects(generating, member.block, terms) if isinstance(member.block, Member) else terms

                return assemblies.blocks(generating, member, weights, closed)
            case shapes.Staircase():
                return assemblies.staircase(generating, member, weights)
        if isinstance(member.shape, shapes.OneCycle) or assemblies.reads_cycles(member, weights):
            return assemblies.cycles(generating, member, weights)
        return words.series(member, weights)


def over_objects(generating: Generating, member: Member, summand: Sum) -> Sum:
    """The sum of the terms, which are in the member's counters, over the whole family."""
    index = member.size * (member.shape.size or 1 if isinstance(member.shape, shapes.Blocks) else 1)
    sources: dict[Factorials, FamilySource] = {}
    found = []
    for term in summand:
        term = replace(term, guard=member.without_probes(term.guard))
        carried = [(min(letters(base)), e) for base, e in term.powers if letters(base) & member.factorials.keys()]
        factorials = tuple(
            (counter, member.factorials[name][0], member.factorials[name][1] * int(slope))
            for name, exponent in carried
            for counter, slope in exponent.slopes
        )
        term = replace(
            term, powers=tuple(pair for pair in term.powers if not letters(pair[0]) & member.factorials.keys())
        )
        if term.unknowns & {*member.entries, member.site, member.extent} or term.letters & member.factorials.keys():
            raise Refusal("a weight uses the value of an entry, not only how it compares with its neighbours")
        counters = tuple(sorted(term.unknowns & set(member.counters.values())))
        atom = Atom(sources.setdefault(factorials, FamilySource(generating, member, factorials)), index, counters)
        found.append(
            term * Term(atoms=(atom,), factorials=() if isinstance(member.shape, _UNLABELLED) else ((index, 1),))
        )
    return t.collected(found)
