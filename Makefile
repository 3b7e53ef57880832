# Penta's commands; `make help` lists them. The work is done by configure.sh and scripts/.

BUILD ?= build

# These reach the scripts through the environment, unexpanded, so a name may hold any character, $ included.
override BUILD   := $(value BUILD)
override IN      := $(value IN)
override T       := $(value T)
override STREAMS := $(value STREAMS)
override CLIPS   := $(value CLIPS)
override ARGS    := $(value ARGS)
override MINUTES := $(value MINUTES)
export BUILD IN T STREAMS CLIPS ARGS MINUTES
override PREFIX    := $(value PREFIX)
override DESTDIR   := $(value DESTDIR)
override LIBRARIES := $(value LIBRARIES)
export PREFIX DESTDIR LIBRARIES

define HELP
make                  build the programs into build/; installs no packages
make demo [IN=file]   set everything up, encode and decode a clip, print size, PSNR and speed
make web              write the player for browsers to dist/: a folder for a static server, and an npm package
make players [T=gstreamer|vlc|run]
                      build the plugins for GStreamer and VLC, and the libraries of penta-run; install and deb carry them
make install [PREFIX=/usr/local] [DESTDIR=dir] [LIBRARIES=1]
                      install ffmpeg-penta, ffprobe-penta, ffplay-penta, penta-chunks and penta-run, and on request the libraries
make uninstall [PREFIX=/usr/local] [DESTDIR=dir]
                      remove what make install put there
make deb [LIBRARIES=1]
                      write a Debian package to dist/
make windows [ARGS=--minimal]
                      cross-compile for Windows, and write a zip to dist/
make dist             write the source tarball to dist/
make test             set everything up and run every test
make unit [T=NAME]    run the suites in tests/unit and tests/codec, or only test_NAME.c
make checkasm         compare the vector kernels with their C versions
make checkasm-cross [T=arm64|wasm]
                      the same for NEON under qemu-user, and for WebAssembly under node
make fate [T=NAME]    run the FATE tests, or only fate-penta-NAME
make fate-refs        rewrite the FATE references after an intended change of the encoder
make vectors          add the streams that tests/vectors lacks, and report how much of the decoder they reach
make fuzz [MINUTES=10]
                      fuzz the decoder and the parser for this much CPU time; report executions and coverage
make test-sanitizers [T=address|thread]
                      run the stress tests under ASan and UBSan, with a short fuzz, and under TSan
make test-release [ARGS=--same-bytes]
                      build the last release from git history; check that it and this build decode each other's streams
make test-arm64       cross-compile for arm64, and compare with the native build under qemu-user
make test-windows     make that zip; under Wine, decode the frozen streams and compare encodes with the native build
make test-install     as root: build, install and package in a fresh Debian, to prove the dependency lists
make test-players [T=NAME]
                      test the plugins in GStreamer and VLC, or run only tests/players/test_NAME.py
make test-web [T=PATTERN]
                      test the player for browsers in headless Chromium
make test-mpv         as root: test the players, with penta-run mpv, in a fresh Debian 13
make bench [CLIPS=folder]
                      run Penta beside x264, x265 and SVT-AV1; write a table and a plot of bits against time
make bench-resources [IN=file]
                      measure the speed-up on two threads, peak memory, and how both hold on a long clip
make model [IN=file]  model the encoder's speed-up on 2 to 64 cores, using one
make model-decoder [IN=file]
                      the same for the decoder, on 2 to 16
make train-contexts STREAMS=folder
                      fit the arithmetic coder's initial states to Penta streams, for the contexts of a new tool
make lint             check formatting, includes, warnings and types
make format           format the C files
make clean            remove what was compiled

BUILD=dir selects another build folder, JOBS=n the number of parallel jobs, V=1 shows the compiler's commands.
ARGS="..." passes options to bench, bench-resources and test-release, where ARGS=--help lists them, and to the models.
./configure.sh --help lists the build options.
endef

.PHONY: all demo test unit checkasm checkasm-cross fate fate-refs test-arm64 bench bench-resources model train-contexts lint format clean help
.PHONY: model-decoder install uninstall deb dist test-install vectors fuzz test-sanitizers test-release
.PHONY: windows test-windows web test-web players test-players test-mpv
.NOTPARALLEL:

all:
	@scripts/build/build.sh

demo:
	@scripts/build/demo.sh $${IN:+"$$IN"}

web:
	@scripts/install-packages.sh build web
	@players/web/build.sh

players:
	@scripts/install-packages.sh build players
	@players/build.sh $${T:+"$$T"}

install:
	@scripts/package/install.sh

uninstall:
	@scripts/package/install.sh --uninstall

deb:
	@scripts/install-packages.sh deb
	@scripts/package/deb.sh

windows:
	@scripts/install-packages.sh build windows
	@scripts/package/windows.sh $$ARGS >/dev/null

dist:
	@scripts/package/dist.sh

test:
	@scripts/install-packages.sh build test bench deb
	@scripts/build/build.sh
	@scripts/check/run_tests.py

unit checkasm fate:
	@scripts/check/run_tests.py -- $@ $${T:+"$$T"}

fate-refs:
	@mkdir -p tests/fate/ref
	@scripts/build/build.sh fate-penta-refs GEN=1
	@scripts/check/run_tests.py fate

vectors:
	@scripts/vectors/add.sh

fuzz:
	@scripts/check/fuzz.sh "$$MINUTES"

test-sanitizers:
	@scripts/check/test-sanitizers.sh $${T:+"$$T"}

test-release:
	@scripts/check/build-release.sh --check
	@scripts/install-packages.sh build test
	@scripts/check/test_release.py $$ARGS

checkasm-cross:
	@scripts/check/checkasm-cross.sh $${T:+"$$T"}

test-arm64:
	@scripts/check/test-arm64.sh

test-windows:
	@scripts/check/test-windows.sh $$ARGS

test-install:
	@scripts/check/test-install.sh $$ARGS

# GStreamer's bindings are packaged for the system's Python only.
test-web:
	@scripts/install-packages.sh build web test-web
	@players/web/test.sh $${T:+"$$T"}

test-players:
	@scripts/install-packages.sh build players test-players deb
	@scripts/build/build.sh
	@players/build.sh
	@/usr/bin/python3 scripts/check/run_tests.py players $${T:+"$$T"}

test-mpv:
	@scripts/check/test-mpv.sh $${ARGS:+"$$ARGS"}

bench:
	@scripts/install-packages.sh build bench
	@scripts/build/build.sh
	@scripts/bench/bench.py $$ARGS $${CLIPS:+"--clips=$$CLIPS"}

bench-resources:
	@scripts/install-packages.sh build bench
	@scripts/build/build.sh
	@scripts/bench/bench_resources.py $$ARGS $${IN:+"--clip=$$IN"}

model:
	@scripts/bench/model/model.sh "$$IN" $$ARGS

model-decoder:
	@scripts/bench/model/decoding.sh "$$IN" $$ARGS

train-contexts:
	@scripts/train/contexts.sh "$$STREAMS"

lint:
	@scripts/check/lint.sh

format:
	@scripts/check/lint.sh --format

clean:
	@if [ -e "$$BUILD/ffbuild/config.mak" ]; then scripts/build/build.sh clean; fi

help:
	@:$(info $(HELP))
