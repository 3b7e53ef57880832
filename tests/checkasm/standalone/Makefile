# The kernels and their tests without FFmpeg's libraries. scripts/check/checkasm-cross.sh runs this in a folder of the
# build, with TARGET set.

SRC_PATH := ../src
HERE     := $(SRC_PATH)/tests/checkasm/penta/standalone

ifeq ($(TARGET),wasm)
CC            := emcc
VECTOR_CFLAGS := -msimd128
LDFLAGS       := -O1 -sINITIAL_MEMORY=64MB -sWASM_ASYNC_COMPILATION=0
PROGRAM       := checkasm.js
RUNNER        := node
# Where Debian keeps the modules that emcc needs.
export NODE_PATH := /usr/share/nodejs
else
CC            := aarch64-linux-gnu-gcc
VECTOR_CFLAGS := -fno-tree-ter
LDFLAGS       := -static
PROGRAM       := checkasm
RUNNER        := qemu-aarch64
endif

FOLDERS := $(addprefix libavcodec/penta/,dsp dsp/enc dsp/v128 dsp/enc/v128) tests/checkasm/penta \
           tests/checkasm/penta/standalone
SOURCES := $(wildcard $(FOLDERS:%=$(SRC_PATH)/%/*.c)) $(SRC_PATH)/libavcodec/penta/core/scan.c
OBJECTS := $(SOURCES:$(SRC_PATH)/%.c=obj/%.o)

CFLAGS := -std=c17 -D_POSIX_C_SOURCE=200112 -I$(HERE) -I$(SRC_PATH) -idirafter .. -MMD -MP -O1 -ffp-contract=off

# The vector kernels are optimised as in the codec.
obj/libavcodec/penta/dsp/v128/%.o obj/libavcodec/penta/dsp/enc/v128/%.o: \
    CFLAGS += -O2 -fno-tree-vectorize $(VECTOR_CFLAGS) -Werror -Wall -Wshadow -Wmissing-prototypes

.PHONY: run
run: $(PROGRAM)
	$(RUNNER) ./$(PROGRAM)

$(PROGRAM): $(OBJECTS)
	$(CC) $(LDFLAGS) -o $@ $^ -lm

obj/%.o: $(SRC_PATH)/%.c $(HERE)/Makefile
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -c -o $@ $<

-include $(OBJECTS:.o=.d)
