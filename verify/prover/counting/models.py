"""A z3 session that keeps what it was told, and answers with values or with the reasons for a contradiction."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

import z3

from verify.kernel.solver import Solver, outline
from verify.kernel.terms import Atom, Condition, Monomial, Sort, Term, as_variable, monomial_term
from verify.prover.tactics.context import GaveUp, Search

QUESTION_EFFORT = 5_000_000
Value = int | Fraction
"""A truth value is 0 or 1."""

_ANSWER = re.compile(r"\((a\d+) ([^a]*?|false)\)(?=\s*\(a|\)\s*$)")
_NUMERAL = re.compile(r"[\d.]+")


def _value(text: str) -> Value:
    if text.isdigit() or text in ("true", "false"):
        return int(text) if text.isdigit() else int(text == "true")
    top, *bottom = map(Fraction, _NUMERAL.findall(text))
    value = (-top if "-" in text else top) / (bottom[0] if bottom else 1)
    return value.numerator if value.denominator == 1 else value


@lru_cache(maxsize=4096)
def closed_parts(atom: Atom) -> list[Atom]:
    """The integers in the body of a sum or a least element that depend on no bound variable."""
    fillings = outline(atom.parts[1], [as_variable(atom.parts[0])])[1] if atom.operation in ("sum", "least") else ()
    return sorted({inner for each in fillings if each.sort is Sort.INTEGER for inner in each.atoms})


class Model:
    """Values that z3 found for the atoms and products which it does not look into. They need not be possible."""

    def __init__(self, unknowns: Mapping[object, Value]) -> None:
        self._values = dict(unknowns)

    def __getitem__(self, term: Term) -> Value:
        """Raises KeyError for a term that z3 had not been shown."""
        if not isinstance(term, Atom):
            return sum(
                (int(c.p) if c.q == 1 else Fraction(int(c.p), int(c.q))) * self._product(monomial)
                for monomial, c in term.monomials.items()
            )
        if (value := self._values.get(term)) is None:
            value = self._values[term] = self._compound(term)
        return value

    def _product(self, monomial: Monomial) -> Value:
        if len(monomial) == 1 and monomial[0][1] == 1:
            return self[monomial[0][0]]
        return self._values[monomial] if monomial else 1

    def _compound(self, atom: Atom) -> Value:
        parts = atom.parts
        match atom.operation:
            case "and":
                return all(self[part] for part in parts)
            case "not":
                return not self[parts[0]]
            case "zero":
                return self[parts[0]] == 0
            case "nonnegative":
                return self[parts[0]] >= 0
            case "if":
                return self[parts[1] if self[parts[0]] else parts[2]]
            case "floor":
                return self[parts[0]] // 1
        raise KeyError(atom)


class Session(Solver):
    """It shows conditions to z3 just as the kernel does, so the kernel accepts each contradiction that is found."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self.search = search
        self._unknowns: dict[str, Atom | Monomial] = {}
        self._labels: dict[Condition, str] = {}
        self._labelled: dict[str, Condition] = {}
        self._declarations.append(f"(set-option :produce-unsat-cores true)(set-option :rlimit {QUESTION_EFFORT})")

    def close(self) -> None:
        """The next session then has this one's memory, which is much cheaper than new."""
        del self._context

    def _declared(self, key: object, signature: str, definition: str = "") -> str:
        name = super()._declared(key, signature, definition)
        if isinstance(key, Atom):
            if key.operation not in ("and", "not", "zero", "nonnegative", "if", "floor"):
                self._unknowns[name] = key
        elif isinstance(key, tuple) and isinstance(key[0], tuple):
            self._unknowns[name] = key
            for atom, _ in key:
                self._atom(atom)
        return name

    def _unknown(self, atom: Atom) -> str:
        for inner in closed_parts(atom):
            self._atom(inner)
        return super()._unknown(atom)

    def _run(self, script: str) -> str:
        script, self._declarations = "".join(self._declarations) + script, []
        try:
            return str(z3.Z3_eval_smtlib2_string(self._context.ref(), script))
        except z3.Z3Exception:
            raise GaveUp("a question to the solver was too hard") from None

    def show(self, term: Term) -> None:
        """So that later models have its value."""
        for monomial in term.monomials:
            if isinstance(part := monomial_term(monomial), Atom):
                self._atom(part)
            elif monomial:
                self._term(part, part.sort)

    def _label(self, condition: Condition) -> str:
        if condition not in self._labels:
            label = self._labels[condition] = f"c{len(self._labels)}"
            self._labelled[label], name = condition, self._atom(condition)
            self._declarations.append(f"(declare-const {label} Bool)(assert (=> {label} {name}))")
        return self._labels[condition]

    def allows(self, conditions: Sequence[Condition]) -> bool:
        self.search.spend(15 + len(conditions) // 5)
        answer = self._run(f"(check-sat-assuming ({' '.join(map(self._label, conditions))}))").strip()
        if answer not in ("sat", "unsat"):
            raise GaveUp("a question to the solver was too hard")
        return answer == "sat"

    def model(self) -> Model:
        """After `allows` has said yes."""
        self.search.spend(5 + len(self._unknowns) // 3)
        answer = self._run(f"(get-value ({' '.join(self._unknowns)}))") if self._unknowns else ""
        return Model({self._unknowns[name]: _value(text.strip()) for name, text in _ANSWER.findall(answer)})

    def reasons(self) -> list[Condition]:
        """After it has said no: some of the conditions, which are contradictory by themselves."""
        return sorted(self._labelled[label] for label in re.findall(r"c\d+", self._run("(get-unsat-core)")))
