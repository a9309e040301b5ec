description: >
  The evidence of three observations with unit noise about a mean that has a standard normal prior.
  An estimate takes ten draws from an approximation to the posterior.
data: {obs: {y: [0.8, 1.9, 1.2]}}
target: normal(0, 1)*prod(obs, normal(y | x, 1))
proposals: ["normal(1, 0.8)"]
blocks: 10
