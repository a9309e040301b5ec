"""A function for each command. Those options that are not spelled out here come from the library's
table, so a new option needs no change to the package."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Optional, Union

from ._case import Case
from ._options import with_options
from ._progress import Progress
from ._result import Result
from ._study import Study

Path = Union[str, os.PathLike[str]]
CaseLike = Union[Case, Path, Mapping[str, Any]]
Names = Union[None, str, Iterable[str]]
Counts = Union[None, int, str, Iterable[int]]


def _perform(study: Study, cases: Iterable[Any], progress: Progress,
             options: Mapping[str, Any]) -> Result:
    for case in [*cases, *([options["case"]] if "case" in options else [])]:
        study.add_case(case)
    for keyword, value in options.items():
        if keyword != "case":
            study.set(keyword, value)
    study.run(progress)
    return Result(study)


@with_options
def exact(*cases: Union[CaseLike, Iterable[CaseLike]], scheme: Names = None,
          progress: Progress = None, **options: Any) -> Result:
    """Computes the exact variances of the schemes, without sampling.

        exact("two-modes-close", scheme=["R3", "N3"], set={"mu": 2})

    A case is a Case, a path, or the name of a shipped case.
    """
    return _perform(Study("exact"), cases, progress, dict(options, scheme=scheme))


@with_options
def run(case: CaseLike, *, scheme: Names = None, replicates: Optional[int] = None,
        progress: Progress = None, **options: Any) -> Result:
    """Simulates the schemes.

        run("two-modes-close", scheme="N3", replicates=10_000, terms="terms.csv")
    """
    return _perform(Study("run"), [case], progress,
                    dict(options, scheme=scheme, replicates=replicates))


@with_options
def verify(*cases: Union[CaseLike, Iterable[CaseLike]], scheme: Names = None,
           progress: Progress = None, **options: Any) -> Result:
    """Checks mislab's own simulation against the exact values, the theorems and each case's claims.

        verify("two-modes-close").assert_passed()

    With no case, it verifies all the shipped ones.
    """
    return _perform(Study("verify"), cases, progress, dict(options, scheme=scheme))


@with_options
def check(case: CaseLike, file: Any = None, *, estimates: Any = None, terms: Any = None,
          samples: Any = None, scheme: Optional[str] = None, progress: Progress = None,
          **options: Any) -> Result:
    """Judges another implementation from its estimates, terms or samples.

        check(case, terms=array, scheme="N3").assert_passed()

    Give one of these, as an array, a data frame, a dictionary of columns or a path:

    estimates: one estimate for each replicate
    terms: a row for each replicate, whose mean is its estimate
    samples: a row for each sample, with the columns proposal, x1, x2 and so on, and one of term,
        weight and log_weight
    file: any of the three, told apart as they are in a file
    """
    forms = {None: file, "estimates": estimates, "terms": terms, "samples": samples}
    given = {form: data for form, data in forms.items() if data is not None}
    if len(given) > 1 or not (given or options.get("plan")):
        raise ValueError("check needs exactly one of estimates, terms, samples and file")
    study = Study("check")
    for form, data in given.items():
        if form is not None and options.get("input") not in (None, form):
            raise ValueError(f"the data are given as {form}, but input is {options['input']!r}")
        options["input"] = form or options.get("input")
        study.add_data(data, samples=options["input"] == "samples")
    return _perform(study, [case], progress, dict(options, scheme=scheme))


@with_options
def sweep(case: CaseLike, vary: Union[Mapping[str, Any], Names] = None, *, compare: Names = None,
          scheme: Names = None, progress: Progress = None, **options: Any) -> Result:
    """Computes the variances over one or two parameters of a case.

        sweep("row-of-normal", vary={"N": [2, 7], "scale": "1:3:21"}, compare="R2/R3")

    A list, a tuple, a range or an array holds the values themselves. Text may give from:to:count.
    """
    return _perform(Study("sweep"), [case], progress,
                    dict(options, vary=vary, compare=compare, scheme=scheme))


@with_options
def optimise(case: CaseLike, *, minimise: Optional[str] = None, maximise: Optional[str] = None,
             over: Union[None, str, Mapping[str, Any], Iterable[Any]] = None,
             progress: Progress = None, **options: Any) -> Result:
    """Finds the best parameters, shares, sample counts or partition. The first row is the best.

        optimise("row-of-normal", minimise="N3", over={"scale": (0.8, 3)})

    The spellings with z work too.
    """
    return _perform(Study("optimise"), [case], progress,
                    dict(options, minimise=minimise, maximise=maximise, over=over))


optimize = optimise


@with_options
def probe(claim: str, *, N: Counts = None, progress: Progress = None, **options: Any) -> Result:
    """Searches for a counterexample to a claim about the variances.

        probe("R2 >= N3", N=6)

    The result has passed if none was found. Each text in result.table("witnesses") is a case.
    """
    return _perform(Study("probe"), [], progress, dict(options, claim=claim, N=N))


@with_options
def prove(claim: Names = None, *, N: Counts = None, progress: Progress = None,
          **options: Any) -> Result:
    """Proves or refutes a claim that is linear in the variances, or checks a saved proof.

        prove("R2 >= 0.8*R3", N=3)

    The certificates are in result.table("proofs").
    """
    return _perform(Study("prove"), [], progress, dict(options, claim=claim, N=N))


@with_options
def reproduce(*experiments: Union[Path, Iterable[Path]], progress: Progress = None,
              **options: Any) -> Result:
    """Reruns a paper's experiments beside its published figures. With none, it lists them.

        reproduce("heretical-1", effort="quick")
    """
    return _perform(Study("reproduce"), [], progress, {"experiment": experiments, **options})
