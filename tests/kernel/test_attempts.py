"""Attempts to derive a falsehood, or to have a false or undefined claim accepted. Each must fail."""

import pytest
from support import claim, derived, way

from verify import kernel
from verify.errors import Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Status
from verify.kernel.arithmetic import call, sum_over
from verify.kernel.calculus import along, coefficient, indexed
from verify.kernel.conditions import FALSE, TRUE, equal, exists, indicator
from verify.kernel.families import Unsupported
from verify.kernel.goals import Signature, goals
from verify.kernel.logic import Theory
from verify.kernel.terms import ONE, ZERO, Function, Sort, letter, variable
from verify.library.registry import PRIMITIVES, describe
from verify.prover.derivations import certify
from verify.prover.tactics import infer
from verify.prover.tactics.writing import Writer
from verify.runners.expansions import require_same
from verify.spec.limits import Limits
from verify.spec.statement import accept, statement_of

n = variable("n")
DEFINE = "letters: x, y\ndefine:\n  "


def accept_one_equals_two(lemmas, definitions=()):
    """By a certificate that takes the lemmas for a contradiction."""
    writer, loaded = Writer(), claim("claim: 1 = 2")
    part = {"choices": [[], {}], "terms": writer.terms, "steps": writer.steps}
    part["definitions"] = writer.argument(definitions)
    places = writer.argument(lemmas)
    part["goals"] = [len(writer.steps)]
    writer.steps.append(["follows", [], writer.argument(FALSE), places])
    accept({"format": 2, "claim": "", "tree": statement_of(loaded).to_json(), "premises": [], "parts": [part]}, loaded)


def test_one_function_is_not_defined_twice_under_two_spellings():
    theory = Theory()
    spellings = [Function("f", (Sort.INTEGER,), Sort.INTEGER, no_letters) for no_letters in ((), "")]
    assert call(spellings[0], n) is call(spellings[1], n)
    definitions = [(function, [n], value) for function, value in zip(spellings, (ZERO, ONE), strict=True)]
    for definition in definitions:
        theory.define(*definition)
    with pytest.raises(kernel.Rejected, match="defined in two ways"):
        accept_one_equals_two([infer.unfold(theory, function, [n]) for function in spellings], definitions)


def test_a_coefficient_in_a_letter_is_its_own_constant_term():
    x, a = letter("x", 10), variable("a", Sort.FORMULA)
    assert infer.instance(infer.homomorphism(coefficient(x, ONE, a), x), [(a, x)]).conclusion is TRUE


def test_a_flag_is_no_place_in_a_list():
    odd, alone, joined = (
        infer.least_in_cycle(variable("p", Sort.SEQUENCE), ONE, a, ONE, ONE) for a in (-2, True, False)
    )
    assert odd.statement is alone.statement is not joined.statement


@pytest.mark.parametrize(
    "text",
    [
        "letters: x, t\nclaim: subs(sum(t^k x^k for k in 0..inf), x = 2 / t) = -1",
        "letters: x\nclaim: subs(sum(x^k for k in 0..inf), x = 2) = -1",
        DEFINE + "f(x): sqrt((1 - x)^2) + diff(x, x)\nfor: n >= 0\nclaim: f(n - 40) = 42 - n",
        DEFINE + "g(x): diff(x, x)\n  f(x): diff(x y, y) + g(1)\nclaim: f(y) = y + 1",
        DEFINE + "g(x): diff(x^2, x)\n  f(x): g(x) / x\nfor: n >= 0\nclaim: f(n - 40) = 2",
        DEFINE + "g(a, x): diff(a, x)\n  f(x): g(x, x)\nclaim: f(3) = 1",
        DEFINE + "f(a, x): diff(a, x)\nclaim: f(y^2, y) = 0",
        "for: n >= 0, T in plane_increasing_trees(n)\nclaim: len(psi_code(T)) = n",
        DEFINE + "g: 1 - x\n  f(x): sqrt(g^2)\nclaim: f(3) = -2",
        "letters: x, t\nseries: t\nclaim: subs(sum(x^k (1 + t) for k in 0..inf), x = 2) = -1 - t",
        "letters: x, y, t\nclaim: subs(subs(sum(y^k t^k for k in 0..inf), y = x), x = 2 / t) = -1",
    ],
)
def test_a_false_or_undefined_claim_is_not_derived(text):
    with pytest.raises(Undecided):
        derived(text, effort=2000)


