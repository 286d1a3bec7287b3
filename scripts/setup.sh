# shellcheck shell=bash
# What the other scripts share: installing packages, building, and starting ranks. Source it.
# Everything here prints to stderr, which leaves stdout to the program that is run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${RAVINE_BUILD:-$root/build}
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)

# Open MPI refuses to run as root without these, and containers often have no other user.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# need PACKAGE...: installs those that are missing on Debian or Ubuntu; elsewhere, names them.
need() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This needs what Debian calls: $*" >&2
        return
    fi
    local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    # One unreachable source fails the update, but need not fail the installation.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" -o DPkg::Lock::Timeout=120 install -y --no-install-recommends "${missing[@]}" >&2 &&
        return
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    exit 3
}

need_build_packages() {
    need gcc libc6-dev make cmake pkg-config openmpi-bin libopenmpi-dev libsuitesparse-dev \
        libopenblas-dev zlib1g-dev libbz2-dev liblzma-dev libzstd-dev libjansson-dev libmetis-dev
}

need_test_packages() {
    need_build_packages
    need libcriterion-dev python3 g++ git dpkg-dev file ninja-build ccache
}

need_lint_packages() {
    need_test_packages
    need clang-format clang-tidy shellcheck python3-venv
}

# Gives new build folders Ninja and ccache, where they exist. The cache then serves every checkout,
# and the tests that build Ravine again.
use_fast_tools() {
    ! command -v ninja >/dev/null || export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
    ! command -v ccache >/dev/null || export CMAKE_C_COMPILER_LAUNCHER=ccache
    export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1
}

# need_python FOLDER REQUIREMENTS: keeps a virtual environment in step with a requirements file.
need_python() {
    cmp -s "$2" "$1/requirements.txt" && return
    need python3 python3-venv
    "${PYTHON:-python3}" -m venv "$1" >&2
    "$1/bin/pip" install --quiet --no-compile --disable-pip-version-check --requirement "$2" >&2
    cp "$2" "$1/requirements.txt"
}

# configure FOLDER [CMAKE_ARGUMENT...]
configure() {
    cmake --log-level=WARNING -S "$root" -B "$@" >&2
}

# compile FOLDER [CMAKE_ARGUMENT...]
compile() {
    echo "Building in $1 (a minute or two the first time)" >&2
    cmake --build "$@" --parallel "$cores" >/dev/null || {
        cmake --build "$@" >&2 # Ninja prints errors to stdout
        exit 3
    }
}

# Builds $build/ravine and the examples, and leaves a build that has tests as it is set up.
build_release() {
    need_build_packages
    [[ -f $build/Makefile || -f $build/build.ninja ]] ||
        configure "$build" -DCMAKE_BUILD_TYPE=Release -DRAVINE_TESTS=OFF
    compile "$build"
}

# Sets `launcher` to that of the MPI in $build, which need not be the first in the PATH, and
# `open_mpi` to its major version if it is Open MPI's.
# shellcheck disable=SC2034
find_launcher() {
    launcher=$(sed -n 's/^MPIEXEC_EXECUTABLE:[A-Z]*=//p' "$build/CMakeCache.txt")
    open_mpi=$("$launcher" --version 2>&1 | sed -En 's/.*\(Open ?(MPI|RTE)\) ([0-9]+).*/\2/p') || true
    # An exit status needs no comment. Version 5 has no way to leave it out.
    export OMPI_MCA_orte_execute_quiet=1
}

# run_tests FOLDER [CTEST_ARGUMENT...]
run_tests() {
    (cd "$1" && ctest --output-on-failure --no-tests=error --parallel "$cores" "${@:2}")
}
