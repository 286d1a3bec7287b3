#!/usr/bin/env bash
# Installs the linters and runs them all. Any finding fails.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

need_lint_packages
use_fast_tools
tools=$root/.venv/lint
need_python "$tools" "$root/scripts/requirements-lint.txt"
# A folder of its own lets this run beside a build.
configure "$build-lint"
cd "$root"

frozen=':!tests/package/release-1' # a copy that must not change
failed=()
# lint NAME PATHSPEC... -- XARGS_ARGUMENT...: runs a linter on the project's files that match.
lint() {
    local name=$1 patterns=()
    shift
    while [[ $1 != -- ]]; do
        patterns+=("$1")
        shift
    done
    echo "Running $name"
    git ls-files -z --cached --others --exclude-standard -- "${patterns[@]}" "$frozen" |
        xargs -0 --no-run-if-empty "${@:2}" || failed+=("$name")
}

lint clang-format '*.[ch]' '*.cpp' -- clang-format --dry-run --Werror
lint shellcheck '*.sh' .ci/run -- shellcheck
lint ruff '*.py' -- "$tools/bin/ruff" check --quiet
lint "ruff format" '*.py' -- "$tools/bin/ruff" format --quiet --check
lint mypy '*.py' ':!tests' -- "$tools/bin/mypy" --strict --no-error-summary
lint clang-tidy '*.c' -- "$tools/bin/python" scripts/tidy.py "$build-lint"

if ((${#failed[@]})); then
    echo "Findings from: ${failed[*]}" >&2
    exit 1
fi
