#!/usr/bin/env bash
# Usage: scripts/check/lint.sh [--format] [FILE]...
# Run every static check on the named files, or on all of ours. With --format, format the C files instead.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

# Versions format differently and know different checks. The code passes those of Debian 12 and 13.
llvm_versions=(14 19)

# Print the name of each of those versions of a tool that is installed, or else the plain name.
llvm_tools() { # TOOL
    local version found=''
    for version in "${llvm_versions[@]}"; do
        ! have "$1-$version" || { echo "$1-$version" && found=yes; }
    done
    [[ $found ]] || echo "$1"
}

mapfile -t formatters < <(if [[ ${CLANG_FORMAT-} ]]; then echo "$CLANG_FORMAT"; else llvm_tools clang-format; fi)
clang_format=${formatters[0]}
clang_tidy=${CLANG_TIDY:-$(llvm_tools clang-tidy | sed -n 1p)}

warnings=(
    -Werror -Wall -Wextra -Wshadow -Wundef -Wvla -Wmissing-prototypes -Wstrict-prototypes -Wwrite-strings
    -Wpointer-arith
    # Kernels share a signature, FFmpeg compares int with sizeof throughout, and its tables end in short entries.
    -Wno-unused-parameter -Wno-sign-compare -Wno-missing-field-initializers
    # Windows defines these two away, so nothing may have their names.
    -Dnear=@ -Dfar=@
)

need() {
    local tool
    for tool; do
        have "$tool" || die "$tool is missing; scripts/install-packages.sh lint installs the linters"
    done
}

