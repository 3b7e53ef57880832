# Read after FFmpeg's Makefile, in an instrumented build folder; see scripts/check/fuzz.sh.
# Each fuzz_NAME.c becomes the libFuzzer program fuzz/fuzz_NAME.

PENTA_ROOT := $(SRC_PATH)/libavcodec/penta/../..

PENTA_FUZZ_OBJS    := $(patsubst $(PENTA_ROOT)/tests/%.c,%.o,$(wildcard $(PENTA_ROOT)/tests/fuzz/*.c))
PENTA_FUZZ_TARGETS := $(basename $(filter fuzz/fuzz_%,$(PENTA_FUZZ_OBJS)))

$(PENTA_FUZZ_OBJS): CPPFLAGS += -DHAVE_AV_CONFIG_H -I$(PENTA_ROOT)
$(PENTA_FUZZ_OBJS): CFLAGS   += $(PENTA_CFLAGS)
$(PENTA_FUZZ_OBJS): %.o: $(PENTA_ROOT)/tests/%.c
	@mkdir -p $(@D)
	$(COMPILE_C)

$(PENTA_FUZZ_TARGETS): LDFLAGS += -fsanitize=fuzzer
$(PENTA_FUZZ_TARGETS) fuzz/seeds: %: %.o fuzz/input.o $(PENTA_UNIT_SUPPORT) $(PENTA_UNIT_LIBS)
	$(PENTA_UNIT_LINK)

penta-fuzzers: $(PENTA_FUZZ_TARGETS) fuzz/seeds

-include $(wildcard $(PENTA_FUZZ_OBJS:.o=.d))
