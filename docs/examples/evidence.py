#!/usr/bin/env python3
"""The evidence of a small model, by importance sampling in logarithms.

It prints the logarithms of many estimates. evidence.yaml states the same problem for mislab.
"""

import random
from math import exp, log, pi

OBSERVATIONS = (0.8, 1.9, 1.2)


def log_normal(x: float, mean: float, deviation: float) -> float:
    return -(((x - mean) / deviation) ** 2) / 2 - log(deviation) - log(2 * pi) / 2


def log_weight() -> float:
    x = random.gauss(1, 0.8)
    log_joint = log_normal(x, 0, 1) + sum(log_normal(y, x, 1) for y in OBSERVATIONS)
    return log_joint - log_normal(x, 1, 0.8)


def log_evidence(logs: list[float]) -> float:
    top = max(logs)
    return top + log(sum(exp(each - top) for each in logs) / len(logs))


if __name__ == "__main__":
    random.seed(1)
    print("log_evidence")
    for _ in range(30_000):
        print(log_evidence([log_weight() for _ in range(10)]))
