#!/usr/bin/env python3
"""Direct lighting of a GGX lobe by a cone of light, with the power heuristic.

It prints a row for each sample: its technique, its direction and its term. renderer.yaml states the
same problem for mislab.
"""

import random
from math import cos, pi, sin, sqrt

Direction = tuple[float, float, float]
ROUGHNESS = 0.4
EDGE = 0.9  # the cosine of the cone's half-angle


def about_z(z: float, turn: float) -> Direction:
    return sqrt(1 - z * z) * cos(2 * pi * turn), sqrt(1 - z * z) * sin(2 * pi * turn), z


def draw_lobe() -> Direction:
    """The view along the normal, reflected about a microfacet. It may fall below the horizon."""
    u, v = random.random(), random.random()
    return about_z(2 * (1 - u) / (1 + (ROUGHNESS**2 - 1) * u) - 1, v)


def lobe_pdf(w: Direction) -> float:
    return ROUGHNESS**2 / (4 * pi * ((ROUGHNESS**2 - 1) * (1 + w[2]) / 2 + 1) ** 2)


def draw_light() -> Direction:
    x, y, z = about_z(random.uniform(EDGE, 1), random.random())
    return 0.8 * x + 0.6 * z, y, 0.8 * z - 0.6 * x


def in_cone(w: Direction) -> bool:
    return 0.6 * w[0] + 0.8 * w[2] > EDGE


def term(technique: int, w: Direction) -> float:
    """The weighted contribution, times the two samples of an estimate."""
    pdfs = lobe_pdf(w), in_cone(w) / (2 * pi * (1 - EDGE))
    radiance = lobe_pdf(w) * (0.2 + 5 * in_cone(w)) * max(w[2], 0)
    weight = pdfs[technique] ** 2 / (pdfs[0] ** 2 + pdfs[1] ** 2)
    return 2 * weight * radiance / pdfs[technique]


if __name__ == "__main__":
    random.seed(1)
    print("proposal,x1,x2,x3,term")
    for index, draw in enumerate((draw_lobe, draw_light)):
        for _ in range(60_000):
            direction = draw()
            print("%d,%.9g,%.9g,%.9g,%.9g" % (index, *direction, term(index, direction)))
