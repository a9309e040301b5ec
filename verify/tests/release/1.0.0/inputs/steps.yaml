integrand: piecewise([0, 1, 2], [1/4, 3/4])
proposals: ["piecewise([0, 1, 2], [1/2, 1/2])", "piecewise([0, 1, 2], [1/10, 9/10])"]
expect: [I == 1, R3 >= N3]
