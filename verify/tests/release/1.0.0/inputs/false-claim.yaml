integrand: x*between(0, 1)
proposals: ["uniform(0, 1)", "beta(2, 1)"]
expect: [I == 1]
