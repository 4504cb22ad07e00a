#!/usr/bin/env bash
# Runs test programs, $JOBS at a time, from the project's root, and ends with "N passed, N failed".
# A Check suite counts as the tests that it reports. Any other program counts as one, and exits 77 to be skipped.
#
# usage: tests/run.sh PROGRAM...
set -u
unset MAKEFLAGS MAKELEVEL # a test that runs make is not part of the make that started this

logs=$(mktemp -d) || exit
trap 'rm -rf "$logs"' EXIT

# Leaves "PASSED FAILED" in a file, and prints a line, with all of the output if anything failed.
run_one() {
    local name log status counts checks failures errors
    name=$(basename "$1" .sh)
    log=$logs/$(basename "$1")
    "$1" >"$log" 2>&1
    status=$?
    counts=$(sed -n 's/^[0-9]*%: Checks: \([0-9]*\), Failures: \([0-9]*\), Errors: \([0-9]*\)$/\1 \2 \3/p' "$log")
    read -r checks failures errors <<<"${counts:-1 0 0}"
    failures=$((failures + errors))
    if [[ $status == 77 && -z ${LDDFLOW_SKIP_NOTHING-} ]]; then
        checks=0
        printf '%-24s skipped: %s\n' "$name" "$(cat "$log")"
    elif [[ $status == 0 && $failures == 0 ]]; then
        printf '%-24s ok (%d)\n' "$name" "$checks"
    else
        failures=$((failures > 0 ? failures : 1))
        printf '%-24s FAILED, exit status %d\n%s\n' "$name" "$status" "$(sed 's/^/    /' "$log")"
    fi
    echo "$((checks > failures ? checks - failures : 0)) $failures" >"$log.count"
}

export logs
export -f run_one
# shellcheck disable=SC2016 # $1 is the inner shell's
printf '%s\0' "$@" | xargs -0 -n 1 -P "${JOBS:-1}" bash -c 'run_one "$1"' run_one

passed=0
failed=0
for program in "$@"; do
    read -r good bad <"$logs/$(basename "$program").count" || { good=0 && bad=1; }
    passed=$((passed + good))
    failed=$((failed + bad))
done
echo "$passed passed, $failed failed"
[[ $failed == 0 && $passed -gt 0 ]]
