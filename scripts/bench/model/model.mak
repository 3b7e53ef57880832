# Read after FFmpeg's Makefile, in the build folder; see model.sh.

# The link to the codec leads back to the repository, by a path that holds nothing that make would split or expand.
PENTA_ROOT := $(SRC_PATH)/libavcodec/penta/../..

PENTA_MODEL_SOURCES := $(wildcard $(PENTA_ROOT)/scripts/bench/model/*.c)
PENTA_MODEL_OBJS    := $(PENTA_MODEL_SOURCES:$(PENTA_ROOT)/scripts/bench/%.c=%.o)
PENTA_MODEL_WRAPPED := $(shell sed -n 's/^WRAP(\(.*\));/\1/p' $(PENTA_MODEL_SOURCES))

$(PENTA_MODEL_OBJS): CPPFLAGS += -DHAVE_AV_CONFIG_H -I$(PENTA_ROOT)
$(PENTA_MODEL_OBJS): CFLAGS   += $(PENTA_CFLAGS)
$(PENTA_MODEL_OBJS): %.o: $(PENTA_ROOT)/scripts/bench/%.c
	@mkdir -p $(@D)
	$(COMPILE_C)

model/schedule: $(PENTA_MODEL_OBJS) $(PENTA_UNIT_LIBS)
	$(LD) $(LDFLAGS) $(LDEXEFLAGS) $(PENTA_MODEL_WRAPPED:%=-Wl,--wrap=%) $(LD_O) $^ $(FF_EXTRALIBS)

-include $(wildcard $(PENTA_MODEL_OBJS:.o=.d))
