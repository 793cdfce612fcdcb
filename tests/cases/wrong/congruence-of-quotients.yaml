# verdict: proved
letters: x
claim:
  - $\frac{1}{1-x} \equiv 1 + x \pmod{x^2}$
  - $\frac{1}{(1-x)^2} \equiv \frac{1}{1-x^2} \pmod{2}$
  - $1 + \frac{x^3}{6} \equiv 1 \pmod{x^3}$
  - $\frac{x}{2} \not\equiv 0 \pmod{2}$
  - $\frac{1}{1-x} \not\equiv 1 + x \pmod{x^3}$
