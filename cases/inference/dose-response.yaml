description: >
  A logistic regression on 120 simulated patients. The integral is the posterior mean of the chance
  of a response at dose 1. One proposal is fitted at the mode, and the other is the prior, which
  guards its tails. The balance heuristic (N3) pays little for the guard, and standard weights (N1)
  pay much. The expected values come from the trapezoidal rule on two grids.
data: {obs: dose-response.csv}
define:
  prior: iid(normal(0, 2.5), 2)
  eta: x1 + dose*x2
target: prior*prod(obs, bernoulli(y | inv_logit(eta)))
g: inv_logit(x1 + x2)
proposals:
  - multi_student_t(4, [-0.58, 1.26], [[0.057, -0.007], [-0.007, 0.053]])
  - prior
expect:
  - near(I, 0.66610724439, 1e-8)
  - near(N1, 7.4020817321, 1e-7)
  - near(N3, 0.079155712654, 1e-7)
