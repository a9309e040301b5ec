# Seven oblique kinks. The values are from nested QUADPACK, cut at the kinks.
target: exp(-abs(1.1 - x1 + 2*x2) - abs(1.9 - x1 + x2) - abs(3.2 - x1) - abs(3.7 - x1 - x2)
  - abs(5.3 - x1 - 2*x2) - abs(5.9 - x1 - 3*x2) - abs(7.3 - x1 - 4*x2))
g: x2
proposals: ["iid(student_t(3, 2, 1), 2)"]
expect:
- near(I, 1.02400190312, 1e-06)
- near(N1, 50.6116084187, 1e-06)
