# Read after FFmpeg's Makefile. The download counts here, and -O3 adds much code for little speed.
override PENTA_CFLAGS := -O2 -ffp-contract=off -Wno-declaration-after-statement

# The plain kernels are linked, but those of dsp/v128/ run in their place. That folder's own -O2 comes after this.
libavcodec/penta/dsp/%.o: CFLAGS += -Oz
