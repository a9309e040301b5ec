# A narrow Beckmann lobe. On one patch a Legendre coefficient is small by chance, and hides an error.
# The values are from a product rule in the two angles.
domain: hemisphere
define:
  d: 0.489401*x1 - 0.849656*x2 + 0.196397*x3
  h2: (x3 + 0.196397)^2/(2 + 2*d)
integrand: exp((1 - 1/h2)/0.0025)/h2^1.5/sqrt(1 + d)
proposals: [1]
expect:
- near(I, 0.0221858275854, 1e-08)
- near(N1, 0.256154587141, 1e-08)
