description: One draw in five from the first proposal fails. Its term is 0, and it still counts.
domain: [0, 1]
integrand: x
proposals:
  - {density: 0.8, normalise: false}
  - 2*x
expect:
  - near(N1, 1/24, 1e-8)
  - near(R3, 0.0252210374796, 1e-8)
  - near(N3, 0.0201322316272, 1e-8)
