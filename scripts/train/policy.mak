# Read after FFmpeg's Makefile, in the build folder; see policy.sh.

train/policy_recorder.o: CPPFLAGS += -DHAVE_AV_CONFIG_H
train/policy_recorder.o: CFLAGS   += $(PENTA_CFLAGS)
train/policy_recorder.o: $(SRC_PATH)/libavcodec/penta/../../scripts/train/policy_recorder.c
	@mkdir -p $(@D)
	$(COMPILE_C)

# The recorder comes before the libraries, so the linker never takes prune/policy.o from them.
train/ffmpeg: train/policy_recorder.o $(OBJS-ffmpeg) $(FF_DEP_LIBS)
	$(LD) $(LDFLAGS) $(LDEXEFLAGS) -Wl,--wrap=ff_penta_search_vectors,--wrap=ff_penta_search_intra $(LD_O) \
	    train/policy_recorder.o $(OBJS-ffmpeg) $(FF_EXTRALIBS)

-include $(wildcard train/policy_recorder.d)
