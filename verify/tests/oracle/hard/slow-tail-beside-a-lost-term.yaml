# A thousandth of the variance lies beyond 1e16, where the logarithm of the logistic term has no digits.
# The values are from the trapezoid rule, in asinh x.
target: exp(-900)*(1.88*student_t(3.26, -1.25, 0.148) + 0.344*logistic(-1.26, 0.132))
g: x
proposals:
  - student_t(4.38, -1.05, 0.0846)
expect:
- near(I, -1.25154676259, 1e-08)
- near(N1, 26.2199085603, 1e-08)
