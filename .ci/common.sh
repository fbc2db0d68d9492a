# This file is sourced by .ci/run and .ci/release, which end by calling check_unchanged.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export BMPGMDD_WERROR=ON

# Lists every file that git does not ignore, with a hash of its contents.
tree() { git ls-files -z --cached --others --exclude-standard | sort -z | xargs -0 sha256sum 2>&1 || true; }
before=$(tree)

check_unchanged() {
    diff <(echo "$before") <(tree) || { echo "ci: the checks have changed these files" >&2; exit 1; }
    echo "ci: passed in $SECONDS s"
}

# The log gives each step's start, so that a slow step can be found.
step() {
    echo "ci: at $SECONDS s: $*"
    "$@"
}

# start NAME COMMAND...: runs one command in the background until `finish`, with a log in build/.
start() {
    background_log=build/$1.log
    echo "ci: at $SECONDS s, in the background: ${*:2}"
    # The command gets a process group of its own, so that a failed step can stop its compilers too.
    set -m
    "${@:2}" >"$background_log" 2>&1 </dev/null &
    background=$!
    set +m
    trap 'kill -- "-$background" 2>/dev/null || true' EXIT
}

finish() {
    wait "$background" || { cat "$background_log"; exit 1; }
    trap - EXIT
}
