name: self-normalised-variance
description: Self-normalising reverses N3 <= R3 <= N1, with two cells and one block of two samples.
target: piecewise([0, 1, 2], [1, 3])
g: x >= 1
proposals:
  - piecewise([0, 1, 2], [3, 1])
  - piecewise([0, 1, 2], [4, 1])
expect:
  - true_variance(N3) == 94659/462400
  - true_variance(R3) == 37857231/184960000
  - true_variance(N1) == 1379071/6744409
  - true_variance(N3) > true_variance(R3)
  - true_variance(R3) > true_variance(N1)
