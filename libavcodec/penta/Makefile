# Included by FFmpeg's libavcodec/Makefile. Sources are found by folder: a new file needs no entry here.

PENTA_DIR := $(SRC_PATH)/libavcodec/penta
penta_objects = $(patsubst $(PENTA_DIR)/%.c,penta/%.o,$(wildcard $(1:%=$(PENTA_DIR)/%/*.c)))

# As PENTA_HAVE_V128 in dsp/v128/cpu.h.
PENTA_V128 := $(or $(ARCH_X86_64),$(if $(HAVE_BIGENDIAN),,$(and $(ARCH_AARCH64),$(HAVE_NEON))), \
                   $(filter -msimd128,$(CC) $(CPPFLAGS) $(CFLAGS)))
penta_kernel_dirs = $(1) $(if $(PENTA_V128),$(1)/v128) $(if $(ARCH_X86_64),$(1)/x86)

PENTA_ENCODER_DIRS := enc enc/* enc/*/* $(call penta_kernel_dirs,dsp/enc)

# The payload's syntax is compiled twice; see bitstream/reader.h.
PENTA_SYNTAX_OBJS := $(filter %/coder.o %/levels.o %/payload.o %_syntax.o,$(call penta_objects,bitstream))
PENTA_READER_OBJS := $(PENTA_SYNTAX_OBJS:.o=.reader.o)

PENTA_COMMON_OBJS  := $(filter-out $(PENTA_SYNTAX_OBJS), \
                                   $(call penta_objects,core $(call penta_kernel_dirs,dsp) tools bitstream recon))
PENTA_PARSER_OBJS  := penta/dec/parser.o
PENTA_DECODER_OBJS := $(PENTA_READER_OBJS) $(filter-out $(PENTA_PARSER_OBJS),$(call penta_objects,dec))
PENTA_ENCODER_OBJS := $(PENTA_SYNTAX_OBJS) $(call penta_objects,$(PENTA_ENCODER_DIRS))

OBJS                         += penta/core/profiles.o
OBJS-$(CONFIG_PENTA_DECODER) += $(PENTA_COMMON_OBJS) $(PENTA_DECODER_OBJS)
OBJS-$(CONFIG_PENTA_ENCODER) += $(PENTA_COMMON_OBJS) $(PENTA_ENCODER_OBJS)
OBJS-$(CONFIG_PENTA_PARSER)  += $(PENTA_COMMON_OBJS) $(filter $(PENTA_PARSER_OBJS),$(call penta_objects,dec))

# FFmpeg turns the vectoriser off, and our plain C loops count on it. Fused multiply-adds would let the encoder's
# floating-point decisions, and so its bytes, differ from one instruction set to the next.
PENTA_CFLAGS := -g -O3 -ftree-vectorize -ffp-contract=off -Wno-declaration-after-statement

# On Windows, GCC spills AVX registers with aligned moves to a stack that it aligns to only 16 bytes.
ifeq ($(EXESUF) $(ARCH_X86_64) $(filter gcc,$(CC_IDENT)),.exe yes gcc)
PENTA_CFLAGS += -Wa,-muse-unaligned-vector-move
endif

# These kernels say what to unroll. GCC would put off each sum of a long chain until its end, and spill the terms.
PENTA_V128_CFLAGS := -O2 -fno-tree-vectorize $(if $(filter gcc,$(CC_IDENT)),-fno-tree-ter) $(if $(ARCH_X86_64),-msse4.1)
PENTA_AVX2_CFLAGS := -mavx2 -mbmi2
# What AV_CPU_FLAG_AVX512ICL guarantees.
PENTA_AVX512_CFLAGS := $(PENTA_AVX2_CFLAGS) -mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl -mavx512vnni \
                       -mavx512ifma -mavx512vbmi -mavx512vbmi2 -mavx512vpopcntdq -mavx512bitalg \
                       -mgfni -mvaes -mvpclmulqdq

libavcodec/penta/%.o:        CFLAGS += $(PENTA_CFLAGS)
libavcodec/penta/%_avx2.o:   CFLAGS += $(PENTA_AVX2_CFLAGS)
libavcodec/penta/%_avx512.o: CFLAGS += $(PENTA_AVX512_CFLAGS)
libavcodec/penta/dsp/v128/%.o libavcodec/penta/dsp/enc/v128/%.o: CFLAGS += $(PENTA_V128_CFLAGS)

libavcodec/penta/%.reader.o: CPPFLAGS += -include libavcodec/penta/bitstream/reader.h
libavcodec/penta/%.reader.o: $(PENTA_DIR)/%.c
	$(COMPILE_C)

# A change of the flags above recompiles the codec.
$(addprefix libavcodec/,$(PENTA_COMMON_OBJS) $(PENTA_PARSER_OBJS) $(PENTA_DECODER_OBJS) $(PENTA_ENCODER_OBJS)): \
    $(PENTA_DIR)/Makefile

clean::
	$(RM) -r libavcodec/penta
