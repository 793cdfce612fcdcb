title: The fast forms of the code and of Phi agree with their definitions
source: A check of the library; not in the paper
note: To the kernel each side is the definition. The other ways run Python on the left and the definition on the right.
for: n >= 1, p in permutations(n)
claim:
  - all(code(p)[k] = code_entry(p, k) for k in 1..n)
  - >-
    all(phi_step(p, k).i = phi_i(p, k) and phi_step(p, k).I = phi_I(p, k) and phi_step(p, k).J = phi_J(p, k)
    for k in 1..n)
  - >-
    all(phi_step(p, k).U = phi_U(p, k) and phi_step(p, k).V = phi_V(p, k) and phi_step(p, k).M = phi_M(p, k)
    for k in 2..n)
  - Phi(p) = tree(word(phi_parent(p, n, v) for v in 1..n))
from: ../phi-is-tree
expect: proved
limits: {fuzz_size: 24}
