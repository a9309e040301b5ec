# The largest coordinate is gamma(3, 3), which gives I = 20/27.
target: exp(-3*max(abs(x1), abs(x2), abs(x3)))
g: x1^2
proposals: ["iid(student_t(3, 0, 1), 3)"]
expect:
- near(I, 0.740740740741, 1e-06)
