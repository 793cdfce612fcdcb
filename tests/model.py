"""The meaning of the kernel's terms about numbers, written out again in plain Python, to test the kernel against.

A letter gets a fixed rational value. A quantifier runs over a window of integers.
"""

import math
import random
from fractions import Fraction
from itertools import product

from verify.kernel.terms import Atom, Sort

WINDOW = range(-4, 13)


class Unknown(Exception):
    pass


class Model:
    def __init__(self, theory=None):
        self.definitions = theory.definitions if theory else {}
        self.calls = {}
        self.depth = 0

    def value(self, term, at):
        if isinstance(term, Atom):
            return at[term] if term in at else self.atom(term, at)
        monomials = term.monomials.items()
        return sum(
            Fraction(int(c.p), int(c.q)) * math.prod(Fraction(self.value(a, at)) ** e for a, e in m)
            for m, c in monomials
        )

    def atom(self, atom, at):
        name, parts = atom.operation, atom.parts
        if name == "letter":
            return Fraction(random.Random(atom.label).randrange(1000, 9999), 1009)
        if name == "if":
            return self.value(parts[1] if self.value(parts[0], at) else parts[2], at)
        if name == "and":
            return all(self.value(part, at) for part in parts)
        if name in ("sum", "product", "series", "all", "least"):
            return self.binder(name, *parts, at=at)
        if name in ("call", "ends"):
            return self.call(name, atom.label, tuple(self.value(part, at) for part in parts))
        if name not in PLAIN:
            raise Unknown(name)
        return PLAIN[name](*(self.value(part, at) for part in parts))

    def binder(self, name, index, body, *ends, at):
        if index.sort is not Sort.INTEGER:
            raise Unknown(name)
        low, high = (small(self.value(end, at)) for end in ends) if ends else (WINDOW[0], WINDOW[-1])
        low = 0 if name == "series" else low
        values = (self.value(body, {**at, index: k}) for k in range(low, high + 1))
        if name == "least":
            return next((k for k, holds in enumerate(values, low) if holds), 0)
        return {"product": math.prod, "all": all}.get(name, sum)(values)

    def call(self, name, function, arguments):
        """A call that goes 40 deep does not end."""
        key = name, function, arguments
        if function not in self.definitions or (self.depth > 40 and name == "call"):
            raise Unknown(name)
        if key not in self.calls and self.depth <= 40:
            definition = self.definitions[function]
            at = dict(zip(definition.parameters, arguments, strict=True))
            self.depth += 1
            try:
                if name == "call" and not self.value(definition.needs, at):
                    raise Unknown(name)
                self.calls[key] = self.value(definition.body if name == "call" else definition.needs, at)
            finally:
                self.depth -= 1
        return self.calls.get(key, False)

    def counterexample(self, theorem, values=range(-2, 6), most=60):
        """A point at which the hypotheses hold and the conclusion does not; and how often the hypotheses held."""
        variables = sorted(theorem.statement.variables)
        choices = [values if v.sort is Sort.INTEGER else [*values, Fraction(1, 2), Fraction(-7, 3)] for v in variables]
        points, tried = list(product(*choices)) if len(variables) < 6 else [], 0
        for point in random.Random(0).sample(points, min(most, len(points))):
            at = dict(zip(variables, point, strict=True))
            try:
                if all(self.value(each, at) for each in sorted(theorem.hypotheses, key=lambda each: each.depth)):
                    if not self.value(theorem.conclusion, at):
                        return at, tried
                    tried += 1
            except Unknown:
                continue
        return None, tried


def small(value):
    if abs(value) > 300:
        raise Unknown("a large number")
    return int(value)


PLAIN = {
    "not": lambda a: not a,
    "zero": lambda a: a == 0,
    "nonnegative": lambda a: a >= 0,
    "inverse": lambda a: 1 / Fraction(a) if a else 0,
    "power": lambda a, e: Fraction(a) ** small(e) if a or e == 0 else 0,
    "floor": math.floor,
    "factorial": lambda n: math.factorial(max(small(n), 0)),
    "binomial": lambda a, k: (
        Fraction(math.prod(a - j for j in range(small(k))), math.factorial(small(k))) if k >= 0 else 0
    ),
}
