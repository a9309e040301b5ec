# Henyey and Greenstein's phase function about an oblique axis. Its divisor only seems to vanish.
# It integrates to 1, and the integral of its square is (1 + a^2)/(4 pi (1 - a^2)^2).
domain: sphere
params: {a: 0.9}
define:
  mu: 0.48*x1 - 0.6*x2 + 0.64*x3
  phase: (1 - a^2)/(4*pi*(1 + a^2 - 2*a*mu)^1.5)
integrand: phase
proposals: [1]
expect:
- near(I, 1, 1e-08)
- near(N1, (1 + a^2)/(1 - a^2)^2 - 1, 1e-08)
