"""Checks that a claim follows from others by linear arithmetic, equality and induction, with z3.

It is for a claim that has no derivation, such as one about determinants, for which the kernel has no rules. It makes no
certificate, so it never gives more than `checked`.

All that is not linear is an uninterpreted function, named by what it says. Every value is a real number:
the rational span of the values embeds in the reals, and only its linear structure is used.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice, product

import z3

from verify.errors import Undecided
from verify.evaluation.prepared import ORDERS
from verify.language import syntax
from verify.spec.claim import Claim
from verify.spec.meaning import used_definitions, used_grammars

MAX_INSTANCES = 4_000
SOLVER_BUDGET = 50_000_000
_INTEGERS = ("len", "degree", "parent", "position", "cycles", "floor", "ceil", "factorial", "double_factorial", "gcd")
_NATURALS = ("len", "degree", "cycles")


def _is_open(node: syntax.Node) -> bool:
    """Whether the node mentions an index that is bound around it."""
    return any(not variable.given for variable in node.free)


class _Encoder:
    def __init__(self, claim: Claim, context: z3.Context, axioms: list[z3.ExprRef]) -> None:
        self.claim, self.context, self.axioms = claim, context, axioms
        self._fresh = count()

    def inlined(self, node: syntax.Node, bound: Mapping[str, syntax.Node]) -> syntax.Node:
        """With simple definitions written out, so that what a file calls a thing does not matter."""
        match node:
            case syntax.Variable(name, False):
                return bound.get(name, node)
            case syntax.Comprehension(kind, body, clauses):
                renamed, inner = [], dict(bound)
                for clause in clauses:
                    domain = self.inlined(clause.domain, inner)
                    inner[clause.name] = syntax.Variable(name := f"#{next(self._fresh)}")
                    renamed.append(
                        syntax.Clause(name, domain, clause.condition and self.inlined(clause.condition, inner))
                    )
                return syntax.Comprehension(kind, self.inlined(body, inner), tuple(renamed))
        node = syntax.map_children(node, lambda child: self.inlined(child, bound))
        if isinstance(node, syntax.Call):
            definition = self.claim.definition(node)
            case, *others = definition.cases
            pairs = dict(zip(case.parameters, node.arguments, strict=True))
            recursive = any(
                isinstance(part, syntax.Call) and part.key == node.key for part in self.claim.reachable(definition)
            )
            last = not node.library and any(
                x in self.claim.letters and value != syntax.Letter(x) for x, value in pairs.items() if x
            )
            if not (others or recursive or last or None in pairs or case.condition):
                return self.inlined(case.body, {str(name): value for name, value in pairs.items()})
        return node

    def _function(self, name: str, arguments: Sequence[z3.ExprRef], sort: str) -> z3.ExprRef:
        sorts = {"truth": z3.BoolSort, "integer": z3.IntSort, "value": z3.RealSort}
        arguments = [z3.ToReal(a) if z3.is_int(a) else a for a in arguments]
        return z3.Function(f"{sort} {name}", *(a.sort() for a in arguments), sorts[sort](self.context))(*arguments)

    def _opaque(self, node: syntax.Node, values: Mapping[str, z3.ExprRef], sort: str) -> z3.ExprRef:
        """A function of the largest parts that do not mention an index which the node itself binds."""
        arguments: list[z3.ExprRef] = []
        numbers: dict[str, str] = {}

        def skeleton(part: syntax.Node) -> syntax.Node:
            if isinstance(part, syntax.Clause):
                name = numbers.setdefault(part.name, f"i{len(numbers)}")
                return syntax.Clause(name, skeleton(part.domain), part.condition and skeleton(part.condition))
            if isinstance(part, syntax.Variable) and not part.given:
                return syntax.Variable(numbers.setdefault(part.name, f"i{len(numbers)}"))
            if isinstance(part, syntax.Comprehension) and part.kind == "cfrac" and (part is node or _is_open(part)):
                # A continued fraction reads the top and the bottom of its body, and not their quotient.
                part = replace(part, body=syntax.SetOf(syntax.quotient(part.body) or ()))
                return syntax.map_children(
                    part, lambda x: syntax.map_children(x, skeleton) if x is part.body else skeleton(x)
                )
            if part is node or isinstance(part, syntax.Infinity | syntax.Range) or _is_open(part):
                return syntax.map_children(part, skeleton)
            arguments.append(self.value(part, values))
            return syntax.Variable(f"#{len(arguments)}")

        shape = skeleton(node)
        own = (
            part
            for part in syntax.descendants(shape)
            if isinstance(part, syntax.Derive | syntax.Gen) or (isinstance(part, syntax.Call) and not part.library)
        )
        context = self._declarations(*own)
        arguments += [values[name] for name in self.claim.given_in(shape)]
        return self._function(repr((shape, context)), arguments, sort)

    def _declarations(self, *roots: syntax.Node) -> object:
        """The rules and definitions behind the roots, as trees: their text does not tell a letter from a variable."""
        claim = self.claim
        definitions = sorted(used_definitions(claim, *roots), key=repr)
        grammars = [(name, sorted(claim.grammars[name].items())) for name in used_grammars(claim, *roots)]
        parameters = {name for definition in definitions for case in definition.cases for name in case.parameters}
        return definitions, grammars, sorted(parameters.intersection(claim.letters), key=str)

    def _is_integer(self, node: syntax.Node, values: Mapping[str, z3.ExprRef]) -> bool:
        match node:
            case syntax.Index() | syntax.Field(_, "i") | syntax.Comprehension("count"):
                return True
            case syntax.Number(value):
                return isinstance(value, int)
            case syntax.Variable(name, True):
                return bool(z3.is_int(values[name]))
            case syntax.Negate() | syntax.Binary("+" | "-" | "*"):
                return all(self._is_integer(child, values) for child in syntax.children(node))
            case syntax.Comprehension("sum" | "prod" | "min" | "max", body, clauses):
                return not any(clause.endless for clause in clauses) and self._is_integer(body, values)
        return isinstance(node, syntax.Apply) and node.name in _INTEGERS

    def value(self, node: syntax.Node, values: Mapping[str, z3.ExprRef]) -> z3.ExprRef:
        match node:
            case syntax.Number(number):
                return (
                    z3.RealVal(str(number), self.context)
                    if isinstance(number, Fraction)
                    else z3.IntVal(number, self.context)
                )
            case syntax.Variable(name):
                return values[name]
            case syntax.Negate(operand):
                return -self.value(operand, values)
            case syntax.Binary(sign, left, right) if sign != "^":
                a, b = self.value(left, values), self.value(right, values)
                constant = [z3.is_int_value(x) or z3.is_rational_value(x) for x in map(z3.simplify, (a, b))]
                if sign in "+-" or (sign == "*" and any(constant)):
                    return a + b if sign == "+" else a - b if sign == "-" else a * b
                if (
                    isinstance(right, syntax.Number)
                    and right.value > 0
                    and (sign == "/" or (z3.is_int(a) and z3.is_int(b)))
                ):
                    return (z3.ToReal(a) if z3.is_int(a) else a) / b if sign == "/" else a % b
            case syntax.Conditional(condition, then, otherwise):
                return z3.If(self.truth(condition, values), self.value(then, values), self.value(otherwise, values))
            case syntax.Apply("floor", (operand,)):
                inner = self.value(operand, values)
                return inner if z3.is_int(inner) else z3.ToInt(inner)
            case syntax.Compare() | syntax.Logic() | syntax.Not() | syntax.Comprehension("all" | "any"):
                return z3.If(self.truth(node, values), z3.IntVal(1, self.context), 0)
        result = self._opaque(node, values, "integer" if self._is_integer(node, values) else "value")
        if (isinstance(node, syntax.Apply) and node.name in _NATURALS) or (
            isinstance(node, syntax.Comprehension) and node.kind == "count"
        ):
            self.axioms.append(result >= 0)
        return result

    def truth(self, node: syntax.Node | None, values: Mapping[str, z3.ExprRef]) -> z3.ExprRef:
        match node:
            case None:
                return z3.BoolVal(True, self.context)
            case syntax.Not(operand):
                return z3.Not(self.truth(operand, values))
            case syntax.Logic(operator, left, right):
                a, b = self.truth(left, values), self.truth(right, values)
                return (
                    a == b if operator == "iff" else {"and": z3.And, "or": z3.Or, "implies": z3.Implies}[operator](a, b)
                )
            case syntax.Conditional(condition, then, otherwise):
                return z3.If(self.truth(condition, values), self.truth(then, values), self.truth(otherwise, values))
            case syntax.Compare(operators, operands):
                return z3.And(
                    [self._related(sign, operands[at], operands[at + 1], values) for at, sign in enumerate(operators)]
                )
        return self._opaque(node, values, "truth")

    def _related(
        self, sign: str, left: syntax.Node, right: syntax.Node, values: Mapping[str, z3.ExprRef]
    ) -> z3.ExprRef:
        if sign in ("!=", "not in"):
            return z3.Not(self._related("=" if sign == "!=" else "in", left, right, values))
        a = self.value(left, values)
        if sign != "in":
            return a == self.value(right, values) if sign == "=" else ORDERS[sign](a, self.value(right, values))
        if not isinstance(right, syntax.Range):
            return self._function("in", [a, self.value(right, values)], "truth")
        tests = [a >= self.value(right.low, values), z3.BoolVal(True, self.context) if z3.is_int(a) else z3.IsInt(a)]
        return z3.And(
            tests + ([] if isinstance(right.high, syntax.Infinity) else [a <= self.value(right.high, values)])
        )


class _Schema:
    """A claim as two formulas in its variables: that they form a case, and that the statements hold in it."""

    def __init__(self, claim: Claim, context: z3.Context, prefix: str) -> None:
        axioms: list[z3.ExprRef] = []
        encoder = _Encoder(claim, context, axioms)
        values = {
            c.name: (z3.Int if isinstance(c.domain, syntax.Range) else z3.Real)(prefix + c.name, context)
            for c in claim.bindings
        }
        self.variables = list(values.values())
        self.bounded = [isinstance(c.domain, syntax.Range) and not c.endless for c in claim.bindings]
        tests = [
            x
            for c in claim.bindings
            for x in (syntax.Compare(("in",), (syntax.Variable(c.name, True), c.domain)), c.condition)
            if x
        ]
        self.case, self.holds = (
            z3.And(encoder.truth(None, values), *(encoder.truth(encoder.inlined(node, {}), values) for node in nodes))
            for nodes in (tests, claim.statements)
        )
        self.axioms = z3.And(encoder.truth(None, values), *axioms)

    def at(self, terms: Sequence[z3.ExprRef]) -> z3.ExprRef:
        whole = z3.And(self.axioms, z3.Implies(self.case, self.holds))
        return z3.substitute(whole, *zip(self.variables, terms, strict=True))


def _instances(premise: _Schema, goal: _Schema, context: z3.Context) -> Iterator[z3.ExprRef]:
    """The premise at the goal's variables, and at their near neighbours."""
    integers = [v + step for step in (0, 1, -1, 2, -2) for v in goal.variables if z3.is_int(v)]
    integers += [z3.IntVal(n, context) for n in range(4)]
    others = [v for v in goal.variables if not z3.is_int(v)]
    choices = product(*(integers if z3.is_int(v) else others for v in premise.variables))
    return map(premise.at, islice(choices, MAX_INSTANCES))


