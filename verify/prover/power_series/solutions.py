"""Brings in the solution of a polynomial system of differential equations as known series."""

from collections.abc import Sequence

from verify.kernel.calculus import coefficient, derivative, solution
from verify.kernel.terms import ZERO, Atom, Term, letter, mapped
from verify.prover.power_series.equations import stated
from verify.prover.power_series.normal import Known, declare
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context


def unknown(place: int) -> Atom:
    """The letter that stands for a function in the slopes of a system."""
    return letter(f"f{place + 1}", 0)


def solve(context: Context, t: Atom, starts: Sequence[Term], slopes: Sequence[Term]) -> list[Term]:
    """The slopes are polynomials in `unknown(0)`, `unknown(1)`, ..., whose coefficients are power series in t."""
    data = [part for at, pair in enumerate(zip(starts, slopes, strict=True)) for part in (unknown(at), *pair)]
    found = {unknown(at): solution(t, unknown(at), *data) for at in range(len(starts))}
    for whole, start, slope in zip(found.values(), starts, slopes, strict=True):
        theorem = context.use(infer.solves(whole))
        first = stated(context, coefficient(t, ZERO, whole), start, theorem)
        second = stated(context, derivative(t, whole), mapped(slope, lambda atom: found.get(atom, atom)), theorem)
        declare(context, whole, Known.of(t, first, second))
    return list(found.values())
