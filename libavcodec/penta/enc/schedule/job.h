/*
 * Penta: the stages of coding one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SCHEDULE_JOB_H
#define AVCODEC_PENTA_ENC_SCHEDULE_JOB_H

#include "libavcodec/penta/bitstream/contexts.h"
#include "libavcodec/penta/enc/filter/alf_search.h"
#include "libavcodec/penta/enc/search/analysis.h"

/** What stays the same for every picture. */
typedef struct PentaEncJobSettings {
    const PentaConfig *config;
    const PentaDSP *dsp;
    int keep_picture; ///< a job's picture outlives its last stage
    FFRefStructPool *pictures;
    FFRefStructPool *workspaces;
} PentaEncJobSettings;

/** A picture as later ones see it: a RefStruct object. */
typedef struct PentaReference {
    PentaPicture *picture; ///< NULL until its job starts
    PentaPictureStats stats;
    int is_finished; ///< the scheduler's to set
} PentaReference;

/** One thread's scratch memory. It starts zeroed, and is allocated by the first stage that needs it. */
typedef struct PentaScratch {
    PentaSearch *search;
    PentaAlfScratch *alf;
} PentaScratch;

/** One picture on its way from a plan to a payload. It starts zeroed, and can be used for one picture after another. */
typedef struct PentaEncJob {
    const PentaEncJobSettings *settings;
    float qp;
    int64_t dts;
    AVFrame *properties; ///< the input frame without its samples

    /* Held only for as long as a stage needs them. */
    PentaPlan *plan;
    PentaReference *refs[PENTA_MAX_REFS];
    struct PentaWorkspace *workspace;

    /* The results. */
    PentaReference *self;
    PentaHeader header;
    PentaPictureStats stats;
    PentaRangeEncoder payload;
    PentaRangeEncoder snaps;          ///< only of an alpha picture
    int is_opaque;                    ///< an alpha picture that has no header and no payload
    uint32_t checksum;                ///< if config->hash is set
    int64_t errors[PENTA_MAX_PLANES]; ///< squared, if the plan kept the original
} PentaEncJob;

/** config and dsp must outlive the settings, which need ff_penta_enc_job_settings_uninit() even after a failure. */
int ff_penta_enc_job_settings_init(PentaEncJobSettings *settings, const PentaConfig *config, const PentaDSP *dsp,
                                   int keep_picture);
void ff_penta_enc_job_settings_uninit(PentaEncJobSettings *settings);

void ff_penta_scratch_uninit(PentaScratch *scratch);

/** Take new references to a plan and to the slots that it names. Nothing large is allocated. */
int ff_penta_enc_job_prepare(PentaEncJob *job, const PentaEncJobSettings *settings, PentaPlan *plan,
                             PentaReference *const slots[PENTA_NB_SLOTS]);

/** Drop everything that belongs to the picture, at any stage. */
void ff_penta_enc_job_clear(PentaEncJob *job);

void ff_penta_enc_job_uninit(PentaEncJob *job);

/* The stages, each with what must have ended before it. Those that return int give 0 or AVERROR(ENOMEM). */

/** After the references are finished. An opaque picture is then finished too, and only needs writing. */
int ff_penta_enc_job_start(PentaEncJob *job);

/** After the CTU to the left, and the one above and to the right. */
int ff_penta_enc_job_search(PentaEncJob *job, PentaScratch *scratch, int col, int row);

/** After the row above is deblocked, and this one and the next are searched. */
void ff_penta_enc_job_deblock(PentaEncJob *job, int row);

/** After this row and the next are deblocked. */
int ff_penta_enc_job_measure(PentaEncJob *job, PentaScratch *scratch, int row);

/** After every row is measured. */
void ff_penta_enc_job_decide(PentaEncJob *job);

/** After the decision. Once every row is filtered, the picture is finished as a reference. */
int ff_penta_enc_job_filter(PentaEncJob *job, PentaScratch *scratch, int row);

/** After every row of an alpha picture is filtered. Only this finishes it as a reference. */
int ff_penta_enc_job_snap(PentaEncJob *job);

/**
 * After the picture is finished: fill in the results, and release the rest.
 *
 * @param contexts left holding the final state
 * @param inherit  contexts holds the final state of the last picture in the same context slot
 */
int ff_penta_enc_job_write(PentaEncJob *job, PentaContexts *contexts, int inherit);

#endif /* AVCODEC_PENTA_ENC_SCHEDULE_JOB_H */