@pytest.mark.parametrize(
    "text",
    [
        "g(x): diff(x, x)\n  f(x): diff(x y, y) + g(1)\nclaim: f(y) = 2y + 1",
        "g(x): diff(x^2, x)\n  f(x): g(x) / x\nfor: n >= 1\nclaim: f(n) = 2",
    ],
)
def test_a_parameter_that_is_only_handed_on_goes_in_first(text):
    assert derived(DEFINE + text)["parts"]


@pytest.mark.parametrize(
    "text",
    [
        "f(0, x): x/x\n  f(n, x): diff(x, x)\nclaim: f(0, 0) = 1",
        "g(a): a/a\n  f(0, x): g(x)\n  f(n, x): diff(x, x)\nclaim: f(0, 0) = 1",
        "f(0, x, y): diff(x, x) y / y\n  f(n, x, y): diff(y, y)\nclaim: f(0, 1, 0) = 1",
        "f(0, x): diff(x, x)\n  f(n, x): f(n - 1, x) x / x\nclaim: f(1, 0) = 1",
        "f(0, x): diff(x y, y)\n  f(n, x): diff(x, x)\nclaim: f(0, y) = y",
        "f(x): 2^coeff(x, y, 1) + diff(x, x)\nclaim: f(y) = 2",
        "f(x): diff(x, x) sqrt(coeff(x, y, 1) + 1)\nclaim: f(3y) = 1",
        "f(x): (1 if x/x = 1 else 5) + diff(x, x)\nclaim: f(0) = 2",
        "g(a): (a/a)!\n  f(x): g(x) + diff(x, x)\nclaim: f(0) = 2",
        "g(2): 1\n  g(a): 0\n  f(x): diff(x, x) + g(x)\nclaim: f(2) = 1",
        "g(a, a): 1\n  g(a, b): 0\n  f(x): diff(x, x) + g(2, x)\nclaim: f(2) = 1",
        "g: x\n  f(x): (1 if g = 2 else 0)\nclaim: f(2) = 0",
        "g(a, x): diff(a, x)\n  f(n, x): x^(n / 2) + g(x, x) + diff(x, x)\nclaim: f(0, 3) = 3",
    ],
)
def test_a_value_does_not_go_in_last_where_a_part_of_the_definition_sees_it_first(text):
    """Each claim is false or undefined, but would hold if the value went in after all else."""
    with pytest.raises(Undecided):
        derived(DEFINE + text, effort=2000)


HANDED_TO_D = "letters: x\ngrammar: y -> y\ndefine:\n  h(a): D(a) + a\n  "


@pytest.mark.parametrize(
    "text",
    [
        HANDED_TO_D + "f(x): h(sqrt((1 - x)^2))\nclaim: f(3) = 2",
        HANDED_TO_D + "f(x): x / x + g(x)\n  g(a): a + sum(D(a) for a in 1..2)\nclaim: f(0) = 1",
    ],
)
def test_the_kernel_needs_a_parameter_as_a_letter_just_where_the_evaluator_does(text):
    assert way("symbolic", text).status in (Status.REFUTED, Status.ERROR)
    with pytest.raises(Undecided):
        derived(text, effort=2000)


def test_a_parameter_that_comes_under_d_through_another_definition_goes_in_last():
    assert derived(HANDED_TO_D + "f(x): h(x) / x\nclaim: f(0) = 1")["parts"]


