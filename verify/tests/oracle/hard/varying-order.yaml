# The order of the pole in x2 ties with divergence only at x1 = 0. Closed form.
integrand: x1^6*x2^(x1 - 0.5)
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(I, 0.10466581701, 1e-06)
- near(N1, 0.0307117334162, 1e-06)
