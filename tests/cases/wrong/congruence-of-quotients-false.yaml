# verdict: refuted
letters: x
claim: $\frac{1}{1-x} \not\equiv 1 + x \pmod{x^2}$
