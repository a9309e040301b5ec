# The larger coordinate m has the density 2 m.
integrand: max(x1, x2)^-0.75
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(I, 1.6, 1e-06)
- near(N1, 1.44, 1e-06)
