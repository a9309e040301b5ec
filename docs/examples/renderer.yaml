description: >
  A GGX lobe seen head-on, under a dim sky and a bright cone of light. Some of the lobe's samples
  fall below the horizon, and count with a term of 0.
params: {a: 0.4, edge: 0.9}
domain: hemisphere
define:
  lobe: a^2/(4*pi*((a^2 - 1)*(1 + x3)/2 + 1)^2)
  cone: 0.6*x1 + 0.8*x3 > edge
integrand: lobe*(0.2 + 5*cone)*x3
proposals:
  - {density: lobe, normalise: false}
  - cone
