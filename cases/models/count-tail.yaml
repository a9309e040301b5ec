description: The probability that a Poisson count reaches 10, from the count itself and two tilts of it.
target: poisson(4)
g: x >= 10
proposals: [poisson(4), poisson(10), poisson(13)]
expect:
  - near(I, 0.00813224279693, 1e-8)
  - near(R2, 0.000227104642262, 1e-8)
  - near(R3, 0.000126765949785, 1e-8)
  - near(N1, 0.000951340062311, 1e-8)
  - near(N2, 0.000407660383784, 1e-8)
  - near(N3, 0.000116465636447, 1e-8)
