# 300 gamma observations, with the logarithms of the shape and the rate as the variables. The exponent
# has x2^2 and x2*exp(x1), which must not be made a square. The values are from the trapezoid rule.
target: iid(normal(0, 3), 2)*exp(300*exp(x1)*x2 + 120*(exp(x1) - 1) - 600*exp(x2) - 300*lgamma(exp(x1)))
g: x1
proposals:
  - multi_student_t(5, [0.6, -0.1], [[0.008, 0.007], [0.007, 0.009]])
expect:
- near(I, 0.6121821848921, 1e-08)
- near(N1, 0.1412603509716, 1e-08)
