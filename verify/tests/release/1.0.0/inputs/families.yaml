target: exp(-x^4/4 + x/2)
g: 1 + x
proposals: ["student_t(5, 0, 1)", "laplace(1, 1)", "logistic(-1, 1)", "cauchy(0, 2)"]
partition: [[1, 2], [3, 4]]
blocks: 2
