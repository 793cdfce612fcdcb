"""From a claim to the goals that a derivation must reach. For

    for: n >= 1
    claim: sum(1 / (k (k + 1)) for k in 1..n) = n / (n + 1)

there are three, each under the hypothesis n >= 1: that k (k + 1) is not 0 for any k in 1..n, that n + 1 is not 0, and
the equation.
"""

from collections.abc import Mapping, Sequence

from verify.kernel import require
from verify.kernel.calculus import holds
from verify.kernel.conditions import TRUE, both, conjuncts, implies
from verify.kernel.definitions import ClaimReader, Signature, symbol_name
from verify.kernel.expressions import ranging
from verify.kernel.functions import ENDLESS
from verify.kernel.logic import Definition, Theory
from verify.kernel.objects import Family, Unsupported
from verify.kernel.terms import INTEGER, SEQUENCE, Atom, Condition, Function, Term, letter, remembered, subterms
from verify.kernel.terms import variable
from verify.language.statement import Statement

LETTER_SPACING = 10
"""Between the ranks of a claim's letters, so that a derivation can put its own anywhere."""
Choices = tuple[Sequence[str], Mapping[str, Signature]]
"""What the derivation chooses: the letters from the inside out, and the definitions that are function symbols."""
Goal = tuple[tuple[Condition, ...], Condition]
"""Hypotheses and a conclusion."""
Reading = tuple[tuple[Goal, ...], bool, tuple[tuple[Function, Definition], ...]]
"""The goals, with the assertion last; whether the others are necessary as well as enough; and the function symbols."""


@remembered
def _read(claim: Statement, position: int, letters: tuple[Atom, ...], *signatures: tuple[str, Signature]) -> Reading:
    reader, known, needs = ClaimReader(claim, letters, dict(signatures)), list[Condition](), list[Goal]()

    def assume(condition: Condition) -> None:
        needs.extend((tuple(known), need) for need in conjuncts(both(*reader.needs)) if need not in known)
        reader.needs = []
        known.extend(conjuncts(condition))

    for clause in claim.bindings:
        require(clause.name not in reader.given, f"'for' binds {clause.name} twice")
        whole = reader.read(clause.domain, {})
        index = variable(clause.name, SEQUENCE if isinstance(whole, Family) else INTEGER)
        member, inside, _ = ranging(whole, index)
        reader.given[clause.name] = member
        reader.varying[clause.name] = (member if isinstance(member, Term) else inside).variables
        assume(inside)
        assume(reader.truth(clause.condition, {}))
    assertion = reader.truth(claim.assertions[position], {})
    assume(TRUE)
    if reader.substitutes_last and reader.takes_root:
        raise Unsupported("a root of a parameter, in a claim where a parameter is put in a letter's place")
    hidden = subterms(*(each.body for each in reader.theory.definitions.values() if reader.replaced))
    if any(holds(atom, x) for atom in hidden if atom.operation in ENDLESS for x in reader.replaced):
        raise Unsupported("a substitution for a letter that a recursive definition has in a series or under a root")
    return (*needs, (tuple(known), assertion)), reader.exact, tuple(reader.theory.definitions.items())


def goals(claim: Statement, at: int, choices: Choices, premises: Sequence[Statement] = ()) -> tuple[Theory, list[Goal]]:
    """For one assertion of the claim; the assertion itself is the last goal. The premises go into the theory."""
    theory, (order, chosen) = Theory(), choices
    signatures = {name: Signature(tuple(kinds), value, tuple(xs)) for name, (kinds, value, xs) in chosen.items()}

    def read(each: Statement, position: int) -> tuple[Sequence[Goal], bool]:
        own = [name for name in order if name in each.letters]
        require(sorted(own) == sorted(each.letters), "the letters are not those of the claim")
        require(each.series in (None, *own[-1:]), "the series letter is not the outermost")
        letters = tuple(letter(name, LETTER_SPACING * (1 + order.index(name))) for name in own)
        symbols = sorted(signatures.keys() & map(symbol_name, each.definitions))
        found, exact, definitions = _read(each, position, letters, *((name, signatures[name]) for name in symbols))
        for function, definition in definitions:
            theory.add(function, definition)
        return found, exact

    for (*needs, (known, fact)), exact in (read(each, i) for each in premises for i in range(len(each.assertions))):
        defined = TRUE if exact else both(*(implies(both(*given), need) for given, need in needs))
        theory.premises += [*(needs if exact else ()), ((*known, defined), fact)]
    return theory, list(read(claim, at)[0])
