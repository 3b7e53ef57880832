# Included by FFmpeg's tests/checkasm/Makefile: every C file in this folder is linked into checkasm.

PENTA_CHECKASM_OBJS := $(patsubst $(SRC_PATH)/tests/checkasm/%.c,%.o,$(wildcard $(SRC_PATH)/tests/checkasm/penta/*.c))

CHECKASMOBJS-$(call ALLYES, PENTA_DECODER PENTA_ENCODER) += $(PENTA_CHECKASM_OBJS)

tests/checkasm/penta/%.o: CPPFLAGS += -DHAVE_AV_CONFIG_H -I$(SRC_PATH)/tests/checkasm
tests/checkasm/penta/%.o: CFLAGS   += $(PENTA_CFLAGS)

testclean::
	$(RM) -r tests/checkasm/penta
