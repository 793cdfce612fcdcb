"""New systems from old: copies at another speed or with other letters, components, and tidier equivalents."""

from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any

from verify.algebra.radical import letters
from verify.algebra.rational import Scalar
from verify.prover.refusal import Refusal
from verify.prover.systems.functions import TIME, Function, Poly, closure


def _settled(functions: Iterable[Function]) -> None:
    if any(function.unsolved for function in functions):
        raise Refusal("a recurrence weights its own earlier terms in a way that gives no differential equation")


def _depending_on(functions: Sequence[Function], names: frozenset[str]) -> list[Function]:
    touched = {f for f in functions if any(names & letters(c) for c in (f.start, *f.slope.terms.values()))}
    while more := {f for f in functions if f not in touched and touched & f.slope.functions()}:
        touched |= more
    return [function for function in functions if function in touched or function.unsolved]


def with_letters(polys: Sequence[Poly], names: frozenset[str], change: Callable[[Scalar], Scalar]) -> list[Poly]:
    """Apply a ring map, which moves only the named letters, to every coefficient of the series."""
    moved = _depending_on(closure(polys), names)
    _settled(moved)
    copies = {function: Function(change(function.start)) for function in moved}
    images = {function: copy.poly for function, copy in copies.items()}
    for function, copy in copies.items():
        copy.slope = function.slope.mapped(images, change)
    return [poly.mapped(images, change) for poly in polys]


def at_inner(polys: Sequence[Poly], inner: Poly, speed: Callable[[list[Poly]], Poly] | None = None) -> list[Poly]:
    """Each series at `inner`, which is 0 at the start.

    If the inner function's slope depends on the results, `speed` gives that slope from them.
    """
    if inner == TIME.poly:
        return list(polys)
    functions = [function for function in closure(polys) if function is not TIME]
    _settled(functions)
    copies = {function: Function(function.start) for function in functions}
    images = {TIME: inner} | {function: copy.poly for function, copy in copies.items()}
    results = [poly.mapped(images) for poly in polys]
    pace = speed(results) if speed else inner.derivative()
    for function, copy in copies.items():
        copy.slope = function.slope.mapped(images) * pace
    return results


def components(poly: Poly, name: str, size: int, wrap: Scalar, split: Callable[[Scalar], list[Scalar]]) -> list[Poly]:
    """The series over K[z] / (z^size - wrap), as its `size` coefficients over K.

    `split` sends a scalar to its own coefficients, and fixes those free of the letter `name`. With `wrap` 0
    this reads off powers of z or takes derivatives; otherwise it sorts the terms by residue class.
    """
    moved = _depending_on(closure([poly]), frozenset({name}))
    _settled(moved)
    parts = {function: [Function(start) for start in split(function.start)] for function in moved}

    def vector(source: Poly) -> list[Poly]:
        sums: list[list[Poly]] = [[] for _ in range(size)]
        for monomial, coefficient in source.terms.items():
            fixed = tuple(function for function in monomial if function not in parts)
            product = [Poly.collect([(fixed, part)]) for part in split(coefficient)]
            for factor in (parts[function] for function in monomial if function in parts):
                product = [
                    Poly.total(
                        product[i] * Poly({(factor[(k - i) % size],): 1 if i <= k else wrap})
                        for i in range(size)
                        if product[i] and (i <= k or wrap != 0)
                    )
                    for k in range(size)
                ]
            for gathered, part in zip(sums, product, strict=True):
                gathered.append(part)
        return list(map(Poly.total, sums))

    for function, pieces in parts.items():
        for piece, slope in zip(pieces, vector(function.slope), strict=True):
            piece.slope = slope
    return tidied(vector(poly))


def tidied(polys: Sequence[Poly]) -> list[Poly]:
    """The same series, without functions that are plainly 0, constant, or equal to one another."""
    functions = closure(polys)
    if any(function.unsolved for function in functions):
        return list(polys)
    alive = {function for function in functions if function.start != 0}
    while more := {f for f in functions if f not in alive and any(alive.issuperset(m) for m in f.slope.terms)}:
        alive |= more
    images = {f: Poly.of(f.start) for f in functions if not any(alive.issuperset(m) for m in f.slope.terms)}
    slopes = {function: function.slope.mapped(images) for function in functions if function not in images}

    # Functions with equal starts whose slopes agree, class for class, solve the same equations.
    leader = _leaders({function: function.start for function in slopes})
    while True:
        merged = {
            f: Poly.collect((tuple(sorted(map(leader.__getitem__, m))), c) for m, c in p.terms.items())
            for f, p in slopes.items()
        }
        finer = _leaders({f: (leader[f], frozenset(merged[f].terms.items())) for f in slopes})
        if finer == leader:
            break
        leader = finer
    if not images and all(function is first for function, first in leader.items()):
        return list(polys)
    copies = {f: f if f is TIME else Function(f.start) for f, first in leader.items() if f is first}
    images |= {function: copies[first].poly for function, first in leader.items()}
    for function, copy in copies.items():
        copy.slope = merged[function].mapped(images)
    return [poly.mapped(images) for poly in polys]


def _leaders(signatures: dict[Function, Any]) -> dict[Function, Function]:
    first: dict[Any, Function] = {}
    return {function: first.setdefault(signature, function) for function, signature in signatures.items()}


def floors(poly: Poly, valuation: Callable[[Scalar], int]) -> tuple[dict[Function, float], float] | None:
    """A lower bound on the valuation of all coefficients of each function, and of the polynomial.

    Any numbers that the starts respect and the slopes preserve are such bounds, by induction on the order.
    None if the search for them does not settle.
    """
    functions = closure([poly])
    _settled(functions)
    bound: dict[Function, float] = {f: inf if f.start == 0 else valuation(f.start) for f in functions}
    steps = {f: [(valuation(c), monomial) for monomial, c in f.slope.terms.items()] for f in functions}
    for _ in range(len(functions) + 2):
        before = dict(bound)
        for function, terms in steps.items():
            bound[function] = min([bound[function], *(own + sum(bound[f] for f in m) for own, m in terms)])
        if bound == before:
            return bound, min((valuation(c) + sum(bound[f] for f in m) for m, c in poly.terms.items()), default=inf)
        if min(bound.values()) < -10_000:
            break
    return None


def rescaled(poly: Poly, factors: dict[Function, Scalar], inverses: dict[Function, Scalar]) -> Poly:
    """The same series, in functions that are the old ones divided by these factors."""
    copies = {function: Function(function.start * inverses[function]) for function in factors}
    images = {function: copy.poly * factors[function] for function, copy in copies.items()}
    for function, copy in copies.items():
        copy.slope = function.slope.mapped(images) * inverses[function]
    return poly.mapped(images)
