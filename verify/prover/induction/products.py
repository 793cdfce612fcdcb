"""Takes apart a product whose every factor changes with its length.

The product of (n + k) / k over 2..n shares no factor with that for n - 1. But it is the product of n + k times that of
1 / k, and the first of these is the one for n - 1 with its index shifted.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from verify.kernel.arithmetic import inverse, power, product_over
from verify.kernel.conditions import at_most, equal, less
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, Atom, Term, product, separated, substitute
from verify.prover.induction import hypergeometric
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import exact_quotient, factors
from verify.prover.tactics.connectives import Induction, termwise
from verify.prover.tactics.context import Context
from verify.prover.tactics.rewriting import Fractions, Plan, Rewrite, conditions_of, vanishing


def _apart(context: Context, k: Atom, parts: Sequence[tuple[Term, int]], low: Term, high: Term) -> Theorem:
    """That the product of a product of powers is the product of the powers of the products."""
    m, bodies = context.fresh("m", k, low, *(part for part, _ in parts)), [product(power(*part) for part in parts)]
    bodies += [part for part, _ in parts]
    wholes = [product_over(k, body, low, m) for body in bodies]
    difference = wholes[0] - product(power(whole, e) for whole, (_, e) in zip(wholes[1:], parts, strict=True))
    induction = Induction.start(context.only(()), equal(difference, 0), [m], m - low + 1)

    def by(here: Context, lemmas: Sequence[Theorem], *earlier: tuple[Term, Term, Theorem]) -> Theorem:
        return here.ring(difference, earlier, [(a.atoms[0], each) for a, each in zip(wholes, lemmas, strict=True)])

    def longer(here: Context) -> Theorem:
        earlier = substitute(bodies[0], {k: m}), substitute(difference, {m: m - 1}), here.use(induction.at({m: m - 1}))
        return by(here, [infer.split_range(k, body, low, m - 1, m, True) for body in bodies], earlier)

    empty = partial(by, lemmas=[infer.empty_range(k, body, low, m, True) for body in bodies])
    return infer.instance(induction.finish(induction.context.cases(less(m, low), empty, longer)), [(m, high)])


def _scaled(factor: Term, k: Atom) -> Term:
    """q^(n + k) - q becomes 1 - q^(n + k - 1), so that it is a shift of the like factor for another n."""
    fixed = [part for part, moving in separated(factor, lambda atom: k in atom.variables) if moving == ONE]
    is_unit = bool(fixed) and len(fixed[0].monomials) == 1 and all(atom.is_unit for atom in factor.atoms)
    return factor * inverse(fixed[0]) if is_unit else factor


def _split(context: Context, atom: Atom) -> Rewrite | None:
    k, (low, high) = context.fresh("k", atom), atom.parts[2:]
    inner, old = context.assuming(at_most(low, k, high)), atom.at(k)
    rewrites = Plan.of(inner, [old], [hypergeometric.quotients]).rewrites
    if not all(map(inner.entails, conditions_of(rewrites))):
        return None
    fractions = Fractions(inner, [old], rewrites, signs=False)
    top, bottom = map(fractions.ring.term, fractions.of(old))
    above, below = ([(_scaled(factor, k), e) for factor, e in factors(each)] for each in (top, bottom))
    if len(above) + len(below) < 2:
        return None
    rests = (exact_quotient(whole, product(power(*f) for f in own)) for whole, own in ((top, above), (bottom, below)))
    parts = [*above, *((inverse(factor), e) for factor, e in below), (next(rests) * inverse(next(rests)), 1)]
    parts = [part for part in parts if part[0] != ONE]
    new = product(power(*part) for part in parts)
    joined, value = product_over(k, new, low, high), product(power(product_over(k, f, low, high), e) for f, e in parts)

    def each(here: Context) -> Theorem:
        return vanishing(here, old - new, Plan.of(here, [old - new], [hypergeometric.quotients]).rewrites)

    def proof(here: Context) -> Theorem:
        same = (ONE, atom - joined, termwise(here, atom, k, new, each))
        return here.ring(atom - value, [same, (ONE, joined - value, _apart(here, k, parts, low, high))])

    return Rewrite(atom, atom - value, proof)


def splitting(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in atoms:
        if atom.operation == "product" and any(end.variables & atom.parts[1].variables for end in atom.parts[2:]):
            yield from filter(
                None, [context.search.once(("split", context.facts, atom), partial(_split, context, atom))]
            )
