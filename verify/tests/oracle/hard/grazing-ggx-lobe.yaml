# A GGX lobe at a grazing angle. On wide boxes its half vector has a gradient without bounds.
# The values are from a product rule in the two angles.
domain: hemisphere
define:
  d: -0.90325*x1 + 0.243144*x2 + 0.353581*x3
  h2: (x3 + 0.353581)^2/(2 + 2*d)
integrand: sqrt(h2)/(1 - 0.75*h2)^2/sqrt(1 + d)
proposals: [1]
expect:
- near(I, 22.3266752202, 1e-08)
- near(N1, 1539.84106967, 1e-08)
