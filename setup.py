"""Builds the library with CMake, and puts it and the shipped cases inside the Python package."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
NEEDS = """mislab's library could not be built, for the reason above. On Debian and Ubuntu it needs:
    apt-get install gcc libc6-dev make cmake pkg-config libgsl-dev libgmp-dev libflint-arb-dev \\
        libsleef-dev libyaml-dev libjansson-dev libnlopt-dev librandom123-dev gnuplot-nox
From Debian 13 and Ubuntu 24.04 on, libflint-dev takes the place of libflint-arb-dev."""


def cmake(*arguments: object) -> None:
    try:
        subprocess.run(["cmake", *map(str, arguments)], check=True)
    except (OSError, subprocess.CalledProcessError) as failure:
        raise SystemExit(f"{failure}\n{NEEDS}") from None


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        # An editable install runs from the checkout, and looks for the library in build/.
        editable = getattr(self, "editable_mode", False)
        folder = ROOT / "build" if editable else self.get_finalized_command("build").build_temp
        cmake("-S", ROOT, "-B", folder, *([] if editable else ["-DMISLAB_PROGRAM=OFF"]))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
        cmake("--build", folder, "--target", "mislab_library", "--parallel", jobs)
        if not editable:
            package = Path(self.build_lib, "mislab")
            shutil.copy(Path(folder, "libmislab.so"), package)
            shutil.rmtree(package / "shipped-cases", ignore_errors=True)
            shutil.copytree(ROOT / "cases", package / "shipped-cases")


class BinaryDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        """The library is loaded by ctypes, so it depends on the platform alone."""
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r"project\(mislab VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    distclass=BinaryDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
)
