# The same pole, inside the proposal. Closed form.
integrand: (x1 < 0.3)*(x2 < 0.7)/((0.3 - x1) + (0.7 - x2))^0.9
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(I, 0.532334438605, 1e-06)
- near(N1, 4.1988262998, 1e-06)
