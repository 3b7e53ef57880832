# Read after FFmpeg's Makefile, in the build folder; see contexts.sh.

# The link to the codec leads back to the repository, by a path that holds nothing that make would split or expand.
PENTA_ROOT := $(SRC_PATH)/libavcodec/penta/../..

PENTA_TRAIN_OBJS := $(patsubst $(PENTA_ROOT)/scripts/%.c,%.o,$(wildcard $(PENTA_ROOT)/scripts/train/contexts*.c))

$(PENTA_TRAIN_OBJS): CPPFLAGS += -DHAVE_AV_CONFIG_H -I$(PENTA_ROOT)
$(PENTA_TRAIN_OBJS): CFLAGS   += $(PENTA_CFLAGS)
$(PENTA_TRAIN_OBJS): %.o: $(PENTA_ROOT)/scripts/%.c
	@mkdir -p $(@D)
	$(COMPILE_C)

train/contexts: $(PENTA_TRAIN_OBJS) $(PENTA_UNIT_LIBS)
	$(LD) $(LDFLAGS) $(LDEXEFLAGS) $(LD_O) $^ $(FF_EXTRALIBS)

-include $(wildcard $(PENTA_TRAIN_OBJS:.o=.d))
