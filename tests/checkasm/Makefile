# Included by FFmpeg's tests/checkasm/Makefile: every C file in this folder is linked into checkasm.

PENTA_CHECKASM_OBJS := $(patsubst $(SRC_PATH)/tests/checkasm/%.c,%.o,$(wildcard $(SRC_PATH)/tests/checkasm/penta/*.c))

CHECKASMOBJS-$(and $(CONFIG_PENTA_DECODER),$(CONFIG_PENTA_ENCODER)) += $(PENTA_CHECKASM_OBJS)

# By name, as the flags that FFmpeg sets for each object would hide those of a pattern.
$(PENTA_CHECKASM_OBJS:%=tests/checkasm/%): CPPFLAGS += -DHAVE_AV_CONFIG_H -I$(SRC_PATH)/tests/checkasm
$(PENTA_CHECKASM_OBJS:%=tests/checkasm/%): CFLAGS   += $(PENTA_CFLAGS)

testclean::
	$(RM) -r tests/checkasm/penta
