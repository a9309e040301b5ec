name: R2 < R3 at N = 4 (normal)
description: A counterexample to R2 >= R3, found by a probe with seed 1.
integrand: normal(3, 4/5)
proposals:
  - normal(-6, 6)
  - density: normal(3, 4/5)
    count: 3
expect:
  - R2 < R3
