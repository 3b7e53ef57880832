# Links the three WebAssembly modules. Run in the folder of FFmpeg's WebAssembly build, where src/ is FFmpeg's source
# and penta/ is this repository.

WASM := penta/players/web/wasm
OUT  := modules

CFLAGS  := -std=c17 -Wall -msimd128 -pthread -flto -I. -Isrc -Ipenta
LDFLAGS := -flto -msimd128 --no-entry --js-library=$(WASM)/host.js -sMODULARIZE -sENVIRONMENT=worker -sFILESYSTEM=0 \
           -sDYNAMIC_EXECUTION=0 -sIMPORTED_MEMORY -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB -sINITIAL_MEMORY=4MB \
           -sTOTAL_STACK=2MB -sEXPORT_NAME=pentaModule

CODEC_LIBRARIES := libavcodec/libavcodec.a libavutil/libavutil.a
DECODER_INPUTS  := $(addprefix $(OUT)/,decoder.o pack.o errors.o) $(CODEC_LIBRARIES)
DEMUXER_INPUTS  := $(addprefix $(OUT)/,demuxer.o no_codecs.o errors.o) libavformat/libavformat.a $(CODEC_LIBRARIES)

comma := ,
commas = $(subst $() ,$(comma),$(strip $(1)))

DECODER_FLAGS := -O2 -sEXPORTED_FUNCTIONS=$(call commas,$(addprefix _decoder_,open packet send receive planes rgba flush))

# These call through pointers, so Asyncify would take them and all their callers for functions that may read the file.
NEVER_READING := av_log av_vlog av_buffer_* buffer_* av_opt_* opt_* av_expr_* eval_expr avcodec_* av_frame_* av_bsf_* \
                 *printf* pad fmt_fp *scanf* __shgetc __fwritex

all: $(addprefix $(OUT)/,decoder-threads.js decoder.js demuxer.js)

$(OUT)/%.o: $(WASM)/%.c $(wildcard $(WASM)/*.h) $(WASM)/modules.mak libavcodec/libavcodec.a
	@mkdir -p $(OUT)
	emcc $(CFLAGS) $(if $(filter pack,$*),-O3,-Oz) -c -o $@ $<

# Asyncify lets libavformat wait for the network. It would slow the decoder, which is why that is another module.
$(OUT)/demuxer.js: $(DEMUXER_INPUTS) $(WASM)/host.js
	emcc $(LDFLAGS) -Oz -sASYNCIFY -sASYNCIFY_IMPORTS=host_read -sASYNCIFY_STACK_SIZE=65536 \
	    '-sASYNCIFY_REMOVE=$(call commas,$(NEVER_READING))' \
	    -sEXPORTED_FUNCTIONS=_demuxer_alloc,_demuxer_open,_demuxer_select,_demuxer_read,_demuxer_seek \
	    -sEXPORTED_RUNTIME_METHODS=ccall -o $@ $(DEMUXER_INPUTS)

# The same objects serve both decoders: atomic instructions are valid on memory that is not shared.
$(OUT)/decoder.js: $(DECODER_INPUTS) $(WASM)/host.js
	emcc $(LDFLAGS) $(DECODER_FLAGS) -o $@ $(DECODER_INPUTS)

# A thread cannot start while its parent waits for it, so all are started beforehand.
$(OUT)/decoder-threads.js: $(DECODER_INPUTS) $(WASM)/host.js
	emcc $(LDFLAGS) $(DECODER_FLAGS) -pthread -sPTHREAD_POOL_SIZE=Module.threads -sPTHREAD_POOL_SIZE_STRICT=2 \
	    -Wno-pthreads-mem-growth -o $@ $(DECODER_INPUTS)

.DELETE_ON_ERROR:
