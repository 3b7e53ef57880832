#!/usr/bin/env bash
# Usage: scripts/test-sanitizers.sh [address | thread]...
# Run the tests that stress memory under ASan and UBSan, with a short run of the fuzzers, and those that stress
# threads under TSan. The last line is the count of tests.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/common.sh"
# shellcheck source=scripts/instrument.sh
source "$root/scripts/instrument.sh"

declare -A suites=(
    [address]="hostile damage allocation extremes threads"
    [thread]="hostile damage threads tasks"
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
    build_instrumented "$kind" "${names[@]/#/tests/unit/test_}"
    for name in "${names[@]}"; do
        count "$name under the $kind sanitizer" with_fixed_addresses "$build/$kind/tests/unit/test_$name"
    done
    [[ $kind != address ]] || count "the fuzzers" "$root/scripts/fuzz.sh" --quick
done
echo "$passed passed, $failed failed"
((failed == 0))
