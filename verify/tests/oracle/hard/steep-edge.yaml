# The mean of tanh^2 is 1 - 2e-7 but for terms of order 1e-14.
integrand: 1 + tanh(1e7*(x1 + x2 - 1))
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(I, 1, 1e-06)
- near(N1, 0.9999998, 1e-06)
