/*
 * Penta: how hard the encoder searches
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/common/preset.h"

#define TOOL(name) PENTA_TOOL_BIT(name)
#define ALL_TOOLS  (((1u << PENTA_NB_TOOLS) - 1) & ~TOOL(CONSTRAINED_INTRA))

/* A tool that does not pay at a preset's effort is off, so that no block pays for its flags. */
#define USUAL_TOOLS (ALL_TOOLS & ~(TOOL(MIRROR_MV) | TOOL(BI_WEIGHTS)))
#define QUICK_TOOLS (USUAL_TOOLS & ~(TOOL(OVERLAP) | TOOL(REVERSE_ORDER)))
#define FAST_TOOLS \
    (QUICK_TOOLS & ~(TOOL(MULTI_HYPOTHESIS) | TOOL(MERGE_OFFSET) | TOOL(MULTI_TRANSFORM) | TOOL(DERIVED_INTRA)))
#define FASTEST_TOOLS                                                                                             \
    (FAST_TOOLS & ~(TOOL(AFFINE) | TOOL(REFINE_MV) | TOOL(SECONDARY_TRANSFORM) | TOOL(OPTICAL_FLOW) | TOOL(ALF) | \
                    TOOL(ILLUMINATION) | TOOL(PARTIAL_TRANSFORM)))

