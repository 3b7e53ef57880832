# Penta's FATE tests, included by FFmpeg's tests/Makefile. References are in ref/; `make fate-refs` rewrites them.

PENTA_FATE_DIR := $(SRC_PATH)/tests/fate/penta

# FATE splits the build folder's absolute path at spaces; it runs in that folder, so a relative one serves.
fate-penta-%:        TARGET_PATH = .
fate-checkasm-penta: TARGET_PATH = .

# A round trip, unless a test says otherwise: two keyframe intervals of a turning, zooming photograph.
fate-penta-%: PENTA_CLIP    = tests/data/vsynth2.yuv
fate-penta-%: PENTA_FILTERS = crop=208:144
fate-penta-%: PENTA_FRAMES  = 20
fate-penta-%: PENTA_OPTIONS = -crf 23 -g 17
fate-penta-%: PENTA_FORMATS = matroska
fate-penta-%: PENTA_COMMAND = penta_round_trip $(PENTA_CLIP) "$(PENTA_FILTERS)" $(PENTA_FRAMES) "$(PENTA_OPTIONS)" \
                              $(PENTA_FORMATS)
fate-penta-%: CMD = . $(PENTA_FATE_DIR)/commands.sh && $(PENTA_WRAPPER) $(PENTA_COMMAND)
fate-penta-%: REF = $(PENTA_FATE_DIR)/ref/$(@:fate-penta-%=%)

# Containers and timestamps
PENTA_FATE += matroska mp4 mov nut matroska-to-mp4 mp4-to-matroska vfr-matroska vfr-mp4
fate-penta-mp4:             PENTA_FORMATS = mp4
fate-penta-mov:             PENTA_FORMATS = mov
fate-penta-nut:             PENTA_FORMATS = nut
fate-penta-matroska-to-mp4: PENTA_FORMATS = matroska mp4
fate-penta-mp4-to-matroska: PENTA_FORMATS = mp4 matroska
fate-penta-vfr-mp4:         PENTA_FORMATS = mp4
fate-penta-vfr-mp4:         PENTA_WRAPPER = penta_without_durations
fate-penta-vfr-matroska fate-penta-vfr-mp4: PENTA_FILTERS = crop=208:144,setpts=N+2*floor(N/3)

# Pictures
PENTA_FATE += 10bit odd-size 1x1 one-frame noise
fate-penta-10bit:     PENTA_FILTERS = crop=208:144,scale,format=yuv420p10le
fate-penta-odd-size:  PENTA_FILTERS = scale=131:67
fate-penta-1x1:       PENTA_FILTERS = scale=1:1
fate-penta-one-frame: PENTA_FRAMES  = 1
fate-penta-noise:     PENTA_CLIP    = tests/data/vsynth1.yuv

# Encoder options
PENTA_FATE += qp intra-only no-b-pictures ultrafast slow
fate-penta-qp:            PENTA_OPTIONS = -qp 27
fate-penta-intra-only:    PENTA_OPTIONS = -crf 23 -g 1
fate-penta-intra-only:    PENTA_FRAMES  = 3
fate-penta-no-b-pictures: PENTA_OPTIONS = -crf 23 -bf 0
fate-penta-ultrafast:     PENTA_OPTIONS = -crf 23 -preset ultrafast
fate-penta-slow:          PENTA_OPTIONS = -crf 23 -preset slow
fate-penta-slow:          PENTA_FRAMES  = 9

# Each of the five tools off
PENTA_FATE += no-mv-precision no-multi-hypothesis no-reverse-order no-interp no-cross-component
fate-penta-no-mv-precision:     PENTA_OPTIONS += -penta-params mv-precision=3
fate-penta-no-multi-hypothesis: PENTA_OPTIONS += -penta-params multi-hypothesis=0
fate-penta-no-reverse-order:    PENTA_OPTIONS += -penta-params reverse-order=0
fate-penta-no-interp:           PENTA_OPTIONS += -penta-params interp=default
fate-penta-no-cross-component:  PENTA_OPTIONS += -penta-params cross-component=0

# Neither threads nor vector code may change a byte at either end, so these answer to another test's reference.
# The whole picture has several rows of blocks for the wavefront.
PENTA_FATE         += cif
PENTA_FATE_DERIVED += cif-threads-2 cif-threads-7 cif-cpuflags-0 10bit-cpuflags-0
fate-penta-cif $(addprefix fate-penta-cif-,threads-2 threads-7 cpuflags-0): PENTA_FILTERS = null
$(addprefix fate-penta-cif-,threads-2 threads-7 cpuflags-0): REF = $(PENTA_FATE_DIR)/ref/cif
fate-penta-cif-threads-2:    THREADS       = 2
fate-penta-cif-threads-7:    THREADS       = 7
fate-penta-10bit-cpuflags-0: PENTA_FILTERS = crop=208:144,scale,format=yuv420p10le
fate-penta-10bit-cpuflags-0: REF           = $(PENTA_FATE_DIR)/ref/10bit
fate-penta-cif-cpuflags-0 fate-penta-10bit-cpuflags-0: CPUFLAGS = 0

PENTA_FATE_DERIVED += avi-refused
fate-penta-avi-refused: PENTA_COMMAND = penta_refused avi
fate-penta-avi-refused: CMP           = grep
fate-penta-avi-refused: REF           = cannot carry Penta

# The frozen streams. Their checksums are no FATE references, so GEN=1 cannot rewrite them.
PENTA_VECTOR_DIR := $(PENTA_FATE_DIR)/../vectors
PENTA_VECTORS    := $(notdir $(basename $(wildcard $(PENTA_VECTOR_DIR)/*.md5)))
PENTA_FATE_DERIVED += $(addprefix vector-,$(filter-out $(if $(CONFIG_MPEGTS_DEMUXER),,%.ts),$(PENTA_VECTORS)))
fate-penta-vector-%: PENTA_COMMAND = penta_vector $(PENTA_VECTOR_DIR)/$(@:fate-penta-vector-%=%)
fate-penta-vector-%: CMP           = null
fate-penta-vector-%: REF           = /dev/null

PENTA_FATE_ALL := $(addprefix fate-penta-,$(PENTA_FATE) $(PENTA_FATE_DERIVED))
FATE_FFMPEG_FFPROBE += $(if $(call ALLYES, PENTA_ENCODER PENTA_DECODER),$(PENTA_FATE_ALL))

$(PENTA_FATE_ALL): tests/data/vsynth1.yuv tests/data/vsynth2.yuv
fate-penta: $(PENTA_FATE_ALL)

# The tests that own a reference: the only ones to run with GEN=1.
fate-penta-refs: $(addprefix fate-penta-,$(PENTA_FATE))
