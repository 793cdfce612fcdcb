"""Parameters that are named like letters, read as the evaluator reads them, or else refused.

With `A(n, x): D^n(x)`, the call `A(n, 2)` is `subs(D^n(x), x = 2)`. With `B(n, x): x^n`, the call `B(n, 2)` is `2^n`.
"""

from collections.abc import Mapping

from verify.algebra.operations import is_formula
from verify.algebra.rational import Rational
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import holds_letter
from verify.prover.refusal import Refusal
from verify.prover.sequences.readings import Reading, Varying, varies


def _holds(value: Reading, letter: str) -> bool:
    names = (letter, f"#exp_{letter}", f"#tan_{letter}")
    if isinstance(value, Varying):
        return any(name in term.letters for term in value.terms for name in names)
    return not varies(value) and any(holds_letter(value, name) for name in names)


def _put_in_last(evaluator: Evaluator, case: s.Case, inner: Scope) -> frozenset[str]:
    """The parameters that the case needs as letters, and that were given something else."""
    parameters = evaluator.parameters
    given = (
        name
        for name, value in inner.local.items()
        if name in evaluator.claim.letters
        and (isinstance(value, Varying) or (is_formula(value) and value != evaluator.letter(name)))
    )
    names = frozenset(name for name in given if name in parameters.needed(case))
    if any(varies(inner.local[name]) for name in names):
        raise Refusal("a parameter that is needed as a letter is given something that holds a variable")
    others = {name: value for name, value in inner.local.items() if name not in names}
    renamed = [x for name in names if type(value := inner.local[name]) is Rational and (x := value.as_letter())]
    captured = any(_holds(value, name) for value in (*others.values(), *inner.given.values()) for name in names)
    if captured or any(_holds(others[name], x) and parameters.acted_on(case, name) for name in others for x in renamed):
        raise Refusal("an argument holds a letter that is also a parameter, or is given for one")
    return names


def body_of(evaluator: Evaluator, case: s.Case, inner: Scope) -> s.Node:
    """The body of a case that was chosen, with a `subs` wherever a value goes in last."""
    own = (each for definition in evaluator.claim.definitions.values() for each in definition.cases)
    if inner.local.keys().isdisjoint(evaluator.claim.letters) or not any(case is each for each in own):
        return case.body
    names = _put_in_last(evaluator, case, inner)
    if (body := evaluator.parameters.put_in_last(case, names) if names else case.body) is None:
        raise Refusal("a call has two possible values")
    return body


def after_all_cases(
    evaluator: Evaluator, definition: s.Definition, arguments: tuple[Reading, ...], scope: Scope
) -> Mapping[int, str]:
    """The arguments, by place, that can go in after the whole definition is read with their letters.

    That is how a recurrence that differentiates its earlier terms is read. No choice of a case may depend on them.
    """
    parameters, last = evaluator.parameters, frozenset[str]()
    for case in definition.cases:
        bound = {name: value for name, value in zip(case.parameters, arguments, strict=True) if name}
        last |= _put_in_last(evaluator, case, scope.calling(bound))
    places = {at: name for at, name in enumerate(definition.cases[-1].parameters) if name in last}
    for case in definition.cases if last else ():
        tests = [case.condition, *(p for p, name in zip(case.patterns, case.parameters, strict=True) if not name)]
        whole = parameters.as_series_letters(case, last)
        if (
            {at: name for at, name in enumerate(case.parameters) if name in last} != places
            or len(places) != len(last)
            or any(s.Variable(name) in test.free for test in tests if test for name in last)
            or whole is None
            or (whole != parameters.put_in_last(case, last) and _takes_root(evaluator, case.body, last))
        ):
            return {}
    return places


def _takes_root(evaluator: Evaluator, body: s.Node, names: frozenset[str]) -> bool:
    """Whether it may matter that a value goes in late: a root takes its sign from where the letter is 0."""
    return any(s.Variable(name) in body.free for name in names) and any(
        (isinstance(node, s.Apply) and node.name == "sqrt") or (isinstance(node, s.Binary) and node.operator == "/")
        for node in evaluator.claim.reachable(body)
    )
