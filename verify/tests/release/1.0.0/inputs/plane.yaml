target: exp(-(x1^2 + x2^2 - x1*x2)/2)
g: x1^2
proposals: ["multi_normal([-1, 0], [[3, 0], [0, 3]])", "multi_normal([1, 0], [[3, 1], [1, 3]])"]