@pytest.mark.parametrize(
    "premise",
    [
        HANDED_TO_D + "f(x): h(x) / x\nclaim: f(0) = 1",
        HANDED_TO_D + "f(0, x, y): (0 x + D(y)) / y\n  f(1, x, y): diff(x, x) D(y)\nclaim: f(0, 1, 0) = 1",
    ],
)
def test_a_true_premise_is_not_taken_to_show_that_zero_may_be_divided_by(premise):
    assert way("symbolic", premise).status is Status.PROVED
    with pytest.raises(Undecided):
        derived("for: n >= 0\nclaim: n < 1000", premise, effort=2000)


def test_a_case_that_takes_the_value_first_may_divide():
    assert derived(DEFINE + "P(0, x): x / (1 - x)\n  P(n, x): x diff(P(n - 1, x), x)\nclaim: P(0, 1/2) = 1")["parts"]


def test_a_quantifier_over_integers_is_not_one_over_rationals():
    j = variable("j")
    halves = [exists(h, equal(2 * h, j)) for h in (variable("h"), variable("h", Sort.RATIONAL))]
    even, every = (sum_over(j, indicator(condition), ONE, n) for condition in halves)
    with pytest.raises(kernel.Rejected):
        infer.follows([], equal(even, every), ())


def test_a_derivation_is_not_named_by_a_number_that_reads_like_a_letter():
    """The two were one atom, though the first sends the letter to 1 and the second to 0."""
    a, b, x = variable("a", Sort.FORMULA), variable("b", Sort.FORMULA), indexed("1", ZERO)
    by_name = along("1", n, ONE, b)
    with pytest.raises(kernel.Rejected, match="label"):
        absurd = infer.instance(infer.replace(a, along(1, n, ONE, a), b, x), [(b, x)])
        assert (absurd.hypotheses, absurd.conclusion, by_name.label) == (frozenset(), FALSE, "1")


def test_each_class_of_heights_has_its_unknown():
    """With one unknown for two classes, the equation would weigh the odd heights as it does the even ones."""
    family = "dyck_paths", variable("p", Sort.SEQUENCE), [n], (0, 2), ZERO
    automaton, t = ([ONE], [[[ONE]], [[ONE]], [[ZERO]], [[ZERO]]], [ONE]), letter("t", 10)
    with pytest.raises(kernel.Rejected, match="malformed"):
        infer.split(family, ZERO, (variable("i"), [ZERO]), automaton, (t, [[[t]]]))


def needs(text, **signatures):
    """What the claim needs besides itself, where t is outside x."""
    choices = ("x", "t"), {f"{name}/1": each for name, each in signatures.items()}
    *found, _ = goals(statement_of(claim("letters: x, t\n" + text)), 0, choices)[1]
    return [conclusion for _, conclusion in found]


@pytest.mark.parametrize(
    "text",
    [
        "define:\n  f(x): ((1 - x)^4)^(1/4) + diff(x, x)\nclaim: f(3) = -1",
        "claim: subs(exp(log((1 - x)^2 (1 + t)^2) / 2), x = 3) = -2 - 2t",
        "claim: subs(sqrt((1 - x)^2 + t), x = 3) = -sqrt(4 + t)",
    ],
)
def test_a_value_does_not_go_into_an_expansion_that_holds_only_near_zero(text):
    """Each claim is true of the expansion at x = 0, coefficient by coefficient."""
    assert needs(text) == [FALSE]


def test_no_value_goes_first_into_a_polynomial_whose_roots_are_in_question():
    """The polynomial is x^2 + 1. With t put in first it would be t + 1."""
    with pytest.raises(Unsupported, match="may or may not be the letter"):
        needs("define:\n  f(x): real_rooted(x + 1 + (x^2 - x) (1 - coeff(x, t, 1)), x)\nclaim: f(t)")


def test_an_integral_does_not_cross_a_pole_for_holding_another_letter():
    """The antiderivative is a rational function, so the substitutions alone ask for nothing false."""
    assert any(need.depth for need in needs("claim: integral((1 + t) / (1 - x)^2, x, 0, 2) = -2 - 2t"))


