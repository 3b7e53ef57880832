# Read after FFmpeg's Makefile, in the plugins' build folder; see build.sh.

# The link to the codec leads back to the repository, by a path that holds nothing that make would split or expand.
PENTA_ROOT := $(SRC_PATH)/libavcodec/penta/../..

player_objects = $(patsubst $(PENTA_ROOT)/%.c,%.o,$(wildcard $(1:%=$(PENTA_ROOT)/players/%/*.c)))
PLAYER_OBJS := $(call player_objects,common gstreamer vlc)
PLAYER_LIBS := libavcodec/libavcodec.a libavutil/libavutil.a

players/gstreamer/%: PLAYER_PACKAGE := gstreamer-video-1.0
players/vlc/%:       PLAYER_PACKAGE := vlc-plugin
player_package = $(if $(PLAYER_PACKAGE),$(shell pkg-config $(1) $(PLAYER_PACKAGE)))

$(PLAYER_OBJS): CPPFLAGS += -I$(PENTA_ROOT) -D_GNU_SOURCE -DPENTA_VERSION='"$(shell cat $(PENTA_ROOT)/VERSION)"'
$(PLAYER_OBJS): CPPFLAGS += $(patsubst -I%,-isystem %,$(call player_package,--cflags))
$(PLAYER_OBJS): CFLAGS   += -fvisibility=hidden -ftree-vectorize -Wno-declaration-after-statement
$(PLAYER_OBJS): %.o: $(PENTA_ROOT)/%.c $(PENTA_ROOT)/VERSION $(PENTA_ROOT)/players/players.mak
	@mkdir -p $(@D)
	$(COMPILE_C)

players/gstreamer/libgstpenta.so: $(call player_objects,common gstreamer) $(PLAYER_LIBS)
players/vlc/libpenta_plugin.so:   $(call player_objects,common vlc) $(PLAYER_LIBS)

# The player may have another FFmpeg loaded. With the archives' symbols local, neither can bind to the other's.
players/gstreamer/libgstpenta.so players/vlc/libpenta_plugin.so:
	$(LD) -shared $(LDFLAGS) -Wl,--exclude-libs,ALL,--gc-sections,--no-undefined,--strip-debug $(LD_O) $^ \
	    $(call player_package,--libs) $(EXTRALIBS-avcodec) $(EXTRALIBS-avutil)

-include $(wildcard $(PLAYER_OBJS:.o=.d))
