# Included by FFmpeg's tests/Makefile. Each test_NAME.c in tests/unit or tests/codec becomes a program beside its object.
# The C files in this folder go into an archive, from which a program takes what it uses.

penta_test_objects = $(patsubst $(SRC_PATH)/%.c,%.o,$(wildcard $(1:%=$(SRC_PATH)/tests/%/*.c)))

PENTA_TEST_DIRS     := tests/unit tests/codec tests/support tests/reference
PENTA_UNIT_OBJS     := $(call penta_test_objects,unit codec support)
PENTA_UNIT_PROGRAMS := $(basename $(call penta_test_objects,unit codec))
PENTA_UNIT_SUPPORT  := tests/support/libsupport.a
PENTA_UNIT_LIBS     := $(filter libavformat/% libavcodec/% libswresample/% libavutil/%,$(FF_STATIC_DEP_LIBS))
PENTA_UNIT_LINK      = $(LD) $(LDFLAGS) $(LDEXEFLAGS) $(LD_O) $(filter %.o,$^) $(filter-out %.o,$^) $(shell pkg-config --libs check) \
                       $(foreach lib,avformat avcodec swresample avutil,$(EXTRALIBS-$(lib))) $(EXTRALIBS)

OUTDIRS += $(PENTA_TEST_DIRS)
$(PENTA_UNIT_OBJS): | $(PENTA_TEST_DIRS)
$(PENTA_UNIT_OBJS): CPPFLAGS += -DHAVE_AV_CONFIG_H $(shell pkg-config --cflags check)
$(PENTA_UNIT_OBJS): CFLAGS   += $(PENTA_CFLAGS)

$(PENTA_UNIT_SUPPORT): $(call penta_test_objects,support)
	$(RM) $@
	$(AR) $(ARFLAGS) $(AR_O) $^
	$(RANLIB) $@

$(PENTA_UNIT_PROGRAMS): %: %.o $(PENTA_UNIT_SUPPORT) $(PENTA_UNIT_LIBS)
	$(PENTA_UNIT_LINK)

tests/codec/test_allocation: LDFLAGS += $(foreach name,posix_memalign malloc realloc free pthread_create,-Xlinker --wrap=$(name))

# The second decoder goes into the one test that compares it with ours.
PENTA_REFERENCE_OBJS := $(call penta_test_objects,reference)
$(PENTA_REFERENCE_OBJS): | tests/reference
$(PENTA_REFERENCE_OBJS): CFLAGS += $(PENTA_CFLAGS)
tests/codec/test_specification: $(PENTA_REFERENCE_OBJS)

-include $(wildcard $(PENTA_UNIT_OBJS:.o=.d) $(PENTA_REFERENCE_OBJS:.o=.d))

testclean::
	$(RM) -r $(PENTA_TEST_DIRS)