sort_files() { # FILE...
    local file
    c_files=() c_units=() c_source=() back_ends=() shell_files=() python_files=() python_source=() web_files=()
    for file; do
        case $file in
        *.[ch]) c_files+=("$file") ;;&
        *.c) c_units+=("$file") ;;&
        libavcodec/*.c | players/common/*.c | players/gstreamer/*.c | players/vlc/*.c | players/web/*.c) c_source+=("$file") ;;&
        libavcodec/penta/dsp/v128/*.h) back_ends+=("$file") ;;&
        *.sh | .ci/run | players/run/penta-run) shell_files+=("$file") ;;&
        players/web/*.[jt]s | players/web/*.css) web_files+=("$file") ;;&
        *.py | chunks/penta-chunks) python_files+=("$file") ;;&
        scripts/*.py | chunks/*.py | chunks/penta-chunks) python_source+=("$file") ;;
        esac
    done
}

codec_flags() { # VARIABLE of the codec's Makefile
    MAKEFLAGS='' make --silent --file=libavcodec/penta/Makefile --eval="value: ; @echo \$($1)" value
}

# FFmpeg's headers count as the system's, so that nothing is reported in them.
choose_compiler_flags() {
    "$root/configure.sh" --refresh
    mapfile -t flags < <(grep '^CPPFLAGS=' "$build/ffbuild/config.mak" | grep -o -- '-D[^ ]*')
    flags+=(-std=c17 -DHAVE_AV_CONFIG_H -I. -isystem "$build" -isystem "$build/src"
        -isystem "$build/src/compat/stdbit" -isystem "$build/src/tests/checkasm")
    read -ra v128_flags <<<"$([[ $(uname -m) != x86_64 ]] || echo -msse4.1)"
    read -ra avx2_flags <<<"$(codec_flags PENTA_AVX2_CFLAGS)"
    read -ra avx512_flags <<<"$(codec_flags PENTA_AVX512_CFLAGS)"
}

# Print the flags of a plugin's source, one to a line. The players' headers count as the system's too.
plugin_flags() {
    printf '%s\n' -UHAVE_AV_CONFIG_H -D_GNU_SOURCE '-DPENTA_VERSION="0"'
    pkg-config --cflags gstreamer-video-1.0 vlc-plugin | xargs -n 1 | sed 's/^-I/-isystem/'
}

# Run a command on each file in parallel, with the file in place of {} and its compiler flags at the end.
for_each_unit() { # ARRAY_NAME COMMAND...
    local -n units=$1
    local file plain=() standalone=() plugins=() v128=() avx2=() avx512=() more status=0
    local each=(xargs -0 -P "${JOBS:-$(nproc)}" -I {} "${@:2}" "${flags[@]}")
    for file in "${units[@]}"; do
        [[ $file != */x86/* || $(uname -m) == x86_64 ]] || continue
        case $file in
        tests/checkasm/standalone/*) standalone+=("$file") ;;
        players/common/* | players/gstreamer/* | players/vlc/*) plugins+=("$file") ;;
        */v128/*) v128+=("$file") ;;
        */x86/*_avx2.c) avx2+=("$file") ;;
        */x86/*_avx512.c) avx512+=("$file") ;;
        *) plain+=("$file") ;;
        esac
    done
    print_list "${plain[@]}" | "${each[@]}" || status=1
    print_list "${standalone[@]}" | "${each[@]}" -UHAVE_AV_CONFIG_H -Itests/checkasm/standalone || status=1
    if ((${#plugins[@]})); then
        mapfile -t more < <(plugin_flags)
        print_list "${plugins[@]}" | "${each[@]}" "${more[@]}" || status=1
    fi
    print_list "${v128[@]}" | "${each[@]}" "${v128_flags[@]}" || status=1
    print_list "${avx2[@]}" | "${each[@]}" "${avx2_flags[@]}" || status=1
    print_list "${avx512[@]}" | "${each[@]}" "${avx512_flags[@]}" || status=1
    return "$status"
}

# A back end needs only the compiler's own headers, so each is checked for its processor on any machine.
tidy_back_ends() {
    local name target status=0
    while read -ra target; do
        name=libavcodec/penta/dsp/v128/${target[0]}
        "$clang_tidy" --quiet --checks='clang-diagnostic-*' "$name" -- -fno-caret-diagnostics -xc -ffreestanding \
            "${target[@]:1}" "${flags[@]}" "${warnings[@]}" -Wno-unused-function || status=1
    done <<'END'
neon.h --target=aarch64
wasm.h --target=wasm32 -msimd128
END
    return "$status"
}

# The last bit of these differs from one C library to the next, and would reach the stream. Comments do not count.
avoids_inexact_maths() { # FILE...
    local call='(^|[^[:alnum:]_.>])(exp|exp2|expm1|log|log2|log1p|pow|cbrt|hypot|erf|a?(sin|cos|tan)h?|atan2)f?\('
    ! grep -HnE "$call" -- "$@" | grep -vE '^[^:]*:[0-9]+: *(/?\* |/\*\*|//)'
}

failed=()
check() { # NAME FILE_COUNT COMMAND...
    (($2)) || return 0
    say "Checking: $1"
    "${@:3}" || failed+=("$1")
}

format=''
[[ ${1-} != --format ]] || { format=yes && shift; }

files=()
for file; do
    [[ -f $file ]] || die "there is no file '$file'"
    file=$(realpath --relative-base="$root" -- "$file")
    [[ $file != -* ]] || file=./$file
    files+=("$file")
done
cd -- "$root"
ours=(.ci chunks configure.sh examples libavcodec players scripts tests)
(($#)) || mapfile -d '' files < <(find "${ours[@]}" -name node_modules -prune -o -type f -print0 | sort -z)
sort_files "${files[@]}"

if [[ $format ]]; then
    need "$clang_format"
    ((${#c_files[@]})) || die "there is no C file to format"
    exec "$clang_format" -i "${c_files[@]}"
fi

need "$clang_format" "$clang_tidy" gcc shellcheck flake8 mypy
((${#c_files[@]} + ${#shell_files[@]} + ${#python_files[@]} + ${#web_files[@]})) ||
    die "there is no C, shell, Python or TypeScript file to check"
((${#c_units[@]} + ${#back_ends[@]} == 0)) || choose_compiler_flags

check formatting ${#c_files[@]} "$clang_format" --dry-run -Werror "${c_files[@]}"
for formatter in "${formatters[@]:1}"; do
    check "formatting by $formatter (reword what it and $clang_format lay out differently)" ${#c_files[@]} \
        "$formatter" --dry-run -Werror "${c_files[@]}"
done
check includes ${#c_files[@]} scripts/check/check_includes.py libavcodec/penta
check "maths (use enc/common/maths.h, not the C library)" ${#c_source[@]} avoids_inexact_maths "${c_source[@]}"
check "compiler warnings" ${#c_source[@]} for_each_unit c_source gcc -fsyntax-only {} "${warnings[@]}"
check clang-tidy ${#c_units[@]} for_each_unit c_units "$clang_tidy" --quiet {} -- -fno-caret-diagnostics
check "NEON and WebAssembly" ${#back_ends[@]} tidy_back_ends
check shellcheck ${#shell_files[@]} shellcheck --external-sources "${shell_files[@]}"
check flake8 ${#python_files[@]} flake8 "${python_files[@]}"
check mypy ${#python_source[@]} mypy "${python_source[@]}"
check "prettier, tsc and eslint" ${#web_files[@]} players/web/lint.sh

((${#failed[@]} == 0)) || die "these checks failed: $(IFS=, && echo "${failed[*]}")"
say "All checks passed"
