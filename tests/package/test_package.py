"""Ravine as other projects take it: installed, packaged, fetched, or run by its script."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OUTSIDE = ROOT / "tests" / "package" / "outside"
MODEL = ROOT / "tests" / "models" / "awkward" / "capacity.cor"
BUILD = Path(os.environ.get("RAVINE_BUILD", ROOT / "build"))
CACHE = dict(re.findall(r"^(\w+):\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))
COMPILER = CACHE["CMAKE_C_COMPILER"]


def like_the_build(*names):
    """The arguments that give another build these settings of ours, and its tools."""
    names += ("CMAKE_C_COMPILER", "CMAKE_C_COMPILER_LAUNCHER")
    return ["-G", CACHE["CMAKE_GENERATOR"], *(f"-D{name}={CACHE.get(name, '')}" for name in names)]


def compile_command(build, ending):
    entries = json.loads((build / "compile_commands.json").read_text())
    return next(entry["command"] for entry in entries if entry["file"].endswith(ending))


def output(*command, **variables):
    ended = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    if ended.returncode:
        raise AssertionError(f"{command}\n{ended.stdout}{ended.stderr}")
    return ended.stdout


class PackageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)

    def assert_solves(self, program, **variables):
        self.assertRegex(output(program, MODEL, **variables), r"^[\d.]+ optimal 3602\.8[34]$")

    def assert_programs_build(self, build):
        programs = ("with_shared", "with_static")
        output("cmake", "--build", build, "--parallel", "2", "--target", *programs)
        for program in programs:
            self.assert_solves(build / program)


class Installed(PackageTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        output("cmake", "--install", BUILD, "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved")
        cls.libraries = next(cls.prefix.rglob("libravine.a")).parent

    def test_the_command_runs(self):
        self.assertIn("optimal", output(self.prefix / "bin" / "ravine", "solve", MODEL))

    def test_the_libraries_export_exactly_what_the_headers_declare(self):
        headers = "".join(path.read_text() for path in self.prefix.glob("include/ravine/*.h"))
        declared = set(re.findall(r"^RAVINE_API [^(]*\b(ravine_\w+)\(", headers, re.MULTILINE))
        self.assertIn("ravine_solve", declared)
        for flag, library in (("--dynamic", "libravine.so"), ("--extern-only", "libravine.a")):
            symbols = output("nm", flag, "--defined-only", self.libraries / library)
            self.assertEqual(set(re.findall(r"^\w+ \w (\S+)", symbols, re.MULTILINE)), declared)

    def test_one_header_brings_all_but_mpi(self):
        folder = self.prefix / "include" / "ravine"
        included = re.findall(r'#include "ravine/(.*)"', (folder / "ravine.h").read_text())
        self.assertEqual({*included, "ravine.h", "mpi.h"}, set(os.listdir(folder)))

    def test_find_package(self):
        build = self.folder / "outside"
        output("cmake", "-S", OUTSIDE, "-B", build, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.assert_programs_build(build)

    def test_the_examples_build_on_their_own(self):
        examples, build = next(self.prefix.rglob("examples")), self.folder / "examples"
        output("cmake", "-S", examples, "-B", build, *like_the_build())
        output("cmake", "--build", build, "--parallel", "2")
        self.assertIn("optimal", output(build / "entropy", "--size", "2"))
        self.assertIn("optimal", output(build / "own_method", MODEL))

    def test_pkg_config(self):
        search = {"PKG_CONFIG_PATH": str(self.libraries / "pkgconfig")}
        program = self.folder / "program"
        for options, library in (([], "-lravine"), (["--static"], "-l:libravine.a")):
            flags = output("pkg-config", "--cflags", "--libs", *options, "ravine", **search)
            flags = flags.replace("-lravine", library).split()
            output(COMPILER, OUTSIDE / "program.c", "-o", program, *flags)
            self.assert_solves(program, LD_LIBRARY_PATH="" if options else str(self.libraries))

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "this is not a Debian system")
    @unittest.skipUnless(CACHE["RAVINE_cholmod_LIBRARY"].startswith("/usr/lib"), "not its CHOLMOD")
    def test_debian_package(self):
        output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder / "deb")
        package = next((self.folder / "deb").glob("ravine_*.deb"))
        self.assertIn("libcholmod", output("dpkg-deb", "--field", package, "Depends"))
        output("dpkg-deb", "--extract", package, self.folder / "root")
        self.assertIn("optimal", output(self.folder / "root/usr/bin/ravine", "solve", MODEL))


class Fetched(PackageTest):
    def configure(self, build, *settings):
        """Returns how a file of Ravine's is optimised, and how the user's own is."""
        same = like_the_build("MPI_C_COMPILER", "RAVINE_cholmod_LIBRARY", "RAVINE_WERROR")
        output("cmake", "-S", OUTSIDE, "-B", build, *same, *settings, CFLAGS="")
        commands = (compile_command(build, name) for name in ("vector.c", "outside/program.c"))
        return [re.findall(r" (-O\w*)", command) for command in commands]

    def test_ravine_is_optimised_in_a_project_that_chose_nothing(self):
        """With these sources, and a folder beside our build, ccache has the objects."""
        with tempfile.TemporaryDirectory(prefix=f"{BUILD.name}-", dir=BUILD.parent) as folder:
            place = f"-DFETCHCONTENT_SOURCE_DIR_RAVINE={ROOT}"
            levels = self.configure(Path(folder), f"-DRAVINE_URL={ROOT.as_uri()}", place)
            self.assertEqual(levels, [["-O3"], []])
            self.assert_programs_build(Path(folder))

    def test_a_project_that_fetches_a_repository_keeps_its_own_choice(self):
        source = self.folder / "ravine"
        for part in ("core", "blocks", "coordinator", "scripts/cmake"):
            shutil.copytree(ROOT / part, source / part)
        shutil.copy(ROOT / "CMakeLists.txt", source)
        git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost")
        output(*git, "init", "--initial-branch=main")
        output(*git, "add", ".")
        output(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Sources")
        build, url = self.folder / "outside", f"-DRAVINE_URL={source.as_uri()}"
        self.assertEqual(self.configure(build, url, "-DCMAKE_C_FLAGS=-O1"), [["-O1"], ["-O1"]])
        debug = ("-DCMAKE_C_FLAGS=", "-DCMAKE_BUILD_TYPE=Debug")
        self.assertEqual(self.configure(build, *debug), [[], []])


class Dependencies(PackageTest):
    """With a second SuiteSparse, version 99, which has just enough to be found."""

    def configure(self, *settings):
        options = [*like_the_build("MPI_C_COMPILER"), "-DRAVINE_TESTS=OFF", "-DRAVINE_EXAMPLES=OFF"]
        output("cmake", "-S", ROOT, "-B", self.folder / "build", *options, *settings)

    def test_two_suitesparses_are_never_mixed(self):
        libraries, headers = self.folder / "lib", self.folder / "include" / "suitesparse"
        libraries.mkdir()
        headers.mkdir(parents=True)
        (headers / "cholmod.h").write_text(
            "enum { CHOLMOD_MAIN_VERSION = 99, CHOLMOD_SUB_VERSION = 0 };\n"
            "int cholmod_version(int *version);\n"
        )
        source = self.folder / "other.c"
        source.write_text("int cholmod_version(int *v) { v[0] = 99; return v[1] = v[2] = 0; }\n")
        output(COMPILER, "-shared", "-fPIC", source, "-o", libraries / "libcholmod.so")

        with self.assertRaisesRegex(AssertionError, r"klu\s+is\s+not\s+beside"):
            self.configure(f"-DCMAKE_LIBRARY_PATH={libraries}")
        for name in ("libklu.so", "libamd.so"):
            shutil.copy(libraries / "libcholmod.so", libraries / name)
        self.configure()
        self.assertIn(f"{headers} ", compile_command(self.folder / "build", "cholesky.c"))
        self.assertIn(f"{libraries}/libklu.so", (self.folder / "build" / "ravine.pc").read_text())

        usual = f"-DRAVINE_cholmod_LIBRARY={CACHE['RAVINE_cholmod_LIBRARY']}"
        with self.assertRaisesRegex(AssertionError, "the header is of version 99.0"):
            self.configure(usual, f"-DCMAKE_C_FLAGS=-I{headers}")
        self.configure("-DCMAKE_C_FLAGS=")
        self.assertNotIn(str(headers), compile_command(self.folder / "build", "cholesky.c"))
        self.assertNotIn(str(libraries), (self.folder / "build" / "ravine.pc").read_text())


class Scripts(PackageTest):
    def test_run_uses_the_launcher_of_the_build_and_passes_its_status_on(self):
        """Stand-ins keep it from building while other tests run, and from taking another mpirun."""
        for name, status in (("cmake", 0), ("mpirun", 9), ("mpiexec", 9)):
            (self.folder / name).write_text(f"#!/bin/sh\nexit {status}\n")
            (self.folder / name).chmod(0o755)
        variables = {"PATH": f"{self.folder}:{os.environ['PATH']}", "RAVINE_RANKS": "3"}
        script = (ROOT / "scripts" / "run.sh", MODEL, "--json", "-")
        result = json.loads(output(*script, **variables))
        self.assertEqual((result["status"], result["ranks"]), ("optimal", 3))
        ended = subprocess.run(
            [*script, "--gap=wide"], capture_output=True, env=os.environ | variables
        )
        self.assertEqual(ended.returncode, 2)


if __name__ == "__main__":
    unittest.main()
