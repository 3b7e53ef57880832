# shellcheck shell=bash
# shellcheck disable=SC2154 # root and build are those of common.sh
# Sourced after common.sh: minimal builds inside the build folder, compiled by clang with a sanitizer or for coverage.

clang=${CLANG:-clang}
llvm_cov=${LLVM_COV:-llvm-cov}
llvm_profdata=${LLVM_PROFDATA:-llvm-profdata}

# Configure $build/KIND, where KIND is address, thread or coverage, from the same FFmpeg as $build.
configure_instrumented() { # KIND
    local cc=$clang link compile options
    case $1 in
    address)
        link="-fsanitize=address,undefined"
        # Tracing comparisons halves the speed, and tells a fuzzer nothing behind an arithmetic decoder.
        compile="-fno-sanitize-recover=all -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp"
        ;;
    thread) link=-fsanitize=thread compile='' ;;
    coverage) link=-fprofile-instr-generate compile=-fcoverage-mapping ;;
    esac
    have "$clang" || die "$clang is missing; scripts/install-packages.sh sanitize installs it"
    ! have ccache || cc="ccache $cc"
    options=(--minimal --disable-programs "--enable-demuxer=mpegts" --assert-level=2 "--cc=$cc"
        "--extra-cflags=$link $compile -fno-omit-frame-pointer" "--extra-ldflags=$link")

    "$root/configure.sh" --refresh
    mapfile -d '' -O "${#options[@]}" options < <(ffmpeg_source_options)
    LLVM_PROFILE_FILE=/dev/null BUILD=$build/$1 "$root/configure.sh" "${options[@]}"
}

# The warnings are those of FFmpeg's own files; make lint sees to ours.
build_instrumented() { # KIND TARGET...
    configure_instrumented "$1"
    LLVM_PROFILE_FILE=/dev/null BUILD=$build/$1 "$root/scripts/build/build.sh" \
        --file=Makefile --file=src/libavcodec/penta/../../tests/fuzz/fuzz.mak ECFLAGS=-w "${@:2}"
}

# From here on, programs of the coverage build count their lines, starting from zero.
start_coverage() {
    rm -rf -- "$build/coverage/profiles"
    export LLVM_PROFILE_FILE=profiles/%m.profraw
}

# In the coverage build's folder: print the lines that were run, and fail if a folder's percentage is below the floor.
# build/coverage/lines.txt shows each line.
report_coverage() { # FLOOR PROGRAM...
    local others=("${@:3}")
    local objects=("$2" "${others[@]/#/--object=}" --instr-profile=profiles/all)
    "$llvm_profdata" merge --output=profiles/all profiles/*.profraw
    "$llvm_cov" show "${objects[@]}" --ignore-filename-regex='/(tests|libav(util|format)|enc|x86)/|libavcodec/[^/]*$' \
        >lines.txt
    "$llvm_cov" export --format=lcov "${objects[@]}" | awk -F '[:,]' -v floor="$1" '
        /^SF:/ { count = split($0, path, "/"); folder = path[count - 2] == "penta" ? path[count - 1] : "" }
        /^DA:/ { lines[folder]++; run[folder] += $3 > 0 }
        END {
            for (i = 1; i <= split("dec bitstream recon tools", folders, " "); i++) {
                share = 100 * run[folders[i]] / lines[folders[i]]
                printf "%-10s %5d of %5d lines  %5.1f%%\n", folders[i] "/", run[folders[i]], lines[folders[i]], share
                status = status || share < floor
            }
            exit status
        }'
}

# The runtimes of clang 14 cannot start where a kernel randomises addresses with more than 28 bits.
with_fixed_addresses() { # COMMAND...
    if setarch --addr-no-randomize true 2>/dev/null; then
        setarch --addr-no-randomize "$@"
    else
        "$@"
    fi
}
