# Read after FFmpeg's Makefile, in the build folder; see model.sh and decoding.sh.

# The link to the codec leads back to the repository, by a path that holds nothing that make would split or expand.
PENTA_ROOT := $(SRC_PATH)/libavcodec/penta/../..

PENTA_MODEL_SOURCES := $(wildcard $(PENTA_ROOT)/scripts/bench/model/*.c)
PENTA_MODEL_OBJS    := $(PENTA_MODEL_SOURCES:$(PENTA_ROOT)/scripts/bench/%.c=%.o)
penta_wrapped = $(shell sed -n 's/^WRAP(\(.*\));/-Wl,--wrap=\1/p' $(1:%.o=$(PENTA_ROOT)/scripts/bench/%.c))

$(PENTA_MODEL_OBJS): CPPFLAGS += -DHAVE_AV_CONFIG_H -I$(PENTA_ROOT)
$(PENTA_MODEL_OBJS): CFLAGS   += $(PENTA_CFLAGS)
$(PENTA_MODEL_OBJS): %.o: $(PENTA_ROOT)/scripts/bench/%.c
	@mkdir -p $(@D)
	$(COMPILE_C)

model/schedule: model/stages.o
model/schedule model/decoding: %: %.o model/machine.o $(PENTA_UNIT_LIBS)
	$(LD) $(LDFLAGS) $(LDEXEFLAGS) $(call penta_wrapped,$(filter %.o,$^)) $(LD_O) $(filter %.o,$^) $(PENTA_UNIT_LIBS) \
	    $(FF_EXTRALIBS)

-include $(wildcard $(PENTA_MODEL_OBJS:.o=.d))
