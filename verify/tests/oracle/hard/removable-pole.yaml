# 0/0 along two edges. The values are sums of its power series.
integrand: (1 - exp(-x1*x2))/(x1*x2)
domain: [0, 1]
proposals: ["iid(uniform(0, 1), 2)"]
expect:
- near(I, 0.891212798111, 1e-06)
- near(N1, 0.00778919380686, 1e-06)
