"""What a grammar can bring into the derivatives of a formula, however often D is applied."""

from functools import cache

from verify.algebra.makeup import Makeup, Poles, Proviso
from verify.algebra.radical import letters
from verify.errors import Undecided
from verify.evaluation.far.definitions import TermReader
from verify.evaluation.far.expansion import Unknown
from verify.evaluation.interface import Evaluates
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import letters_held


def makeup(evaluator: Evaluates, grammar: str, start: Makeup, series_letter: str, scope: Scope) -> Makeup:
    """That of the derivatives of formulas with the makeup `start`. They must be free of the series letter."""
    rules = evaluator.claim.grammars.get(grammar, {})
    families = {name for name, rule in rules.items() if rule.cases[0].patterns}
    parts, pending, done = [start], set(start.letters), set[str]()
    while pending:
        done.add(name := pending.pop())
        stem = name.partition("[")[0]
        if stem in families:
            inputs = scope.inputs(evaluator.claim, syntax.Derive(syntax.Number(1), syntax.Number(1), grammar))
            held = evaluator.claim.letters_in(rules[stem]).union(*map(letters_held, inputs))
            parts.append(Makeup(frozenset(held), provisos=frozenset({_all_rules(evaluator, grammar, scope)})))
        else:
            held = set(letters(rule := evaluator.grammar(grammar, scope).rule(name)))
            parts.append(Makeup.of(rule))
        pending |= held - done
    whole = Makeup.joined(parts)
    if whole.may_hold(series_letter):
        raise Undecided(f"the series letter {series_letter} also occurs under D")
    return whole


def _all_rules(evaluator: Evaluates, grammar: str, scope: Scope) -> Proviso:
    @cache
    def poles() -> Poles | None:
        reader = TermReader(evaluator, "", strict=True)
        try:
            reader.read_rules(grammar, scope._replace(letter=None))
        except (Unknown, Undecided):
            return None
        return frozenset(reader.poles)

    return Proviso("it could not be shown that each of the infinitely many letters has a rule that is defined", poles)
