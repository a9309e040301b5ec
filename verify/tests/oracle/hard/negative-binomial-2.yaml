# Differences of lgamma in two parameters. The values are beta functions under QUADPACK.
target: exp(lgamma(x1 + 2.5) + lgamma(x1 + 7.5) - 2*lgamma(x1) + 2*x1*log(x2) + 10*log(1 - x2) - x1/5)
domain: [[0, inf], [0, 1]]
g: x2
proposals: ["product(exponential(0.2), uniform(0, 1))"]
expect:
- near(I, 0.467028425804, 1e-06)
- near(N1, 0.673971361045, 1e-06)
