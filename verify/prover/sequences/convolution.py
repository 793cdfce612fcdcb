"""Sums over an index that are products of two generating functions."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import lcm

from verify.algebra import rational
from verify.prover.refusal import Refusal
from verify.prover.sequences.facts import Facts
from verify.prover.sequences.hypergeometric import MAX_PERIOD, cleared, denominator_factors
from verify.prover.sequences.linear import Affine, joined, unknowns_in, whole
from verify.prover.sequences.terms import Term, by_monomial, power_of

Pair = tuple[Term, Term]


def factor(facts: Facts, term: Term, n: str) -> tuple[str, str, list[Pair]]:
    """Unknowns i and j, and pairs (f, g), such that the term is the sum over i + j = n of all the f(i) g(j)."""
    i, j = facts.fresh("i"), facts.fresh("j")
    for index in term.indices:
        for first in _first_parts(term, n, index):
            whole_sum = Affine.of(i) + j
            value = (first - i).solved_for(index).substitute({n: whole_sum})
            changed = term.substitute({index: value, n: whole_sum}).where((whole(value),))
            if (pairs := _separated(facts, changed, i, j)) is not None:
                return i, j, pairs
    raise Refusal("a sum is neither a convolution nor a triangle with a first-order recurrence")


def _first_parts(term: Term, n: str, index: str) -> Iterator[Affine]:
    """Forms i such that the term might depend on the index only through i and n - i."""
    forms = [atom.index for atom in term.atoms] + [form for form, _ in term.factorials]
    forms += [constraint.form for constraint in term.guard if constraint.kind != "whole"]
    forms = [form.linear / abs(form[index]) for form in forms if index in form.unknowns <= {n, index}]
    for up, down in product(dict.fromkeys(forms), repeat=2):
        if up[index] > 0 > down[index] and (up + down)[n] > 0 and (first := up / (up + down)[n]).denominator == 1:
            yield first


def _separated(facts: Facts, term: Term, i: str, j: str) -> list[Pair] | None:
    guard = facts.essential(term.guard)
    below = denominator_factors(term.coefficient)
    links = [
        constraint.unknowns for constraint in guard if constraint.kind != "whole" or not constraint.unknowns <= {i, j}
    ]
    links += [form.unknowns for form, _ in term.factorials] + [unknowns_in(each) for each in below]
    links += [atom.index.unknowns | set(atom.counters) for atom in term.atoms]
    left = {i}
    while more := {name for link in links if link & left for name in link} - left:
        left |= more
    if j in left or any(unknowns_in(base) for base, _ in term.powers):
        return None
    right = (term.unknowns | term.counters | set(term.indices) | {j}) - left

    def side(names: frozenset[str] | set[str]) -> Term:
        divisor = 1
        for each, times in below.items():
            divisor *= each**times if unknowns_in(each) <= names else 1
        return Term(
            rational.divide(1, divisor),
            (),
            tuple(pair for pair in term.factorials if pair[0].unknowns <= names),
            tuple(constraint for constraint in guard if constraint.unknowns <= names),
            tuple(
                atom
                for atom in term.atoms
                if (names is left) == bool((atom.index.unknowns | set(atom.counters)) & left)
            ),
            tuple(index for index in term.indices if index in names),
        )

    mixed = [constraint for constraint in guard if constraint.unknowns & left and constraint.unknowns & right]
    periods = [
        lcm(1, *(c.form[x].denominator for c in mixed), *(e[x].denominator for _, e in term.powers)) for x in (i, j)
    ]
    fractional = any(e.part(e.unknowns - {i, j}).denominator != 1 for _, e in term.powers)
    if periods[0] * periods[1] > MAX_PERIOD or fractional:
        return None
    pairs = []
    for a, b in product(*map(range, periods)):
        classes = whole((Affine.of(i) - a) / periods[0]), whole((Affine.of(j) - b) / periods[1])
        if not facts.possible(guard, classes):
            continue
        f, g = side(left).where(classes[:1]), side(right).where(classes[1:])
        for base, exponent in term.powers:
            share = exponent.part(left) - exponent[i] * a
            f, g = f * power_of(base, share), g * power_of(base, exponent - share)
        for powers, rest in by_monomial(cleared(term.coefficient)[0], left):
            monomial = 1
            for name, exponent_of_name in powers.items():
                monomial *= rational.letter(name) ** exponent_of_name
            pairs.append((f.scaled(monomial), replace(g.scaled(rest), guard=joined(g.guard))))
    return pairs
