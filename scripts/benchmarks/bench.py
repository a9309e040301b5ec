"""Measures mislab beside its yardsticks, and prints Markdown tables. scripts/bench starts it."""

import argparse
import math
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from pathlib import Path

import audits
import binding
import cases
import kinks
import models
import regressions
from runner import Runner

SIX = ("R1", "R2", "R3", "N1", "N2", "N3")
COUNT = 4096
ROUNDS = 3

Contenders = dict[Hashable, Callable[[], float]]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def row(*cells: object) -> None:
    print("| " + " | ".join(figure(c) if isinstance(c, float) else str(c) for c in cells) + " |")


def heading(*names: str) -> None:
    row(*names)
    print("|" + "---|" * len(names))


def against(ours: float, yardstick: float, goal: float) -> str:
    """A cell with both rates in millions, and their ratio."""
    missed = " (missed)" if ours / yardstick < goal else ""
    return f"{figure(ours / 1e6)} / {figure(yardstick / 1e6)} = {figure(ours / yardstick)}{missed}"


def best_rates(contenders: Contenders) -> dict[Hashable, float]:
    """They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [{name: rate() for name, rate in contenders.items()} for _ in range(ROUNDS)]
    return {name: max(rates[name] for rates in rounds) for name in contenders}


def outcome(met: bool) -> str:
    return "met" if met else "missed"


def mixture(runner: Runner) -> None:
    """N3 with 4096 proposals: million evaluations a second, ours / the yardstick's"""
    heading("Proposals", "Yardstick", "Goal", *runner.kernels)
    for title, family, dimension, numpy_goal, gsl_goal in (
        ("Normal, 2-D", "normal", 2, 2.5, 12),
        ("Correlated normal, 2-D", "correlated", 2, 2.5, 12),
        ("Student t, 2-D", "student", 2, 2, 6),
        ("Product of t, 2-D", "product", 2, 2, 6),
        ("Normal, 10-D", "normal", 10, 2, 6),
        ("Student t, 10-D", "student", 10, 2, 6),
        ("Product of t, 10-D", "product", 10, 2, 6),
    ):
        case = runner.write(cases.cloud(family, dimension, COUNT))
        like = ("normal" if family == "correlated" else family, dimension, COUNT)
        with_exp = (family, dimension) == ("normal", 2)
        contenders: Contenders = {"gsl": partial(runner.rate, "gsl-mixture", *like)}
        for k in runner.kernels:
            contenders[k] = partial(runner.rate, "engine", case, "N3", 2, kernel=k)
            contenders["numpy", k] = partial(runner.yardstick, "numpy", *like, kernel=k)
            if with_exp:
                contenders["exp", k] = partial(runner.rate, "sleef-exp", kernel=k)
        rates = best_rates(contenders)
        ours = [(k, COUNT * rates[k]) for k in runner.kernels]
        if with_exp:
            row(title, "SLEEF's exp", "0.8", *(against(r, rates["exp", k], 0.8) for k, r in ours))
        cells = (against(r, rates["numpy", k], numpy_goal) for k, r in ours)
        row(title, "NumPy", str(numpy_goal), *cells)
        row(title, "GSL loop", gsl_goal, *(against(r, rates["gsl"], gsl_goal) for _, r in ours))


def schemes(runner: Runner) -> None:
    """Three Gaussians: million samples a second, ours / a plain GSL loop's"""
    heading("Scheme", "Goal", *runner.kernels)
    case = runner.write(cases.three_gaussians())
    for scheme in SIX:
        contenders: Contenders = {"gsl": partial(runner.rate, "gsl-schemes", scheme)}
        for k in runner.kernels:
            contenders[k] = partial(runner.rate, "engine", case, scheme, 2000000, kernel=k)
        rates = best_rates(contenders)
        row(scheme, 5, *(against(rates[k], rates["gsl"], 5) for k in runner.kernels))


