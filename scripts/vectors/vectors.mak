# Read after FFmpeg's Makefile, in the build folder; see add.sh.

PENTA_ROOT := $(SRC_PATH)/libavcodec/penta/../..

vectors/generate.o: CPPFLAGS += -DHAVE_AV_CONFIG_H $(shell pkg-config --cflags check)
vectors/generate.o: CFLAGS   += $(PENTA_CFLAGS)
vectors/generate.o: $(PENTA_ROOT)/scripts/vectors/generate.c
	@mkdir -p $(@D)
	$(COMPILE_C)

vectors/generate: vectors/generate.o $(PENTA_UNIT_SUPPORT) $(PENTA_UNIT_LIBS)
	$(PENTA_UNIT_LINK)

-include $(wildcard vectors/generate.d)
