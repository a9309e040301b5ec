name: two modes
params: {mu: 0.5}
target: 0.25*normal(-mu, 1) + 0.75*normal(mu, 1)
g: [x, x^2]
proposals: ["normal(-mu, 1.25)", "normal(mu, 1.25)"]
