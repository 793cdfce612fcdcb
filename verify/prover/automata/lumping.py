"""A linear change of the unknowns, after which the wanted series needs as few of them as can be.

For exterior peaks the series is 1 + f + g. The slope of f + g is (1 + f + g)(1 + x (h + k)), and that of h + k holds
only h + k. So two unknowns do the work of four. This is the exact lumping of Ovchinnikov, Perez Verona, Pogudin and
Tribastone (arXiv:2004.11961): the forms that are needed are those which span the gradients of the slopes.
"""

from collections.abc import Iterator, Mapping
from functools import reduce

from verify.kernel.calculus import derivative, holds
from verify.kernel.terms import ZERO, Atom, Term, mapped, number, separated, total
from verify.prover.tactics.context import Search
from verify.prover.tactics.polynomials import Ring


def put_in(term: Term, values: Mapping[Atom, Term]) -> Term:
    return mapped(term, lambda atom: values.get(atom, atom))


def along_flow(term: Term, slopes: Mapping[Atom, Term]) -> Term:
    """The derivative of a term in the unknowns."""
    return total(derivative(f, term) * slope for f, slope in slopes.items() if holds(term, f))


def _gradients(term: Term, slopes: Mapping[Atom, Term]) -> Iterator[Term]:
    """Linear forms in which the term is a polynomial. A variable, such as the size, stays out of them."""
    forms: dict[Term, Term] = {}
    for f in (f for f in slopes if holds(term, f)):
        for factor, monomial in separated(derivative(f, term), lambda atom: atom in slopes or bool(atom.variables)):
            forms[monomial] = forms.get(monomial, ZERO) + factor * f
    return iter(forms.values())


def _monic(form: Term, slopes: Mapping[Atom, Term]) -> tuple[Atom, Term] | None:
    """An unknown and a multiple of the form in which it has the factor 1, if that brings in no new denominator."""
    ring, present = Ring(form), [f for f in slopes if f in form.atoms]
    whole = ring.cleared(form)
    factors = {f: ring.coefficients(whole, f)[1] for f in present}
    primitive = ring.term(whole / reduce(lambda a, b: a.gcd(b), factors.values()))
    return next(((f, primitive * number(1 / c)) for f in present if (c := derivative(f, primitive).constant)), None)


def lumped(search: Search, wanted: Term, slopes: Mapping[Atom, Term]) -> tuple[dict[Atom, Term], dict[Atom, Term]]:
    """Each old unknown in terms of the new ones, which have the same letters, and the slopes of those."""
    forms: dict[Atom, Term] = {}
    pending = list(_gradients(wanted, slopes))
    for form in pending:
        search.spend(2)
        if (rest := put_in(form, {f: f - each for f, each in forms.items()})) == ZERO:
            continue
        if (found := _monic(rest, slopes)) is None:
            pending += [f for f in slopes if f in rest.atoms]
            continue
        pivot, new = found
        forms = {f: put_in(each, {pivot: pivot - new}) for f, each in forms.items()} | {pivot: new}
        pending += _gradients(along_flow(new, slopes), slopes)
    old = {f: 2 * f - form for f, form in forms.items()}
    return old, {f: put_in(along_flow(forms.get(f, f), slopes), old) for f in slopes}


def merged(search: Search, slopes: Mapping[Atom, Term]) -> tuple[dict[Atom, Term], dict[Atom, Term]]:
    """As `lumped`. Unknowns with one start are equal, if taking them to be so makes their slopes equal."""
    old: dict[Atom, Term] = {f: next(iter(slopes)) for f in slopes}
    while True:
        search.spend(sum(len(slope.monomials) for slope in slopes.values()) // 8)
        new, firsts = {f: put_in(slope, old) for f, slope in slopes.items()}, dict[tuple[Term, Term], Term]()
        finer = {f: firsts.setdefault((old[f], new[f]), f) for f in slopes}
        if finer == old:
            return old, {f: slope for f, slope in new.items() if old[f] is f}
        old = finer
