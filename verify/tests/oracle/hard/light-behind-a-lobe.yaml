# The light lies wholly where the lobe is zero, close to its edge, so its technique adds nothing.
domain: sphere
define:
  lobe: max(0, -0.36*x1 - 0.8*x2 - 0.48*x3)^10
  lit: 0.96*x2 - 0.28*x3 > 0.85
integrand: lobe*(1 + 5*lit)
proposals: [1, lit]
expect:
- near(I, 2*pi/11, 1e-08)
- near(N1, (8*pi^2/21 - (2*pi/11)^2)/4, 1e-08)
