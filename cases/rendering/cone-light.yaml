description: >
  A matte surface under a round light, with one technique for the surface and one for the light.
  The point is a direction, and densities are per solid angle. The light fills a cone of
  directions about (0.6, 0, 0.8), which lies wholly above the horizon.
domain: hemisphere
define:
  lit: 0.6*x1 + 0.8*x3 > 0.95
integrand: 5*lit*x3/pi
proposals:
  - x3/pi
  - lit
expect:
  - near(I, 0.39, 1e-6)
  - near(R3, 0.0668409061998, 1e-6)
  - near(N1, 0.450036458333, 1e-6)
  - near(N3, 0.011448462681, 1e-6)
