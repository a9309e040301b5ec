# Schemes for any number of proposals, to be given with --schemes.
schemes:
  mine: {select: random, counts: drawn, weighting: n*q} # this is R2
  halfway: {select: random, denominator: (drawn_mixture + mixture)/2}
  root: {weighting: sqrt(n*q)}
  comb: {select: systematic, draws: 2, counts: drawn}
  pair: {select: subset, draws: 2, weighting: (n*q)^2}
  rising: {select: random, shares: k, weighting: k*q + q^2}
