target: cauchy(0, 1)
proposals: ["normal(0, 1)", "student_t(1, 0, 2)"]
