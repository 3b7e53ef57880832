#!/usr/bin/env bash
# Usage: players/web/wasm/build.sh
# Build FFmpeg's libraries for WebAssembly in build/wasm/, and link them into modules in build/wasm/modules/.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../../scripts/common.sh"

have emcc || die "emcc is missing; scripts/install-packages.sh web installs Emscripten"
wasm=$build/wasm

# Emscripten's own Clang, called directly: emcc takes longer to start than most files take to compile.
llvm_tool() { # NAME
    local path version
    path=$(em-config LLVM_ROOT)/$1
    version=$(em-config LLVM_ADD_VERSION 2>/dev/null) || true
    if [[ -x $path-$version ]]; then echo "$path-$version"; else echo "$path"; fi
}

cc=$(llvm_tool clang)
! have ccache || cc="ccache $cc"
nm=$(llvm_tool llvm-nm)
# Relative paths, as configure splits its commands at spaces.
ld="penta/players/web/wasm/link-test.sh $nm libc-symbols"

# FFmpeg's own code is built for size, and the codec as codec-flags.mak says.
options=(--disable-{everything,autodetect,network,programs,avdevice,avfilter,swscale,swresample,iamf}
    --disable-{debug,asm,runtime-cpudetect,stripping} --enable-{small,pthreads,fast-unaligned}
    "--env=fast_clz=yes fast_64bit=yes" --enable-decoder=penta "--enable-demuxer=matroska,mov"
    --enable-cross-compile --target-os=none --arch=wasm32 "--cc=$cc" "--ld=$ld" "--nm=$nm"
    --ar=emar --ranlib=emranlib
    "--extra-cflags=$(emcc --cflags -pthread) -msimd128 -flto -Wno-implicit-const-int-float-conversion")
mapfile -d '' -O "${#options[@]}" options < <(ffmpeg_source_options)

claim_build_folder
# configure.sh takes only a folder that is empty or has its .penta/.
mkdir -p -- "$wasm/.penta"
ln -sfn -- "$root" "$wasm/penta"
"$nm" --defined-only --extern-only --just-symbol-name --quiet \
    "$(em-config CACHE)"/sysroot/lib/wasm32-emscripten/lib{c,dlmalloc,compiler_rt}-mt.a >"$wasm/libc-symbols"
CCACHE_DISABLE=1 BUILD=$wasm "$root/configure.sh" "${options[@]}"
BUILD=$wasm "$root/scripts/build/build.sh" --file=Makefile --file=penta/players/web/wasm/codec-flags.mak \
    libav{util/libavutil,codec/libavcodec,format/libavformat}.a

# Debian keeps the Node modules that emcc runs where only Debian's Node looks.
export NODE_PATH=${NODE_PATH:+$NODE_PATH:}/usr/share/nodejs
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES
make --silent --directory="$wasm" --jobs="${JOBS:-$(nproc)}" --file=penta/players/web/wasm/modules.mak
