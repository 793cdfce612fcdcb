"""What the product is measured against: C loops, bare FLINT, and SageMath where it is installed."""

import subprocess
import sys
import tempfile
from pathlib import Path

from flint import fmpq_mpoly_ctx

SAGE = """
import time
from sage.all__sagemath_combinat import QQ, LazyPowerSeriesRing, PolynomialRing
start = time.perf_counter()
ring = PolynomialRing(QQ, "x, y")
x, y = ring.gens()
t = LazyPowerSeriesRing(ring.fraction_field(), "t").gen()
d = 2 * x - y**2
series = t.parent()
factorial = lambda n: QQ(__import__("math").factorial(n))
sine = series(lambda n: (-d) ** (n // 2) / factorial(n) if n % 2 else 0)
cosine = series(lambda n: 0 if n % 2 else (-d) ** (n // 2) / factorial(n))
closed = (x + y * d * sine - (x - y**2) * cosine) / ((x - y**2) * sine + y * cosine)
row = y
for n in range({order} + 1):
    assert closed[n] * factorial(n) == row
    row = x * y * row.derivative(x) + x * row.derivative(y)
print(time.perf_counter() - start)
"""


def c_loop(name: str, n: int, times: int = 3) -> tuple[float, list[int]]:
    """The seconds of the best of some runs, and the histogram."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "loops"
        subprocess.run(
            ["cc", "-O3", "-march=native", f"-DN={n}", "-o", program, Path(__file__).with_name("loops.c")], check=True
        )
        runs = [subprocess.check_output([program, name], text=True).split() for _ in range(times)]
    return min(float(run[0]) for run in runs), [int(count) for count in runs[0][1:]]


def sage_series(order: int, python: str = sys.executable) -> float | None:
    """Theorem 3.1 with lazy series, the root cancelled by hand; None without SageMath."""
    runs = [subprocess.run([python, "-c", SAGE.format(order=order)], capture_output=True, text=True) for _ in range(3)]
    if "No module named 'sage" in runs[0].stderr:
        return None
    runs[0].check_returncode()
    return min(float(run.stdout) for run in runs)


def flint_series(order: int) -> None:
    """Theorem 3.1 on bare polynomials, the root cancelled by hand."""
    x, y = fmpq_mpoly_ctx.get(("x", "y")).gens()
    d, waves = 2 * x - y**2, [x**0]
    for n in range(1, order + 1):
        waves.append(waves[-1] * (1 if n % 2 else -d) / n)
    top = [wave * (y * d if n % 2 else y**2 - x) + (0 if n else x) for n, wave in enumerate(waves)]
    bottom = [wave * (x - y**2 if n % 2 else y) for n, wave in enumerate(waves)]
    quotient, row = [], y
    for n in range(order + 1):
        quotient.append((top[n] - sum(bottom[k] * quotient[n - k] for k in range(1, n + 1))) / y)
        assert quotient[n] == row
        row = (x * y * row.derivative(0) + x * row.derivative(1)) / (n + 1)


def flint_derivative(times: int) -> int:
    """D^times(x) for x -> xy, y -> x^2. Returns its number of terms."""
    x, y = fmpq_mpoly_ctx.get(("x", "y")).gens()
    word, first, second = x, x * y, x * x
    for _ in range(times):
        word = first * word.derivative(0) + second * word.derivative(1)
    return len(word)