/* Fields are grouped as in preset.h, and one that is left out is 0. */
/* clang-format off */
const PentaPreset ff_penta_presets[] = {
    { .name = "ultrafast", .tools = FASTEST_TOOLS, .nb_merge = 5, .nb_refs = 1,
      .min_measured = 8, .min_halved = 32,
      .min_payoff = 0.9f,
      .merge_tries = 2, .inter_codings = 1, .inter_margin = 1,
      .vector_steps = 2, .bi_rounds = 1,
      .intra_ranks = 3, .intra_turns = 1, .intra_modes = 1, .intra_codings = 1, .chroma_codings = 1 },
    { .name = "superfast", .tools = FAST_TOOLS, .nb_merge = 6, .nb_refs = 1,
      .future_pictures = 32, .min_measured = 4, .min_halved = 16,
      .min_payoff = 0.5f,
      .merge_tries = 2, .affine_tries = 1, .inter_codings = 1, .inter_margin = 1,
      .vector_steps = 2, .bi_rounds = 1,
      .intra_ranks = 4, .intra_turns = 1, .intra_modes = 1, .intra_codings = 1, .chroma_codings = 1 },
    { .name = "veryfast", .tools = QUICK_TOOLS, .nb_merge = 6, .nb_refs = 1,
      .future_pictures = 32, .min_measured = 4, .min_halved = 16, .filter_radius = 2,
      .intra_split_depth = 1, .min_payoff = 0.2f,
      .merge_tries = 2, .affine_tries = 1, .multi_tries = 1, .inter_codings = 1, .inter_margin = 1,
      .vector_steps = 2, .bi_rounds = 1, .affine_steps = 1,
      .intra_ranks = 4, .intra_turns = 1, .intra_modes = 1, .intra_codings = 1, .chroma_codings = 1 },
    { .name = "faster", .tools = QUICK_TOOLS, .nb_merge = 6, .nb_refs = 1,
      .future_pictures = 32, .min_measured = 4, .min_halved = 16, .filter_radius = 2,
      .intra_split_depth = 1, .inter_split_depth = 1, .min_payoff = -0.6f,
      .merge_tries = 3, .affine_tries = 2, .offset_tries = 1, .multi_tries = 1, .inter_codings = 1,
      .inter_margin = 1.05f,
      .vector_steps = 2, .bi_rounds = 1, .affine_steps = 1,
      .intra_ranks = 4, .intra_turns = 1, .intra_modes = 3, .intra_codings = 1, .intra_transforms = 1,
      .chroma_codings = 1 },
    { .name = "fast", .tools = QUICK_TOOLS, .nb_merge = 8, .nb_refs = 1, .alf_effort = 1,
      .future_pictures = 32, .min_measured = 2, .min_halved = 8, .filter_radius = 4,
      .intra_split_depth = 1, .inter_split_depth = 1, .min_payoff = -1.2f,
      .merge_tries = 4, .affine_tries = 3, .offset_tries = 2, .multi_tries = 1, .inter_codings = 2,
      .inter_margin = 1.08f,
      .vector_steps = 2, .bi_rounds = 1, .affine_steps = 2,
      .intra_ranks = 6, .intra_turns = 1, .intra_modes = 3, .intra_codings = 1, .intra_transforms = 1,
      .chroma_codings = 1 },
    { .name = "medium", .tools = USUAL_TOOLS, .nb_merge = 8, .nb_refs = 1, .alf_effort = 1,
      .future_pictures = 32, .min_measured = 2, .min_halved = 8, .filter_radius = 4,
      .intra_split_depth = 2, .inter_split_depth = 1, .min_payoff = -1.4f, .order_doubt = 0.1f, .order_area = 1024,
      .order_bits = 500,
      .merge_tries = 6, .affine_tries = 4, .offset_tries = 2, .multi_tries = 1, .inter_codings = 2,
      .inter_margin = 1.1f,
      .vector_steps = 3, .bi_rounds = 1, .affine_steps = 2,
      .intra_ranks = 6, .intra_turns = 1, .intra_modes = 4, .intra_codings = 2, .intra_transforms = 2,
      .chroma_codings = 2 },
    { .name = "slow", .tools = ALL_TOOLS, .nb_merge = 10, .nb_refs = 2, .alf_effort = 2,
      .future_pictures = 32, .min_measured = 2, .min_halved = 8, .filter_radius = 6,
      .intra_split_depth = 3, .inter_split_depth = 2, .min_payoff = -3.0f, .order_doubt = 0.15f, .order_area = 1024,
      .order_bits = 300,
      .merge_tries = 8, .affine_tries = 5, .offset_tries = 4, .multi_tries = 2, .inter_codings = 4,
      .inter_margin = 1.15f,
      .search_rings = 2, .vector_steps = 3, .bi_rounds = 2, .affine_steps = 3,
      .intra_ranks = 6, .intra_turns = 1, .intra_modes = 6, .intra_codings = 3, .intra_transforms = 4,
      .chroma_codings = 2 },
    { .name = "slower", .tools = ALL_TOOLS, .nb_merge = 10, .nb_refs = 2, .alf_effort = 2,
      .future_pictures = 32, .min_measured = 1, .min_halved = 8, .filter_radius = 8,
      .intra_split_depth = 3, .inter_split_depth = 2, .min_payoff = -4.0f, .order_doubt = 0.3f, .order_area = 4096,
      .order_bits = 400,
      .merge_tries = 10, .affine_tries = 5, .offset_tries = 6, .multi_tries = 2, .inter_codings = 5,
      .inter_margin = 1.2f,
      .search_rings = 3, .vector_steps = 3, .vector_polish = 1, .bi_rounds = 2, .affine_steps = 3,
      .inter_transforms = 4,
      .intra_stride = 4, .intra_ranks = 10, .intra_turns = 2, .intra_modes = 7, .intra_codings = 4,
      .intra_transforms = 4, .chroma_codings = 3 },
    { .name = "veryslow", .tools = ALL_TOOLS, .nb_merge = 10, .nb_refs = 3, .alf_effort = 2,
      .future_pictures = 32, .min_measured = 1, .min_halved = 8, .filter_radius = 8,
      .intra_split_depth = 3, .inter_split_depth = 3, .min_payoff = -5.0f, .order_doubt = 0.3f, .order_area = 4096,
      .order_bits = 250,
      .merge_tries = 10, .affine_tries = 5, .offset_tries = 8, .multi_tries = 3, .inter_codings = 6,
      .inter_margin = 1.25f,
      .search_rings = 4, .vector_steps = 4, .vector_polish = 1, .bi_rounds = 2, .affine_steps = 4,
      .inter_transforms = 4,
      .intra_stride = 4, .intra_ranks = 10, .intra_turns = 2, .intra_modes = 7, .intra_codings = 4,
      .intra_transforms = 4, .chroma_codings = 3 },
    { .name = "placebo", .tools = ALL_TOOLS, .nb_merge = 10, .nb_refs = 4, .alf_effort = 2,
      .future_pictures = 32, .min_measured = 1, .min_halved = 8, .filter_radius = 8,
      .intra_split_depth = 3, .inter_split_depth = 3, .min_payoff = -7.0f, .order_doubt = 0.5f, .order_area = 4096,
      .order_bits = 150,
      .merge_tries = 10, .affine_tries = 5, .offset_tries = 16, .multi_tries = 3, .inter_codings = 8,
      .inter_margin = 1.25f,
      .search_rings = 4, .vector_steps = 4, .vector_polish = 1, .bi_rounds = 2, .affine_steps = 4,
      .inter_transforms = 4,
      .intra_stride = 4, .intra_ranks = 10, .intra_turns = 2, .intra_modes = 7, .intra_codings = 4,
      .intra_transforms = 4, .chroma_codings = 3 },
    { 0 },
};
/* clang-format on */
