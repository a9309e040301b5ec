# A pole at a corner that no double holds.
integrand: 1/sqrt((0.3 - x1)^2 + (0.7 - x2)^2)
domain: [[0, 0.3], [0, 0.7]]
proposals: ["product(uniform(0, 0.3), uniform(0, 0.7))"]
expect:
- N1 == inf