def subsets(runner: Runner) -> None:
    """Denominators over some of the proposals: million samples a second"""
    heading("Normal proposals", "Scheme", *runner.kernels)
    for count, dimension, scheme, size, replicates in (
        (100, 2, "N3", None, 2000),
        (100, 2, "N2", None, 2000),
        (100, 2, "R2", None, 2000),
        (200, 40, "N1", None, 200),
        (200, 40, "N2", None, 200),
        (200, 40, "N3", None, 200),
        (COUNT, 2, "pDM", 2, 200),
        (COUNT, 2, "pDM", 16, 200),
    ):
        more = {"partition": count // size} if size else {}
        case = runner.write(cases.cloud("normal", dimension, count, **more))
        rates = (runner.rate("engine", case, scheme, replicates, kernel=k) for k in runner.kernels)
        name = f"{scheme}, random subsets of {size}" if size else scheme
        row(f"{count} in {dimension}-D", name, *(rate / 1e6 for rate in rates))


def own(runner: Runner) -> None:
    """Weightings over 4096 normal proposals: million evaluations a second, own / built in"""
    heading("Weighting", "Built in", "Goal", *runner.kernels)
    for formula, built_in in (
        ("(n*q)^2", "power"),
        ("(1 + 1/k)*q^2", "power"),
        ("q^2 + q", "power"),
        ("n*q*(n*q >= top/10)", "cutoff"),
    ):
        defined = {"mine": {"weighting": formula}}
        case = runner.write(cases.cloud("normal", 2, COUNT, schemes=defined))
        rates = best_rates(
            {
                (name, k): partial(runner.rate, "engine", case, name, 1, kernel=k)
                for name in ("mine", built_in)
                for k in runner.kernels
            }
        )
        cells = (
            against(COUNT * rates["mine", k], COUNT * rates[built_in, k], 0.5)
            for k in runner.kernels
        )
        row(f"`{formula}`", f"`{built_in}`", "0.5", *cells)


def oracle(runner: Runner) -> None:
    """The oracle: milliseconds, the yardstick's / ours"""
    heading("Work", "Yardstick", "Goal", *runner.kernels)

    def compare(slow: float, quick: float, goal: float) -> str:
        missed = " (missed)" if slow / quick < goal else ""
        return f"{figure(1e3 * slow)} / {figure(1e3 * quick)} = {figure(slow / quick)}{missed}"

    def seconds(case: Path, names: Iterable[str], kernel: str, method: str = "best") -> float:
        return 1 / runner.rate("oracle", case, ",".join(names), method, kernel=kernel)

    six, twelve, hundred = (runner.write(cases.line(count)) for count in (6, 12, 100))
    scipy = runner.yardstick("scipy", 6)
    for result in runner.rows("exact", six, "--scheme", ",".join(SIX)):
        if not math.isclose(result["variance"], scipy["variances"][result["scheme"]], rel_tol=1e-7):
            raise RuntimeError(f"SciPy and the oracle disagree on {result['scheme']}")
    cells = (compare(scipy["seconds"], seconds(six, SIX, k), 200) for k in runner.kernels)
    row("Six schemes, N = 6", "SciPy's quad", 200, *cells)
    pair = ("R2", "N2")
    enumeration = seconds(twelve, pair, runner.kernels[0], "enumerate")  # too slow to repeat
    cells = (compare(enumeration, seconds(hundred, pair, k), 1) for k in runner.kernels)
    row("R2 and N2, N = 100", "Enumeration, N = 12", 1, *cells)


def cubature(runner: Runner) -> None:
    """Logistic regressions with 30 terms: seconds"""
    heading("Parameters", "hcubature", "The oracle", "Ratio", "`exact`", "Ratio", "On two threads")
    for dimension in (2, 3):
        yardstick, ours, one, two = regressions.measure(runner, dimension)
        row(dimension, yardstick, ours, ours / yardstick, one, one / yardstick, two)


def sizes(runner: Runner) -> None:
    """`mislab exact` against N"""
    heading("Schemes", "N", "CPU seconds", "MiB")
    ladders = {",".join(SIX): [3, 6, 12, 30, 100], "R1,N1,R3,N3": [100, 1000, 10000]}
    for names, counts in ladders.items():
        for count in counts:
            used = runner.usage("exact", runner.write(cases.line(count)), "--scheme", names)
            row(names.replace(",", " "), count, used.cpu, used.mebibytes)


def kinked(runner: Runner) -> None:
    """Laplace proposals, each with its own kink: CPU seconds"""
    heading("Schemes", *(f"N = {count:,}" for count in kinks.COUNTS), "Ratio")
    for names, few, many in kinks.measure(runner):
        row(names, few, many, many / few)


def tables(runner: Runner) -> None:
    """`mislab exact` on a logistic regression with a table"""
    heading("Parameters", "Rows", "CPU seconds", "Spelled out", "Microseconds a row", "Peak MiB")
    for dimension, count in (*((2, count) for count in models.ROWS), (3, 200), (6, 80)):
        usage = models.measure(runner, dimension, count)
        has_twin = dimension == 2 and count <= models.LONGEST_TWIN
        twin = models.measure(runner, dimension, count, True).cpu if has_twin else ""
        row(dimension, f"{count:,}", usage.cpu, twin, 1e6 * usage.cpu / count, usage.mebibytes)


def command(runner: Runner, name: str, times: int) -> tuple[object, ...]:
    """The arguments of a command, with `times` its usual work."""
    if name == "run":
        return ("run", runner.write(cases.three_gaussians()), "--replicates", 5000000 * times)
    if name == "verify":
        return ("verify", "--random", 6 * times)
    if name == "sweep":
        return ("sweep", runner.write(cases.line(6)), "--vary", f"sd=1.5:3:{50 * times}")
    return ("probe", "R2 >= N3", "-N", "4..8")


def threads(runner: Runner) -> None:
    """Two threads against one: wall seconds"""
    heading("Command", "One", "Two", "Ratio", "Goal of 1.8")
    for name in ("run", "verify", "sweep", "probe"):
        arguments = command(runner, name, 5)
        one, two = (runner.usage(*arguments, threads=t, repeats=2).wall for t in (1, 2))
        row(name, one, two, one / two, outcome(one / two >= 1.8))


def growth(runner: Runner) -> None:
    """Ten times the work, on one thread"""
    heading("Command", "CPU seconds", "Ratio", "Goal of 11", "MiB")
    for name in ("run", "verify", "sweep"):
        usual = runner.usage(*command(runner, name, 1), repeats=2)
        large = runner.usage(*command(runner, name, 10))
        ratio = large.cpu / usual.cpu
        seconds = f"{figure(usual.cpu)} to {figure(large.cpu)}"
        memory = f"{figure(usual.mebibytes)} to {figure(large.mebibytes)}"
        row(name, seconds, ratio, outcome(ratio <= 11), memory)


def memory(runner: Runner) -> None:
    """A sweep of 2,000 points and of 20,000: peak MiB"""
    heading("Format", "2,000", "20,000", "Ratio")
    case = runner.write(cases.line(2))
    for name, flags in (("text", ()), ("CSV", ("--csv",)), ("JSON", ("--json",))):
        few, many = (
            runner.usage("sweep", case, "--vary", f"sd=1.5:3:{count}", *flags).mebibytes
            for count in (2000, 20000)
        )
        row(name, few, many, many / few)


def audit(runner: Runner) -> None:
    """`mislab check` on a million samples and on ten million, with every term audited"""
    heading("File", "CPU seconds", "Ratio", "MiB")
    for name, few, many in audits.measure(runner):
        seconds = f"{figure(few.cpu)} to {figure(many.cpu)}"
        memory = f"{figure(few.mebibytes)} to {figure(many.mebibytes)}"
        row(name, seconds, many.cpu / few.cpu, memory)


def python(runner: Runner) -> None:
    """`check` on a million terms: CPU seconds"""
    heading("Array", "The program, on `.npy`", "Python, on the array", "Ratio")
    for name, program, function in binding.measure(runner):
        row(name, program, function, function / program)


SECTIONS = {
    f.__name__: f
    for f in (
        *(mixture, schemes, own, subsets, oracle, cubature, tables, sizes, kinked),
        *(threads, growth, memory, audit, python),
    )
}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.machine()


def main() -> int:
    listing = "\n".join(f"  {name:9}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Measures mislab beside its yardsticks. MISLAB_KERNEL keeps it to one kernel.",
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="all of them by default")
    parser.add_argument("--build", required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section {name}; they are {', '.join(SECTIONS)}")

    print(f"{processor()}, {os.cpu_count()} processors, load {os.getloadavg()[0]:.1f}")
    status = 0
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(options.build, scratch)
        for name in options.sections or SECTIONS:
            print(f"\n### {SECTIONS[name].__doc__}\n")
            try:
                SECTIONS[name](runner)
            except RuntimeError as failure:
                print(f"scripts/bench: {failure}", file=sys.stderr)
                status = 2
    return status


if __name__ == "__main__":
    sys.exit(main())
