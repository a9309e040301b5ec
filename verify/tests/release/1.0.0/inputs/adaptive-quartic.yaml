target: exp(-x^4/4 + x/2)
g: [x, x^2]
proposals: [{density: "normal(2*i - 5, 2)", count: 4}]
adaptive: {method: APIS, iterations: 20}
