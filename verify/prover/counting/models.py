"""z3 sessions that keep what they were told, and answer with values or with the reasons for a contradiction.

z3's choices depend on the order in which its objects were made and freed. So each search has a z3 context of its own,
in which nothing is freed before the search is over. The objects are held by plain pointers for that reason.
"""

from collections.abc import Callable, Sequence
from ctypes import c_void_p
from fractions import Fraction
from functools import partial

import z3

from verify.kernel.solver import Solver
from verify.kernel.terms import Atom, Condition, Sort, Term, monomial_term, remembered
from verify.prover.tactics.context import GaveUp, Search

SETTINGS = {"rlimit": 5_000_000, "arith.solver": 2}
"""On such small linear questions z3's older arithmetic takes two thirds of the time."""
MODELS_KEPT = 16
Value = int | Fraction
"""A truth value is 0 or 1."""


@remembered
def _summands(term: Term) -> list[tuple[Value, Term | None]]:
    """Each coefficient with its monomial, which is None for the constant term."""
    return [
        (int(c.p) if c.q == 1 else Fraction(int(c.p), int(c.q)), monomial_term(monomial) if monomial else None)
        for monomial, c in term.ordered
    ]


@remembered
def _compared(atom: Atom) -> list[tuple[Value, Term | None]]:
    return _summands(atom.parts[0])


class Model(dict[Term, Value]):
    """The value of any term, from those that z3 found for what it does not look into. They need not be possible."""

    def __init__(self, unknown: Callable[[Term], Value]) -> None:
        self._unknown = unknown

    def __missing__(self, term: Term) -> Value:
        value = self[term] = self._value(term)
        return value

    def _total(self, summands: Sequence[tuple[Value, Term | None]]) -> Value:
        return sum([c if monomial is None else c * self[monomial] for c, monomial in summands])

    def _value(self, term: Term) -> Value:
        if not isinstance(term, Atom):
            summands = _summands(term)
            return self._unknown(term) if summands == [(1, term)] else self._total(summands)
        match term.operation:
            case "and":
                return all(map(self.__getitem__, term.parts))
            case "not":
                return not self[term.parts[0]]
            case "zero":
                return self._total(_compared(term)) == 0
            case "nonnegative":
                return self._total(_compared(term)) >= 0
            case "if":
                return self[term.parts[1 if self[term.parts[0]] else 2]]
            case "floor":
                return self._total(_compared(term)) // 1
        return self._unknown(term)


class Translation(Solver):
    """It shows terms to z3 just as the kernel does, so the kernel accepts each contradiction that is found."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self.context = self._context.ref()
        self._parser = z3.Z3_mk_parser_context(self.context)
        z3.Z3_parser_context_inc_ref(self.context, self._parser)
        self._expressions: dict[Term, c_void_p] = {}
        self._values: dict[int, Value] = {}
        self._labels: dict[Condition, tuple[c_void_p, c_void_p]] = {}
        self.labelled: dict[int, Condition] = {}
        search.cleanups.callback(delattr, self, "_context")

    def _parsed(self, formulas: Sequence[str]) -> list[c_void_p]:
        script = "".join([*self._declarations, *(f"(assert {formula})" for formula in formulas)])
        self._declarations.clear()
        found = z3.Z3_parser_context_from_string(self.context, self._parser, script)
        z3.Z3_ast_vector_inc_ref(self.context, found)
        return [z3.Z3_ast_vector_get(self.context, found, at) for at in range(len(formulas))]

    def label(self, conditions: Sequence[Condition]) -> list[tuple[c_void_p, c_void_p]]:
        """For each, a truth variable and the formula that this implies it."""
        if new := [each for each in conditions if each not in self._labels]:
            texts = [f"(=> {self._declared(('label', each), '() Bool')} {self._atom(each)})" for each in new]
            for condition, formula in zip(new, self._parsed(texts), strict=True):
                self._labels[condition] = (variable := z3.Z3_get_app_arg(self.context, formula, 0)), formula
                self.labelled[variable.value] = condition
        return [self._labels[each] for each in conditions]

    def value(self, model: c_void_p, term: Term) -> Value:
        if (expression := self._expressions.get(term)) is None:
            text = self._atom(term) if isinstance(term, Atom) else self._term(term, term.sort)
            expression = z3.Z3_get_app_arg(self.context, self._parsed([f"(= {text} {text})"])[0], 0)
            self._expressions[term] = expression
        z3.Z3_model_eval(self.context, model, expression, True, found := (z3.Ast * 1)())
        constant = found[0]
        if (value := self._values.get(constant.value)) is None:
            z3.Z3_inc_ref(self.context, constant)
            if term.sort is Sort.TRUTH:
                value = int(z3.Z3_get_bool_value(self.context, constant) == z3.Z3_L_TRUE)
            else:
                value = Fraction(z3.Z3_get_numeral_string(self.context, constant))
                value = value.numerator if value.denominator == 1 else value
            self._values[constant.value] = value
        return value


class Session:
    def __init__(self, search: Search) -> None:
        self.search = search
        self._translation = search.once(Translation, partial(Translation, search))
        self._context = context = self._translation.context
        self._solver = z3.Z3_mk_simple_solver(context)
        z3.Z3_solver_inc_ref(context, self._solver)
        z3.Z3_params_inc_ref(context, settings := z3.Z3_mk_params(context))
        for name, value in SETTINGS.items():
            z3.Z3_params_set_uint(context, settings, z3.Z3_mk_string_symbol(context, name), value)
        z3.Z3_solver_set_params(context, self._solver, settings)
        self._labels: dict[Condition, c_void_p] = {}
        self._models: list[Model] = []

    def allows(self, conditions: Sequence[Condition]) -> bool:
        self.search.spend(10 + len(conditions) // 5)
        new = list(dict.fromkeys(each for each in conditions if each not in self._labels))
        for condition, (label, formula) in zip(new, self._translation.label(new), strict=True):
            self._labels[condition] = label
            z3.Z3_solver_assert(self._context, self._solver, formula)
        labels = (z3.Ast * len(conditions))(*map(self._labels.__getitem__, conditions))
        answer = z3.Z3_solver_check_assumptions(self._context, self._solver, len(labels), labels)
        if answer == z3.Z3_L_UNDEF:
            raise GaveUp("a question to the solver was too hard")
        return bool(answer == z3.Z3_L_TRUE)

    def model(self, conditions: Sequence[Condition]) -> Model | None:
        """z3 is asked only if none of the last models will do. The later conditions are the likelier to fail."""
        for model in reversed(self._models[-MODELS_KEPT:]):
            if all(map(model.__getitem__, reversed(conditions))):
                return model
        if not self.allows(conditions):
            return None
        self.search.spend(5 + len(self._labels) // 3)
        z3.Z3_model_inc_ref(self._context, found := z3.Z3_solver_get_model(self._context, self._solver))
        self._models.append(Model(partial(self._translation.value, found)))
        return self._models[-1]

    def reasons(self) -> list[Condition]:
        """After z3 has said no: some of the conditions, which are contradictory by themselves."""
        context = self._context
        z3.Z3_ast_vector_inc_ref(context, core := z3.Z3_solver_get_unsat_core(context, self._solver))
        labels = (z3.Z3_ast_vector_get(context, core, at) for at in range(z3.Z3_ast_vector_size(context, core)))
        return sorted(self._translation.labelled[label.value] for label in labels)
