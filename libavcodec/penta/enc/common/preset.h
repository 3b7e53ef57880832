/*
 * Penta: how hard the encoder searches
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_PRESET_H
#define AVCODEC_PENTA_ENC_COMMON_PRESET_H

#include "libavcodec/penta/core/params.h"

/** One row of the preset table. */
typedef struct PentaPreset {
    const char *name;
    uint32_t tools; ///< the default for PentaSequence.tools
    int nb_merge;
    int nb_refs;    ///< the default for -refs: references on each side of a picture
    int alf_effort; ///< 0 to 2

    /* The lookahead. */
    int future_pictures; ///< beyond a pyramid, that count towards its QPs
    int min_measured;    ///< a picture nearer than this to its references takes its motion from one of them
    int min_halved;      ///< a longer pyramid is halved where that pays
    int filter_radius;   ///< pictures on each side that the temporal filter draws on

    /* The tree. */
    int intra_split_depth, inter_split_depth;
    float min_payoff;  ///< log2 of the bits that searching 1000 more samples must be expected to save
    float order_doubt; ///< intra: both orders are tried where edges rise within this of the even point
    int order_area;    ///< inter: and in nodes up to this many samples
    int order_bits;    ///< that cost more than this many bits

    /* Inter blocks. */
    int merge_tries;      ///< merge candidates that are predicted
    int affine_tries;     ///< affine merge candidates that are
    int offset_tries;     ///< merge offsets that are, up to 16
    int multi_tries;      ///< pairs of each kind that are
    int inter_codings;    ///< predictions whose residual is coded
    float inter_margin;   ///< and only if their estimate is within this factor of the best
    int search_rings;     ///< of doubling size, around the best whole-sample vector
    int vector_steps;     ///< predictions made to refine one vector
    int vector_polish;    ///< then also try its neighbours
    int bi_rounds;        ///< vectors refined against the other one's prediction
    int affine_steps;     ///< predictions made to refine one affine model
    int inter_transforms; ///< extra transforms tried on the best inter block

    /* Intra blocks. */
    int intra_stride;     ///< orientations between those tried first; 0 to try only those of the source's edges
    int intra_ranks;      ///< the likeliest modes that are tried, at least 3
    int intra_turns;      ///< the best directions whose neighbours are
    int intra_modes;      ///< luma modes whose residual is transformed, up to 8
    int intra_codings;    ///< pairs of a mode and a transform that are quantised, up to 8
    int intra_transforms; ///< extra transforms tried
    int chroma_codings;
} PentaPreset;

/** From the fastest to the slowest, ended by a row without a name. */
extern const PentaPreset ff_penta_presets[];

#endif /* AVCODEC_PENTA_ENC_COMMON_PRESET_H */
