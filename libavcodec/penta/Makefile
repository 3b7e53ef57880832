# Included by FFmpeg's libavcodec/Makefile. Sources are found by folder: a new file needs no entry here.

PENTA_DIR := $(SRC_PATH)/libavcodec/penta
penta_objects = $(patsubst $(PENTA_DIR)/%.c,penta/%.o,$(wildcard $(1:%=$(PENTA_DIR)/%/*.c)))

PENTA_ENCODER_DIRS := enc enc/* enc/*/* dsp/enc $(if $(ARCH_X86_64),dsp/enc/x86)

PENTA_COMMON_OBJS := $(call penta_objects,core dsp tools bitstream recon $(if $(ARCH_X86_64),dsp/x86))
PENTA_PARSER_OBJS := penta/dec/parser.o

OBJS                         += penta/core/profiles.o
OBJS-$(CONFIG_PENTA_DECODER) += $(PENTA_COMMON_OBJS) $(filter-out $(PENTA_PARSER_OBJS),$(call penta_objects,dec))
OBJS-$(CONFIG_PENTA_ENCODER) += $(PENTA_COMMON_OBJS) $(call penta_objects,$(PENTA_ENCODER_DIRS))
OBJS-$(CONFIG_PENTA_PARSER)  += $(PENTA_COMMON_OBJS) $(filter $(PENTA_PARSER_OBJS),$(call penta_objects,dec))

# FFmpeg turns the vectoriser off, and our plain C loops count on it. Fused multiply-adds would let the encoder's
# floating-point decisions, and so its bytes, differ from one instruction set to the next.
PENTA_CFLAGS := -g -O3 -ftree-vectorize -ffp-contract=off -Wno-declaration-after-statement

PENTA_AVX2_CFLAGS := -mavx2 -mbmi2
# What AV_CPU_FLAG_AVX512ICL guarantees.
PENTA_AVX512_CFLAGS := $(PENTA_AVX2_CFLAGS) -mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl -mavx512vnni \
                       -mavx512ifma -mavx512vbmi -mavx512vbmi2 -mavx512vpopcntdq -mavx512bitalg \
                       -mgfni -mvaes -mvpclmulqdq

libavcodec/penta/%.o:        CFLAGS += $(PENTA_CFLAGS)
libavcodec/penta/%_avx2.o:   CFLAGS += $(PENTA_AVX2_CFLAGS)
libavcodec/penta/%_avx512.o: CFLAGS += $(PENTA_AVX512_CFLAGS)

# A change of the flags above recompiles the codec.
$(addprefix libavcodec/,$(PENTA_COMMON_OBJS) $(call penta_objects,dec $(PENTA_ENCODER_DIRS))): $(PENTA_DIR)/Makefile

clean::
	$(RM) -r libavcodec/penta
