# shellcheck shell=sh
# The commands of Penta's FATE tests. FFmpeg's fate-run.sh sources this file, and provides the functions ffmpeg and
# run and the variables that are not set here. Option lists are split into words on purpose.
# shellcheck disable=SC2086,SC2154

# References come from the code under test, so a round trip also checks what must hold whatever they say.
PENTA_PSNR_FLOOR=26

penta_probe() { # FILE OPTION...
    probed=$1
    shift
    run "ffprobe${PROGSUF}${EXECSUF}" -v error -of compact "$@" "$probed"
}

# One line for each frame: dts, pts, duration, size and checksum, with times in milliseconds.
penta_frames() { # FILE
    ffmpeg -xerror $DEC_OPTS -i "$1" -fps_mode passthrough -enc_time_base 1/1000 $FLAGS -f framecrc -
}

penta_times_and_sizes() { # FILE
    penta_frames "$1" | grep '^0,' | cut -d, -f3,5
}

penta_check_against_source() { # CODED SOURCE
    expected=$(penta_times_and_sizes "$2")
    if [ -z "$expected" ] || [ "$(penta_times_and_sizes "$1")" != "$expected" ]; then
        echo "The decoded frames differ from the source's in number, time or size" >&2
        return 1
    fi
    psnr=$(ffmpeg $DEC_OPTS -i "$1" -i "$2" -lavfi psnr -f null - 2>&1 | sed -n 's/.* PSNR .* average:\([^ ]*\).*/\1/p')
    whole_db=${psnr%.*}
    if [ "$psnr" != inf ] && [ "${whole_db:-0}" -lt $PENTA_PSNR_FLOOR ]; then
        echo "The PSNR is '$psnr', below the floor of $PENTA_PSNR_FLOOR dB" >&2
        return 1
    fi
}

# Filter a 352x288 clip, encode it, and print the stream, its packets and its decoded frames. With a second format,
# the stream is copied into that one before it is read. No file name is printed, so tests can share a reference.
penta_round_trip() { # CLIP FILTERS FRAMES ENCODER_OPTIONS FORMAT [SECOND_FORMAT]
    stem=$outdir/$test
    cleanfiles="$cleanfiles $stem.source $stem.$5 $stem.copy"
    source=$stem.source
    coded=$stem.$5

    ffmpeg -f rawvideo -s 352x288 -pix_fmt yuv420p -i "$1" -vf "$2" -frames:v "$3" \
        -fps_mode passthrough -c:v rawvideo $FLAGS -f nut -y "$source" || return
    ffmpeg -i "$source" -fps_mode passthrough -c:v penta -threads "$threads" $4 $FLAGS -f "$5" -y "$coded" || return
    if [ -n "$6" ]; then
        ffmpeg -i "$coded" -c copy $FLAGS -f "$6" -y "$stem.copy" || return
        coded=$stem.copy
    fi

    penta_probe "$coded" -show_data_hash CRC32 -show_entries \
        stream=codec_name,codec_tag_string,width,height,pix_fmt,has_b_frames,time_base,extradata_hash || return
    penta_probe "$coded" -show_data_hash CRC32 -show_entries packet=pts,dts,duration,size,flags,data_hash || return
    penta_frames "$coded" || return
    penta_check_against_source "$coded" "$source"
}

# Print the listing of a round trip without its durations. Those of reordered packets in MP4 are a guess of the
# demuxer when the rate varies, and each FFmpeg series guesses differently.
penta_without_durations() { # COMMAND...
    cleanfiles="$cleanfiles $outdir/$test.listing"
    "$@" >"$outdir/$test.listing" || return
    sed -E 's/\|duration=[0-9]+//; s/^(0,[^,]*,[^,]*,)[^,]*,/\1/' "$outdir/$test.listing"
}

# Succeed if writing Penta in this format fails. The test looks for the reason in the log.
penta_refused() { # FORMAT
    cleanfiles="$cleanfiles $outdir/$test.$1"
    ! ffmpeg -f lavfi -i testsrc2=size=64x64:duration=0.1 -c:v penta -f "$1" -y "$outdir/$test.$1"
}

# One line for each frame, at its own size: the pts in milliseconds, the number of bytes and their MD5.
penta_vector_checksums() { # FILE
    ffmpeg -xerror -err_detect crccheck+explode -i "$1" -noautoscale -fps_mode passthrough \
        -enc_time_base 1/1000 -f framemd5 - | awk -F ', *' '!/^#/ { print $3, $5, $6 }'
}

# Decode a frozen stream as FATE is set up, and then in plain C on several threads.
penta_vector() { # FILE
    penta_vector_checksums "$1" | diff "$1.md5" - >&2 || return
    # shellcheck disable=SC2034 # the function ffmpeg reads them
    cpuflags=0 threads=3
    penta_vector_checksums "$1" | diff "$1.md5" - >&2
}