def assuming(claim: Claim, premises: Sequence[Claim]) -> tuple[_Schema, z3.Solver]:
    """A solver that knows the premises in a case of the claim. Raises `Undecided` if anything would follow there."""
    context = z3.Context()
    goal = _Schema(claim, context, "")
    solver = z3.Solver(ctx=context)
    solver.set("rlimit", SOLVER_BUDGET)
    solver.add(goal.case, goal.axioms)
    if solver.check() == z3.unsat:
        raise Undecided("the claim has no case")
    for number, premise in enumerate(premises):
        solver.add(*_instances(_Schema(premise, context, f"{number}:"), goal, context))
    if solver.check() == z3.unsat:
        raise Undecided("the premises contradict one another in the cases of this claim")
    return goal, solver


def follows(claim: Claim, premises: Sequence[Claim]) -> str:
    """How the claim follows. Raises `Undecided` if it cannot be shown to."""
    goal, solver = assuming(claim, premises)
    solver.add(z3.Not(goal.holds))
    answers = [solver.check()]
    if answers[-1] == z3.unsat:
        return "by linear arithmetic"
    # The cases are bounded below in each integer, and above where its range is finite, so these inductions are sound.
    for at, variable in enumerate(goal.variables):
        for direction in ((-1, 1) if goal.bounded[at] else (-1,)) if z3.is_int(variable) else ():
            earlier = [
                goal.at([v + direction * step if v is variable else v for v in goal.variables]) for step in (1, 2)
            ]
            answers.append(solver.check(*earlier))
            if answers[-1] == z3.unsat:
                return f"by linear arithmetic and {'downward ' * (direction > 0)}induction on {variable}"
    if z3.unknown in answers:
        raise Undecided("the solver could not decide within its budget whether the claim follows from its premises")
    raise Undecided("the claim does not follow from its premises by linear arithmetic and induction")
