description: A denominator between those of R2 and R3 is biased, but has a smaller error than either.
target: normal(-2, 1) + normal(2, 1)
g: x + 1
proposals:
  - {density: "student_t(4, 2*i - 5, 1.5)", count: 4}
schemes:
  halfway: {select: random, denominator: (drawn_mixture + mixture)/2}
  my_R2: {select: random, denominator: drawn_mixture}
expect:
  - near(halfway, 1.22312259775, 1e-08)
  - near(bias(halfway), -0.0495331738636, 1e-08)
  - near(my_R2, 2.01781680265, 1e-08)
  - mse(halfway) < min(R2, R3)
