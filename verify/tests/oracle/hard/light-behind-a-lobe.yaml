# The light lies wholly where the lobe is zero, close to its edge, so its technique adds nothing.
# The variance is from QUADPACK, in the cosine d.
domain: sphere
define:
  d: (-0.264*x1 - 0.859*x2 - 0.439*x3)/sqrt(0.264^2 + 0.859^2 + 0.439^2)
  lit: 0.042*x1 + 0.938*x2 - 0.344*x3 > 0.9
integrand: max(0, d)/(1 - 0.99*d^2)^2*(1 + 5*lit)
proposals: [1, lit]
expect:
- near(I, 100*pi, 1e-08)
- near(N1, 3289989.001081, 1e-08)