@pytest.mark.parametrize(
    ("text", "parameter"),
    [
        ("f(n): sum(x^k for k in 0..inf)\nclaim: subs(f(0), x = 2) = -1", "integer"),
        ("f(a): subs(a, x = 2)\nclaim: f(sum(x^k for k in 0..inf)) = -1", "formula"),
    ],
)
def test_a_function_symbol_does_not_hide_a_divergent_sum(text, parameter):
    with pytest.raises(Unsupported):
        needs("define:\n  " + text, f=Signature((parameter,), "formula", ("x",)))


@pytest.mark.parametrize(
    "text",
    [
        "for: n >= 0\nclaim: subs(sum(x^k t^(k + n) for k in 0..inf), x = 2) = t^n / (1 - 2t)",
        "for: n >= 0\nclaim: subs(sum(exp(j x t) for j in 0..n), x = 1) = sum(exp(j t) for j in 0..n)",
        "define:\n  f(x): sqrt(1 - t) diff(x^2, x)\nclaim: f(3) = 6 sqrt(1 - t)",
    ],
)
def test_a_value_goes_into_a_series_in_another_letter(text):
    assert derived("letters: x, t\n" + text)["parts"]


def test_a_registered_function_is_not_read_as_the_librarys_of_that_name(monkeypatch):
    text = "for: n >= 0\nclaim: multinomial(n, 1) = n + 1"
    assert derived(text)["parts"]
    monkeypatch.setitem(PRIMITIVES, "multinomial", describe(lambda a, b: 0, "registered", "multinomial"))
    with pytest.raises(Undecided):
        derived(text)


@pytest.mark.parametrize(
    ("name", "listing", "text"),
    [
        ("integer_partitions", lambda n: [], "count(p in integer_partitions(n) if len(p) <= 1) = 1"),
        ("lattice_paths", lambda n, steps: [], "count(p in lattice_paths(2n, {-1, 1})) = catalan(n)"),
    ],
)
def test_nor_is_a_registered_family(monkeypatch, name, listing, text):
    assert derived(f"for: n >= 0\nclaim: {text}")["parts"]
    monkeypatch.setitem(PRIMITIVES, name, describe(listing, "registered", name))
    with pytest.raises(Undecided, match="registered"):
        derived(f"for: n >= 0\nclaim: {text}")


def with_a_sign(letters, assertion):
    """r starts with 1 as a series in x, and with -1 as a series in y."""
    return claim(f"letters: {letters}\ndefine:\n  r: (y - x) / (y + x)\nfor: n >= 0\nclaim: n <= 1000 or {assertion}")


def test_a_fractional_power_is_not_expanded_in_another_letter():
    loaded = with_a_sign("x, y", "(r^4)^(1/4) != -r")
    accept(certificate := certify(loaded, 8000, ["x"]), loaded)
    with pytest.raises(Undecided, match="series in y"):
        require_same(certificate, Examiner(loaded, Limits()), [])


def test_a_premise_is_not_read_with_its_inner_letters_in_another_order():
    premise, loaded = (with_a_sign(f"{x}, t\nseries: t", "exp(log(r^2) / 2) = r") for x in ("y, x", "x, y"))
    accept(certificate := certify(loaded, 8000, ["t"], [premise]), loaded, [premise])
    with pytest.raises(Undecided, match="another order"):
        require_same(certificate, Examiner(loaded, Limits()), [premise])


def test_a_claim_that_expands_nothing_may_take_its_letters_in_any_order():
    loaded = claim(DEFINE + "f(0): x\n  f(n): (x + y) f(n - 1)\nfor: n >= 0\nclaim: f(n) = x (x + y)^n")
    certificate = certify(loaded, 8000, ["x"])
    assert certificate["parts"][0]["choices"][0] == ["y", "x"]
    require_same(certificate, Examiner(loaded, Limits()), [])
