#!/usr/bin/env bash
# Capture a scrolling terminal and an editor under Xvfb, losslessly, to measure the screen tools on.
#
# usage: scripts/capture-screen.sh FOLDER
# needs: Xvfb, xterm, vim, xdotool, the DejaVu fonts and an ffmpeg with x11grab
#
# SPDX-License-Identifier: LGPL-2.1-or-later

set -euo pipefail

readonly size=640x360 frames=33 rate=10

if [ $# -ne 1 ]; then
    echo "usage: $0 FOLDER" >&2
    exit 2
fi
for tool in Xvfb xterm vim xdotool ffmpeg; do
    command -v "$tool" >/dev/null || { echo "$0: $tool is not installed" >&2; exit 1; }
done
mkdir -p "$1/rgb" "$1/yuv420"
out=$(realpath "$1")
cd "$(dirname "$0")/../libavcodec/penta"

exec {server_output}< <(exec Xvfb -displayfd 1 -nolisten tcp -screen 0 "${size}x24" 2>/dev/null)
server=$!
trap 'kill "$server"' EXIT
read -r -u "$server_output" display
export DISPLAY=:$display

# capture NAME COMMAND...: grab the screen while the command acts on it.
capture() {
    local name=$1
    shift
    "$@" &
    ffmpeg -nostdin -v error -y -f x11grab -draw_mouse 0 -framerate $rate -video_size $size -i "$DISPLAY" \
        -frames:v $frames -fps_mode passthrough -pix_fmt gbrp -c:v ffv1 "$out/rgb/$name.nut"
    wait $!
    ffmpeg -nostdin -v error -y -r 30 -i "$out/rgb/$name.nut" -pix_fmt yuv420p "$out/yuv420/$name.y4m"
}

# A bitmap font, light on dark, that scrolls by one to five lines at a time.
scroll() {
    grep --color=always -nE 'static|const|return' enc/*.c | {
        for step in $(seq 60); do
            for _ in $(seq $((step == 1 ? 27 : step * step % 7 + 1))); do
                IFS= read -r line && printf '%s\n' "$line"
            done
            sleep 0.1
        done
        cat >/dev/null
    }
}
export -f scroll
xterm -geometry 106x27+0+0 -bg black -fg gray90 -e bash -c scroll &
window=$!
sleep 1
capture terminal true
wait $window

# A smoothed font, dark on light, with typing, scrolling and a turn of the page.
edit() {
    sleep 0.5
    xdotool type --delay 45 '12Go/* Typed while the screen is captured. */'
    xdotool key --delay 150 Escape ctrl+e ctrl+e ctrl+e ctrl+d V j j j Escape ctrl+f ctrl+y ctrl+y
}
xterm -geometry 79x21+0+0 -fa 'DejaVu Sans Mono' -fs 10 -bg white -fg black \
    -e vim -u NONE -i NONE -n -N -c 'syntax on | set number laststatus=2 cursorline' recon/deblock.c &
window=$!
sleep 2
xdotool mousemove 100 100
capture editor edit
kill $window
