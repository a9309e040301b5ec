target: exp(-(x1^2 + x2^2 + x3^2 + x4^2 + x5^2) - abs(x1*x2*x3*x4*x5))
proposals: ["iid(normal(0, 1), 5)"]
