"""Another project can use Ballast, whether it is installed or fetched."""

import os
import re
import subprocess
from pathlib import Path

from programs import BIN, EXAMPLES, ROOT, Argument, ProgramTest

BUILD = BIN.parent
PROTOS = "comparison finding goal options plan problem result scheduler_service step".split()

# Whatever is added here stays in every later release.
PUBLIC_FILES = {
    "bin/ballast",
    "bin/ballastd",
    "include/ballast/client.h",
    "include/ballast/core.h",
    "include/ballast/errors.h",
    "include/ballast/v1/scheduler_service.grpc.pb.h",
    *(f"include/ballast/v1/{name}.{suffix}" for name in PROTOS for suffix in ("proto", "pb.h")),
    *(f"lib/libballast_{name}.a" for name in ("client", "core", "messages", "stubs")),
    "lib/cmake/Ballast/BallastConfig.cmake",
    "lib/cmake/Ballast/BallastConfigVersion.cmake",
    "lib/cmake/Ballast/BallastTargets.cmake",
    "lib/cmake/Ballast/BallastTargets-release.cmake",
}


def files_in(folder: Path) -> set[str]:
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


class PackageTest(ProgramTest):
    def output_of(self, *command: Argument, stdin: str = "") -> str:
        run = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def check_examples(self, setting: str) -> None:
        """Builds examples/cpp with that setting, and solves a problem with each program."""
        self.output_of("cmake", "-GNinja", "-S", EXAMPLES / "cpp", "-B", "examples", setting)
        self.output_of("cmake", "--build", "examples", f"-j{len(os.sched_getaffinity(0))}")

        slab = (EXAMPLES / "small_slab.json").read_text()
        output = self.output_of("examples/solve_in_process", stdin=slab)
        self.assertRegex(output, r"^Finishes within 11\.[5-7]\d* .*\nfloat waits for patch\n$")

        # The sum of two normal durations has its 90th percentile at 8.906.
        output = self.output_of("examples/solve_on_server", self.serve().address)
        self.assertRegex(output, r"^Finishes within 8\.9\d* ")


class Installed(PackageTest):
    def test_cmake_installs_the_public_files_and_find_package_finds_them(self) -> None:
        self.output_of("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved")
        self.assertEqual(files_in(prefix), PUBLIC_FILES)
        for file in prefix.glob("lib/cmake/Ballast/*"):
            self.assertNotIn(str(ROOT), file.read_text())
        self.check_examples(f"-DCMAKE_PREFIX_PATH={prefix}")

    def test_the_debian_package_has_the_same_files_and_names_what_it_needs(self) -> None:
        self.output_of("cpack", "--config", BUILD / "CPackConfig.cmake")
        (package,) = self.folder.glob("ballast_*.deb")
        self.output_of("dpkg-deb", "--extract", package, "root")
        self.assertEqual(files_in(self.folder / "root"), {f"usr/{file}" for file in PUBLIC_FILES})
        needs = re.findall(r"lib[a-z+]+", self.output_of("dpkg-deb", "-f", package, "Depends"))
        self.assertLessEqual({"libgrpc++", "libhwy", "libpq", "libsqlite"}, set(needs))

        version = self.output_of("dpkg-deb", "-f", package, "Version")
        for program in ("ballast", "ballastd"):
            path = f"root/usr/bin/{program}"
            self.assertEqual(self.output_of(path, "--version"), f"{program} {version}")
            self.assertIn(f"Usage: {program} ", self.output_of(path, "--help"))


class Fetched(PackageTest):
    def test_fetch_content_builds_the_libraries_from_a_git_url(self) -> None:
        # A repository of the files as they stand, committed or not.
        repository = self.folder / "ballast.git"
        self.output_of("git", "init", "--bare", "--initial-branch=main", repository)
        git = ("git", f"--git-dir={repository}", f"--work-tree={ROOT}", "-C", str(ROOT))
        self.output_of(*git, "add", "--all")
        self.output_of(*git, "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "All")

        self.check_examples(f"-DBALLAST_GIT_URL={repository.as_uri()}")
        self.assertEqual(list(self.folder.rglob("ballastd")), [])
