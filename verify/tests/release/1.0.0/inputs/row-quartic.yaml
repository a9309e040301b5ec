target: exp(-x^4/4 + x/2)
g: 1 + x
proposals: [{density: "normal(-4 + 8*(i - 1)/255, 1.5)", count: 256}]
