"""From a claim to the goals that a derivation must reach. For

    for: n >= 1
    claim: sum(1 / (k (k + 1)) for k in 1..n) = n / (n + 1)

there are three, each under the hypothesis n >= 1: that k (k + 1) is not 0 for any k in 1..n, that n + 1 is not 0, and
the equation.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from verify.kernel import require
from verify.kernel.calculus import holds
from verify.kernel.conditions import TRUE, both, conjuncts, implies
from verify.kernel.definitions import ClaimReader, Signature
from verify.kernel.expressions import ranging
from verify.kernel.functions import ENDLESS
from verify.kernel.logic import Theory
from verify.kernel.objects import Family, Unsupported
from verify.kernel.terms import INTEGER, SEQUENCE, Condition, Function, Term, letter, subterms, variable
from verify.language.statement import Statement

LETTER_SPACING = 10
"""Between the ranks of a claim's letters, so that a derivation can put its own anywhere."""


class Goal(NamedTuple):
    hypotheses: tuple[Condition, ...]
    conclusion: Condition


class Choices(NamedTuple):
    """What the derivation chooses: the letters from the inside out, and the definitions that are function symbols."""

    letters: Sequence[str]
    signatures: Mapping[str, Signature]


def _read(reader: ClaimReader, position: int) -> list[Goal]:
    """The goals of definedness, and last the assertion itself."""
    known: list[Condition] = []
    needs: list[Goal] = []

    def assume(condition: Condition) -> None:
        needs.extend(Goal(tuple(known), need) for need in conjuncts(both(*reader.needs)) if need not in known)
        reader.needs = []
        known.extend(conjuncts(condition))

    for clause in reader.statement.bindings:
        require(clause.name not in reader.given, f"'for' binds {clause.name} twice")
        whole = reader.read(clause.domain, {})
        index = variable(clause.name, SEQUENCE if isinstance(whole, Family) else INTEGER)
        member, inside, _ = ranging(whole, index)
        reader.given[clause.name] = member
        reader.varying[clause.name] = (member if isinstance(member, Term) else inside).variables
        assume(inside)
        assume(reader.truth(clause.condition, {}))
    assertion = reader.truth(reader.statement.assertions[position], {})
    assume(TRUE)
    if reader.substitutes_last and reader.compares_formulas:
        raise Unsupported("a test of a formula, in a claim where a parameter is put in a letter's place")
    hidden = subterms(*(each.body for each in reader.theory.definitions.values() if reader.replaced))
    if any(holds(atom, x) for atom in hidden if atom.operation in ENDLESS for x in reader.replaced):
        raise Unsupported("a substitution for a letter that a recursive definition has in a series or under a root")
    return [*needs, Goal(tuple(known), assertion)]


def goals(
    statement: Statement, position: int, choices: Choices, premises: Sequence[Statement] = ()
) -> tuple[Theory, list[Goal]]:
    """For one assertion of the claim; the assertion itself is the last goal. The premises go into the theory."""
    theory, library = Theory(), set[Function]()
    letters = {name: letter(name, LETTER_SPACING * at) for at, name in enumerate(choices.letters, 1)}
    shared = {key: tree for each in (*premises, statement) for key, tree in each.definitions.items() if key[2]}

    def read(claim: Statement, at: int) -> tuple[list[Goal], bool]:
        """The goals, and whether those of definedness are necessary as well as enough."""
        own = [name for name in choices.letters if name in claim.letters]
        require(sorted(own) == sorted(claim.letters), "the letters are not those of the claim")
        require(claim.series in (None, *own[-1:]), "the series letter is not the outermost")
        require(all(shared.get(key, tree) == tree for key, tree in claim.definitions.items()), "the libraries differ")
        reader = ClaimReader(claim, theory, choices.signatures)
        reader.letters, reader.started = {name: letters[name] for name in own}, set(library)
        found = _read(reader, at)
        # A function of the library that raises no flag need not be read again.
        if reader.exact and not reader.compares_formulas and not reader.substitutes_last:
            library.update(function for function in reader.started if function.name.endswith("/library"))
        return found, reader.exact

    for (*needs, assertion), exact in (read(each, at) for each in premises for at in range(len(each.assertions))):
        defined = both(*(implies(both(*need.hypotheses), need.conclusion) for need in needs))
        theory.premises += [(need.hypotheses, need.conclusion) for need in needs if exact]
        theory.premises.append(((*assertion.hypotheses, TRUE if exact else defined), assertion.conclusion))
    return theory, read(statement, position)[0]
