# Read after FFmpeg's Makefile, in the build folder; see secondary.sh.

train/residuals.o: CPPFLAGS += -DHAVE_AV_CONFIG_H
train/residuals.o: CFLAGS   += $(PENTA_CFLAGS)
train/residuals.o: $(SRC_PATH)/libavcodec/penta/../../scripts/train/residuals.c
	@mkdir -p $(@D)
	$(COMPILE_C)

train/residuals: train/residuals.o $(PENTA_UNIT_LIBS)
	$(LD) $(LDFLAGS) $(LDEXEFLAGS) $(LD_O) $^ $(FF_EXTRALIBS)

-include $(wildcard train/residuals.d)
