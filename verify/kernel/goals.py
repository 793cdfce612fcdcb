"""From a claim to the goals that a derivation must reach. For

    for: n >= 1
    claim: sum(1 / (k (k + 1)) for k in 1..n) = n / (n + 1)

there are three, each under the hypothesis n >= 1: that k (k + 1) is not 0 for any k in 1..n, that n + 1 is not 0, and
the equation.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel import require
from verify.kernel.conditions import TRUE, both, conjuncts, implies
from verify.kernel.definitions import ClaimReader, Signature
from verify.kernel.logic import Theory
from verify.kernel.objects import Unsupported
from verify.kernel.terms import Condition, Function, letter, variable
from verify.language.statement import Statement

LETTER_SPACING = 10
"""Between the ranks of a claim's letters, so that a derivation can put its own anywhere."""


@dataclass(frozen=True)
class Goal:
    hypotheses: tuple[Condition, ...]
    conclusion: Condition


@dataclass(frozen=True)
class Choices:
    """What the derivation chooses: the letters from the inside out, and the definitions that are function symbols."""

    letters: tuple[str, ...]
    signatures: Mapping[str, Signature]


def _read(
    statement: Statement, position: int, choices: Choices, theory: Theory, library: set[Function]
) -> tuple[list[Goal], Goal, bool]:
    """The goals of definedness, the assertion itself, and whether the former are necessary as well as enough.

    `library` gathers the library's functions whose needs are just that, so that they are read only once.
    """
    letters = {name: letter(name, LETTER_SPACING * at) for at, name in enumerate(choices.letters, 1)}
    own = [name for name in choices.letters if name in statement.letters]
    require(sorted(own) == sorted(statement.letters), "the letters are not those of the claim")
    require(statement.series in (None, *own[-1:]), "the series letter is not the outermost")
    reader = ClaimReader(statement, theory, {name: letters[name] for name in own}, choices.signatures)
    reader.started |= library
    known: list[Condition] = []
    needs: list[Goal] = []

    def assume(condition: Condition) -> None:
        needs.extend(Goal(tuple(known), need) for need in conjuncts(both(*reader.needs)))
        reader.needs = []
        known.extend(conjuncts(condition))

    for clause in statement.bindings:
        if clause.name in reader.given:
            raise Unsupported(f"'for' binds {clause.name} twice")
        domain = reader.domain(reader.read(clause.domain, {}), partial(variable, clause.name))
        reader.given[clause.name] = domain.member
        assume(domain.inside)
        assume(reader.truth(clause.condition, {}))
    sides = reader.truth(statement.assertions[position], {})
    assume(TRUE)
    if reader.substitutes_last and reader.compares_formulas:
        raise Unsupported("a test of a formula, in a claim where a parameter is put in a letter's place")
    if reader.exact and not reader.compares_formulas and not reader.substitutes_last:
        library |= {function for function in reader.started if function.name.endswith("/library")}
    return needs, Goal(tuple(known), sides), reader.exact


def goals(
    statement: Statement, position: int, choices: Choices, premises: Sequence[Statement] = ()
) -> tuple[Theory, list[Goal]]:
    """For one assertion of the claim; the assertion itself is the last goal. The premises go into the theory."""
    theory, library = Theory(), set[Function]()
    shared = {key: tree for each in (*premises, statement) for key, tree in each.definitions.items() if key[2]}
    for each in premises:
        require(all(shared.get(key, tree) == tree for key, tree in each.definitions.items()), "the libraries differ")
    for premise in premises:
        for at in range(len(premise.assertions)):
            needs, assertion, exact = _read(premise, at, choices, theory, library)
            defined = both(*(implies(both(*need.hypotheses), need.conclusion) for need in needs))
            theory.premises += [(need.hypotheses, need.conclusion) for need in needs if exact]
            theory.premises.append(((*assertion.hypotheses, TRUE if exact else defined), assertion.conclusion))
    needs, assertion, _ = _read(statement, position, choices, theory, library)
    return theory, [*needs, assertion]
