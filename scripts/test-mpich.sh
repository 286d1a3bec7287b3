#!/usr/bin/env bash
# Usage: scripts/test-mpich.sh [CTEST_ARGUMENT...]
# Builds against MPICH in a folder of its own, and runs the tests that start ranks. Debian keeps
# Open MPI as the default mpirun and mpicc while both are installed.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

need_test_packages
need mpich libmpich-dev
use_fast_tools
configure "$build-mpich" -DCMAKE_BUILD_TYPE=Release -DRAVINE_TESTS=ON \
    -DMPI_C_COMPILER="$(command -v mpicc.mpich)" -DMPIEXEC_EXECUTABLE="$(command -v mpiexec.mpich)"
compile "$build-mpich"
# One test at a time: a rank of MPICH that waits does not give up its core.
run_tests "$build-mpich" --label-regex mpi --parallel 1 "$@"
