params: {T: 20}
target: 0.3*normal(-4, 1) + 0.7*normal(3, 1)
g: [x, x^2]
proposals: [{density: "normal(2*i - 5, 4)", count: 4}]
adaptive: {method: PMC, iterations: T}
