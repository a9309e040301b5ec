# Most of this proposal is a small light, which its scale must include. Closed form.
integrand: 1 + 0*x1*x2
domain: [0, 1]
proposals: ["1 + 1e6*((x1 - 0.3)^4 + (x2 - x1 - 0.3)^4 < 1e-12)"]
expect:
- near(N1, 3.7081318961, 1e-06)
