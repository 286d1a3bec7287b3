#!/usr/bin/env bash
# Usage: scripts/test.sh [CTEST_ARGUMENT...]
# Installs what is missing, and runs the tests twice: under the sanitizers, and in release mode.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

need_test_packages
use_fast_tools
# A newer compiler's warnings should not keep a user from testing.
settings=(-DRAVINE_TESTS=ON -DRAVINE_WERROR="${CI:-OFF}")

configure "$build" "${settings[@]}" -DCMAKE_BUILD_TYPE=Release
compile "$build"
configure "$build-asan" "${settings[@]}" -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG="-O1 -g1" \
    -DRAVINE_SANITIZE=ON
compile "$build-asan"

run_tests "$build-asan" "$@"
run_tests "$build" "$@"
