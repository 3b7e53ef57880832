#!/usr/bin/env bash
# Usage: scripts/check/fuzz.sh [MINUTES | --quick]
# Run the libFuzzer targets under ASan and UBSan for this much CPU time in all, and report executions and coverage.
# The corpus in build/fuzz grows from run to run. --quick makes a short run from the seeds alone, with a fixed seed.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/check/instrument.sh
source "$root/scripts/check/instrument.sh"

# Each target's percentage of the time, and its executions in a quick run.
declare -A shares=([parser]=2 [decoder]=38 [forged]=45 [encoder]=15)
declare -A quick_runs=([parser]=20000 [decoder]=1500 [forged]=600 [encoder]=200)
targets=(parser decoder forged encoder)
seed_bytes=3000
coverage_floor=90

minutes=${1:-10}
[[ $minutes == --quick || $minutes =~ ^[1-9][0-9]{0,5}$ ]] || die "MINUTES must be a positive number, not '$minutes'"
jobs=${JOBS:-$(nproc)}
work=$build/fuzz

fuzzer() { # TARGET LOG [OPTION | CORPUS]...
    with_fixed_addresses "$build/address/fuzz/fuzz_$1" -max_len=16384 -timeout=60 -rss_limit_mb=2048 \
        -malloc_limit_mb=128 -print_final_stats=1 -artifact_prefix="findings/$1-" "${@:3}" seeds >"$2" 2>&1 && return
    tail -n 60 -- "$2" >&2
    die "fuzz_$1 failed; the input is in $work/findings, and $build/address/fuzz/fuzz_$1 INPUT runs it again"
}

count_executions() { # LOG...
    awk '/^stat::number_of_executed_units/ { sum += $2 } END { print sum + 0 }' "$@"
}

# One fuzzer for each job, sharing a corpus.
fuzz_in_parallel() { # TARGET SECONDS
    local job pids=() pid status=0
    for ((job = 0; job < jobs; job++)); do
        fuzzer "$1" "$1.$job.log" -max_total_time="$2" "corpus/$1" &
        pids+=($!)
    done
    for pid in "${pids[@]}"; do
        wait "$pid" || status=1
    done
    return "$status"
}

# libFuzzer goes by the clock, so on a busy machine it takes further rounds to use up the CPU time.
fuzz() { # TARGET CPU_SECONDS
    local used=0 executions=0 user system TIMEFORMAT='%0U %0S'
    mkdir -p -- "corpus/$1"
    while ((used < $2)); do
        rm -f -- "$1".*.log
        { time fuzz_in_parallel "$1" $((($2 - used) * 21 / 20 / jobs + 1)) 2>&3; } 3>&2 2>time.log || exit
        read -r user system <time.log
        used=$((used + user + system))
        executions=$((executions + $(count_executions "$1".*.log)))
    done
    printf '%-10s %9d executions in %5d CPU seconds\n' "$1" "$executions" "$used"
}

"$root/scripts/install-packages.sh" build test sanitize
build_instrumented address penta-fuzzers
rm -rf -- "$work/seeds"
mkdir -p -- "$work/seeds" "$work/findings"
cd -- "$work"
with_fixed_addresses "$build/address/fuzz/seeds" seeds "$seed_bytes" "$root"/tests/vectors/*.mkv

if [[ $minutes == --quick ]]; then
    for target in "${targets[@]}"; do
        rm -rf quick && mkdir quick
        fuzzer "$target" quick.log -seed=1 -runs="${quick_runs[$target]}" quick
        say "fuzz_$target: $(count_executions quick.log) executions"
    done
    exit
fi

for target in "${targets[@]}"; do
    fuzz "$target" $((minutes * 60 * ${shares[$target]} / 100 + 1))
done

build_instrumented coverage penta-fuzzers
cd -- "$build/coverage"
start_coverage
for target in "${targets[@]}"; do
    find "$work/seeds" "$work/corpus/$target" -type f -print0 | xargs -0 "fuzz/fuzz_$target" 2>replay.log ||
        die "replaying the corpus failed; see $PWD/replay.log"
done
report_coverage "$coverage_floor" "${targets[@]/#/fuzz/fuzz_}" || die "the coverage is below $coverage_floor%"
