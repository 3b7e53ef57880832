# Included by FFmpeg's tests/Makefile. Each test_NAME.c becomes the program tests/unit/test_NAME; the other C files
# in this folder go into an archive, from which a program takes what it uses.

PENTA_UNIT_OBJS     := $(patsubst $(SRC_PATH)/%.c,%.o,$(wildcard $(SRC_PATH)/tests/unit/*.c))
PENTA_UNIT_PROGRAMS := $(basename $(filter tests/unit/test_%,$(PENTA_UNIT_OBJS)))
PENTA_UNIT_SUPPORT  := tests/unit/libsupport.a
PENTA_UNIT_LIBS     := $(filter libavformat/% libavcodec/% libswresample/% libavutil/%,$(FF_STATIC_DEP_LIBS))
PENTA_UNIT_LINK      = $(LD) $(LDFLAGS) $(LDEXEFLAGS) $(LD_O) $(filter %.o,$^) $(filter-out %.o,$^) $(shell pkg-config --libs check) \
                       $(foreach lib,avformat avcodec swresample avutil,$(EXTRALIBS-$(lib))) $(EXTRALIBS)

OUTDIRS += tests/unit
$(PENTA_UNIT_OBJS): | tests/unit
$(PENTA_UNIT_OBJS): CPPFLAGS += -DHAVE_AV_CONFIG_H $(shell pkg-config --cflags check)
$(PENTA_UNIT_OBJS): CFLAGS   += $(PENTA_CFLAGS)

$(PENTA_UNIT_SUPPORT): $(filter-out tests/unit/test_%,$(PENTA_UNIT_OBJS))
	$(RM) $@
	$(AR) $(ARFLAGS) $(AR_O) $^
	$(RANLIB) $@

$(PENTA_UNIT_PROGRAMS): %: %.o $(PENTA_UNIT_SUPPORT) $(PENTA_UNIT_LIBS)
	$(PENTA_UNIT_LINK)

tests/unit/test_allocation: LDFLAGS += $(foreach name,posix_memalign malloc realloc free pthread_create,-Xlinker --wrap=$(name))

# The second decoder goes into the one test that compares it with ours.
PENTA_REFERENCE_OBJS := $(patsubst $(SRC_PATH)/%.c,%.o,$(wildcard $(SRC_PATH)/tests/reference/*.c))
OUTDIRS += tests/reference
$(PENTA_REFERENCE_OBJS): | tests/reference
$(PENTA_REFERENCE_OBJS): CFLAGS += $(PENTA_CFLAGS)
tests/unit/test_specification: $(PENTA_REFERENCE_OBJS)

-include $(wildcard $(PENTA_UNIT_OBJS:.o=.d) $(PENTA_REFERENCE_OBJS:.o=.d))

testclean::
	$(RM) -r tests/unit tests/reference
