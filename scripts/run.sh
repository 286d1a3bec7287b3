#!/usr/bin/env bash
# Usage: scripts/run.sh [MODEL] [OPTIONS]
# Installs what is missing, builds, and solves MODEL (or the bundled example) on every core.
# RAVINE_RANKS sets the number of ranks, and RAVINE_BUILD the build folder.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

build_release
[[ $# -gt 0 && $1 != -* ]] || set -- "$root/examples/grid/grid.cor" "$@"

find_launcher
options=(-n "${RAVINE_RANKS:-$cores}")
# A hardware thread counts as a core.
[[ -z $open_mpi ]] || options+=(--use-hwthread-cpus --oversubscribe --bind-to none)
exec "$launcher" "${options[@]}" "$build/ravine" solve "$@"
