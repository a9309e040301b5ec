"""The oracle among proposals that each bring a kink. Its time should grow as N log N."""

from collections.abc import Iterator

from runner import Runner

COUNTS = (1000, 10000)
SCHEMES = ("R1,N1", "R3,N3", "balance", "power")


def case(count: int) -> dict[str, object]:
    """Laplace densities spread evenly over [-3, 3]."""
    return {
        "target": "normal(0, 1)",
        "g": "x",
        "proposals": [{"density": f"laplace(6*i/{count} - 3, 1)", "count": count}],
    }


def measure(runner: Runner) -> Iterator[tuple[str, float, float]]:
    """Some schemes, with their CPU seconds at each count."""
    paths = [runner.write(case(count)) for count in COUNTS]
    for names in SCHEMES:
        for result in runner.rows("exact", paths[-1], "--scheme", names):
            if result["status"] != "finite":
                raise RuntimeError(f"{result['scheme']} is {result['status']}")
        few, many = (runner.usage("exact", path, "--scheme", names).cpu for path in paths)
        yield names.replace(",", " "), few, many
