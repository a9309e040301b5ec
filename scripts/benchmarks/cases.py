"""The cases that the benchmark runs. The yardsticks restate them."""


def cloud(family: str, dimension: int, count: int, **more: object) -> dict[str, object]:
    """Proposals of scale 5, scattered over [-20, 20] in each axis."""
    axes = range(dimension)
    location = "[" + ", ".join("rand(-20, 20)" for _ in axes) + "]"
    off_diagonal = 5 if family == "correlated" else 0
    matrix = str([[25 if i == j else off_diagonal for j in axes] for i in axes])
    density = {
        "normal": f"multi_normal({location}, {matrix})",
        "correlated": f"multi_normal({location}, {matrix})",
        "student": f"multi_student_t(5, {location}, {matrix})",
        "product": "product(" + ", ".join("student_t(5, rand(-20, 20), 5)" for _ in axes) + ")",
    }[family]
    return {
        "target": f"iid(normal(0, 3), {dimension})",
        "g": "x1",
        "proposals": [{"density": density, "count": count}],
        **more,
    }


def three_gaussians() -> dict[str, object]:
    return {
        "target": "(normal(-3, 1) + normal(0, 1) + normal(3, 1))/3",
        "g": "x",
        "proposals": [{"density": "normal(3*(i - 2), 1)", "count": 3}],
    }


def line(count: int) -> dict[str, object]:
    """Normals spread evenly over [-3, 3], under which every variance is finite."""
    return {
        "params": {"sd": 2},
        "target": "0.5*normal(-1, 1) + 0.5*normal(2, 1)",
        "g": "x",
        "proposals": [{"density": f"normal(-3 + 6*(i - 1)/{count - 1}, sd)", "count": count}],
    }
