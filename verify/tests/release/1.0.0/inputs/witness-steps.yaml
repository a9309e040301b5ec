name: R2 < R3 at N = 3 (steps)
description: A counterexample to R2 >= R3, found by a probe with seed 1.
integrand: piecewise([0, 1, 2], [0, 1])
proposals:
  - piecewise([0, 1, 2], [11/15, 4/15])
  - density: piecewise([0, 1, 2], [1/2000, 1999/2000])
    count: 2
expect:
  - R2 < R3
