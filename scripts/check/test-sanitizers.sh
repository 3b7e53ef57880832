#!/usr/bin/env bash
# Usage: scripts/check/test-sanitizers.sh [address | thread]...
# Run the tests that stress memory under ASan and UBSan, with a short run of the fuzzers, and those that stress
# threads under TSan. The last line is the count of tests.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/check/instrument.sh
source "$root/scripts/check/instrument.sh"

declare -A suites=(
    [address]="codec/test_hostile codec/test_damage codec/test_allocation codec/test_extremes codec/test_threads"
    [thread]="codec/test_hostile codec/test_damage codec/test_threads codec/test_wavefront unit/test_tasks"
)

(($#)) || set -- address thread
for kind; do
    [[ $kind == address || $kind == thread ]] || die "there is no sanitizer '$kind'; choose address or thread"
done
"$root/scripts/install-packages.sh" build test sanitize

export TSAN_OPTIONS=halt_on_error=1 UBSAN_OPTIONS=print_stacktrace=1 CK_TIMEOUT_MULTIPLIER=5
passed=0 failed=0
count() { # NAME COMMAND...
    if "${@:2}"; then
        passed=$((passed + 1))
    else
        echo "FAILED: $1"
        failed=$((failed + 1))
    fi
}

for kind; do
    read -ra names <<<"${suites[$kind]}"
    build_instrumented "$kind" "${names[@]/#/tests/}"
    for name in "${names[@]}"; do
        count "$name under the $kind sanitizer" with_fixed_addresses "$build/$kind/tests/$name"
    done
    [[ $kind != address ]] || count "the fuzzers" "$root/scripts/check/fuzz.sh" --quick
done
echo "$passed passed, $failed failed"
((failed == 0))
