name: self-normalised-error
description: Self-normalising reverses N3 <= R3 <= N1 for the mean squared error too, on three cells.
target: piecewise([0, 1, 2, 3], [2, 4, 1])
g: x >= 1
proposals:
  - piecewise([0, 1, 2, 3], [1, 6, 9])
  - piecewise([0, 1, 2, 3], [1, 2, 2])
expect:
  - true_variance(N3) + true_bias(N3)^2 == 104175763/828100000
  - true_variance(R3) + true_bias(R3)^2 == 66151705519/529984000000
  - true_variance(N1) + true_bias(N1)^2 == 76966184450/629751757761
  - true_variance(N3) + true_bias(N3)^2 > true_variance(R3) + true_bias(R3)^2
  - true_variance(R3) + true_bias(R3)^2 > true_variance(N1) + true_bias(N1)^2
  - true_variance(N3) > true_variance(R3)
  - true_variance(R3) > true_variance(N1)
