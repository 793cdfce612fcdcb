grammar: z -> xyz, x -> xy, y -> xy
include: _gaps
define:
  weight(P): z prod(w(b) for b in P)
