# 80 symmetric beta observations. The lgamma terms cancel in the tail, which no enclosure then bounds.
# The values are from the trapezoid rule.
target: normal(0, 1)*exp(80*lgamma(2*exp(x)) - 160*lgamma(exp(x)) - 150*exp(x))
g: x
proposals:
  - student_t(5, 0.5, 1)
expect:
- near(I, 0.1875183652193, 1e-08)
- near(N1, 0.2258120063199, 1e-08)
