# 80 gamma observations, with the logarithm of the shape as the variable. Far out, exp(x) and its
# lgamma differ by less than the rounding of their logarithms.
# The values are from the trapezoid rule.
target: normal(0, 3)*exp(70*exp(x) - 80*lgamma(exp(x)))
g: x
proposals:
  - student_t(5, 0.5, 1)
expect:
- near(I, 1.05466780148, 1e-08)
- near(N1, 15.40374812477, 1e-08)
