# Two poles along edges, where a node rounds onto the end of the proposal. Closed form.
integrand: (1 - max(x1, x2))^-0.45
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(N1, 2/0.11 - (2/(0.55*1.55))^2, 1e-06)
