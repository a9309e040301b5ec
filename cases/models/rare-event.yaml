description: >
  A rare event in ten dimensions. A system fails if any of three loads passes its limit, and each
  load is a sum of independent normal inputs. Each proposal is the normal given one way to fail
  (Owen, Maximov and Chertkov 2019). R3 and N3 divide by the mixture, and have a relative error of
  under 1% with three samples. R1 and N1 divide by one proposal, and so miss the other two ways.
  The loads are independent here, so that the number which fail is binomial and I is known.
params: {limit: 4, p: Phi(-limit)}
define:
  first: (x1 + x2 + x3 + x4)/2 > limit
  second: (x1 - x2 + x5 - x6)/2 > limit
  third: (x7 + x8 + x9 + x10)/2 > limit
target: iid(normal(0, 1), 10)
g: max(first, max(second, third))
proposals:
  - iid(normal(0, 1), 10)*first
  - iid(normal(0, 1), 10)*second
  - iid(normal(0, 1), 10)*third
expect:
  - near(I, 3*p - 3*p^2 + p^3, 1e-6)
  - near(R3, 3*p^3/2 - 19*p^4/6 + 2*p^5 - p^6/3, 1e-5)
  - near(bias(N1), -2*p + 3*p^2 - p^3, 1e-6)
