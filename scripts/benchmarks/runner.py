"""Starts the programs that are measured."""

import json
import os
import subprocess
import sys
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Optional

# So that NumPy has the same instructions as the kernel that it is held against.
NUMPY_AVX512 = "AVX512F AVX512CD AVX512_SKX AVX512_CLX AVX512_CNL AVX512_ICL"


class Usage(NamedTuple):
    wall: float
    cpu: float
    mebibytes: float


class Runner:
    def __init__(self, build: str, scratch: str) -> None:
        self.program = str(Path(build).resolve() / "mislab")
        self.timer = str(Path(build).resolve() / "scripts/benchmarks/mislab_bench")
        self.scratch = Path(scratch)
        self.case_count = 0
        usable = self.output([self.timer]).split()
        asked = os.environ.get("MISLAB_KERNEL")
        self.kernels = [asked.lower()] if asked else usable[:-1] or usable
        self.widest = usable[0]

    def output(self, command: list[object], codes: Container[int] = (0,), **variables: str) -> str:
        done = subprocess.run(
            [str(word) for word in command],
            env={**os.environ, **variables},
            cwd=self.scratch,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode not in codes:
            raise RuntimeError(f"{' '.join(done.args)} gave {done.returncode}:\n{done.stderr}")
        return done.stdout

    def write(self, case: Mapping[str, object]) -> Path:
        self.case_count += 1
        path = self.scratch / f"case-{self.case_count}.json"
        path.write_text(json.dumps(case))
        return path

    def rate(self, *arguments: object, kernel: Optional[str] = None) -> float:
        """Items in a second of CPU time."""
        command = [self.timer, *arguments]
        return float(self.output(command, MISLAB_KERNEL=kernel or self.kernels[0]))

    def yardstick(self, *arguments: object, kernel: Optional[str] = None) -> Any:
        variables = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        if self.widest == "avx512" and kernel not in (None, "avx512"):
            variables.update(NPY_DISABLE_CPU_FEATURES=NUMPY_AVX512, OPENBLAS_CORETYPE="Haswell")
        script = Path(__file__).resolve().with_name("yardsticks.py")
        command = [sys.executable, "-B", script, *arguments]
        return json.loads(self.output(command, (0,), **variables))

    def usage(self, *arguments: object, threads: int = 1, repeats: int = 1) -> Usage:
        """Of a whole command: the least of each figure over the repeats."""
        command = [self.timer, "process", self.program, *arguments]
        command += ["--threads", threads, "--no-report", "--quiet"]
        codes = (0, 1, 3) if arguments[0] in ("probe", "verify") else (0,)
        runs = [self.output(command, codes).split() for _ in range(repeats)]
        return Usage(*(min(map(float, figures)) for figures in zip(*runs)))

    def rows(self, *arguments: object) -> list[dict[str, Any]]:
        return json.loads(self.output([self.program, *arguments, "--json"]))["results"]
