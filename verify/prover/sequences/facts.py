"""Decides conjunctions of linear constraints over the integers, with z3. In doubt, a conjunction is possible."""

from collections.abc import Iterable
from itertools import count
from typing import Any

import z3

from verify.prover.refusal import Refusal
from verify.prover.sequences.linear import FALSE, TRUE, Constraint, Guard, joined

MAX_QUESTIONS = 15_000


def _numeral(number: Any) -> str:
    return str(int(number)) if number >= 0 else f"(- {-int(number)})"


class Facts:
    def __init__(self) -> None:
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set("rlimit", 2_000_000)
        self._formulas: dict[Constraint, Any] = {}
        self._unknowns: dict[str, str] = {}
        self._answers: dict[frozenset[Constraint], bool] = {}
        self._numbers = count(1)
        self.standing: dict[str, Guard] = {}
        """What always holds of an unknown, such as that a count is not negative."""

    def fresh(self, hint: str, mark: str = "?") -> str:
        """A new name: of an integer unknown or, with the mark '#', of a letter."""
        return f"{mark}{hint}_{next(self._numbers):04}"

    def _formula(self, constraint: Constraint) -> Any:
        """Written as SMT-LIB text, which z3 reads far faster than its Python operators build the same."""
        if constraint not in self._formulas:
            modulus = constraint.form.denominator
            form = constraint.form * modulus
            terms = [f"(* {_numeral(slope)} {self._unknown(name)})" for name, slope in form.slopes]
            value = f"(+ 0 {_numeral(form.constant)} {' '.join(terms)})"
            tests = {"zero": f"= {value}", "nonnegative": f">= {value}", "whole": f"= (mod {value} {modulus})"}
            declarations = "".join(f"(declare-const {self._unknown(name)} Int)" for name, _ in form.slopes)
            text = f"{declarations}(assert ({tests[constraint.kind]} 0))"
            self._formulas[constraint] = z3.parse_smt2_string(text, ctx=self._context)[0]
        return self._formulas[constraint]

    def _unknown(self, name: str) -> str:
        return self._unknowns.setdefault(name, f"u{len(self._unknowns)}")

    def possible(self, *guards: Iterable[Constraint]) -> bool:
        stated = joined(*guards)
        if FALSE in stated or not stated:
            return not stated
        key = frozenset(stated)
        if key not in self._answers:
            if len(self._answers) > MAX_QUESTIONS:
                raise Refusal("the claim splits into more cases than the budget allows")
            names = sorted(frozenset().union(*(constraint.unknowns for constraint in stated)))
            known = joined(stated, *(self.standing.get(name, ()) for name in names))
            self._answers[key] = self._solver.check(*map(self._formula, known)) != z3.unsat
        return self._answers[key]

    def implies(self, context: Iterable[Constraint], goal: Constraint) -> bool:
        context = tuple(context)
        return (
            goal == TRUE or goal in context or not any(self.possible(context, [other]) for other in goal.alternatives())
        )

    def essential(self, guard: Guard, context: Guard = ()) -> Guard:
        """The guard without the constraints that the others and the context imply."""
        kept = list(guard)
        for constraint in sorted(guard, key=lambda each: (each.kind != "nonnegative", -len(each.unknowns))):
            if self.implies([*context, *(other for other in kept if other != constraint)], constraint):
                kept.remove(constraint)
        return tuple(kept)

    def decides(self, context: Guard, guard: Guard) -> bool | None:
        """Whether the guard holds throughout the context, or nowhere in it; None if neither."""
        if not self.possible(context, guard):
            return False
        return True if all(self.implies(context, constraint) for constraint in guard) else None

    def complement(self, context: Guard, guard: Guard) -> list[Guard]:
        """Disjoint guards that cover the part of the context in which this one fails."""
        pieces = ((*guard[:at], other) for at, constraint in enumerate(guard) for other in constraint.alternatives())
        return [joined(piece) for piece in pieces if self.possible(context, piece)]
