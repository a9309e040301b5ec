# A thousandth of the second moment lies within a rounding of the corner. Closed form.
integrand: 1/((0.3 - x1) + (0.7 - x2))^0.9
domain: [[0, 0.3], [0, 0.7]]
proposals: ["product(uniform(0, 0.3), uniform(0, 0.7))"]
expect:
- near(I, 0.532334438605, 1e-06)
- near(N1, 0.657883358883, 1e-06)
