# An edge that runs into a pole. Closed form.
integrand: (x2 < x1^2)/x1
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(I, 0.5, 1e-06)
- near(N1, 0.75, 1e-06)
