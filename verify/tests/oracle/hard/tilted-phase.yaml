# Henyey and Greenstein's function about a tilted axis, which is nearly a pole. Closed form.
integrand: sin(x1)*(1 - 0.999^2)/(1 + 0.999^2
  - 2*0.999*(sin(x1)*cos(x2 - 2)*sin(0.7) + cos(x1)*cos(0.7)))^1.5
domain: [[0, pi], [0, 2*pi]]
proposals: ["product(sin(x), uniform(0, 2*pi))"]
expect:
- near(I, 12.5663706144, 1e-06)
- near(N1, 78956697.054, 1e-06)
