#!/usr/bin/env bash
# Usage: scripts/check/checkasm-cross.sh [arm64 | wasm]...
# Cross-compile the kernels alone, and compare the vector ones with C: NEON under qemu-user, WebAssembly under node.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

targets=("$@")
(($#)) || targets=(arm64 wasm)
for target in "${targets[@]}"; do
    [[ $target == arm64 || $target == wasm ]] || die "unknown target '$target'; the targets are arm64 and wasm"
done
"$root/scripts/install-packages.sh" build "${targets[@]}"
"$root/configure.sh" --refresh

unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES
passed=0 failed=0
for target in "${targets[@]}"; do
    say "Checking the kernels for $target"
    folder=$build/checkasm-$target
    mkdir -p -- "$folder"
    make --silent --directory="$folder" --jobs="${JOBS:-$(nproc)}" \
        --file=../src/tests/checkasm/penta/standalone/Makefile TARGET="$target" run >"$folder/log" || status=$?
    cat -- "$folder/log"
    count=$(grep -E '^[0-9]+ passed, [0-9]+ failed' -- "$folder/log") || die "the kernels for $target did not run to the end"
    read -r its_passed _ its_failed _ <<<"$count"
    passed=$((passed + its_passed))
    failed=$((failed + its_failed))
done

echo "$passed passed, $failed failed"
exit "${status:-0}"
