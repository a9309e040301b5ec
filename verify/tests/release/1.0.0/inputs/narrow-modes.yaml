# Version 1.0.0 missed some of the four modes, so its Z for this case is wrong.
target: exp(-1e4*((x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2))
g: x1
proposals: ["multi_normal([3, 2], [[1e-5, 0], [0, 1e-5]])", "multi_student_t(4, [0, 0], [[9, 0], [0, 9]])"]
