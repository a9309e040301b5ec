target: 0.5*normal(-2, 1) + 0.5*normal(2, 1)
g: 1 + x
proposals: [{density: "normal(-4 + 8*(i - 1)/255, 1.5)", count: 256}]
