/*
 * Penta: the names of the syntax in the build that only reads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_READER_H
#define AVCODEC_PENTA_BITSTREAM_READER_H

/*
 * The Makefile compiles each file of the payload's syntax twice: as it is, for the encoder, and with this header first,
 * for the decoder. There every coder is known to read, so the other modes fall away and the bin decoder is inlined.
 */
#define PENTA_READER 1

#define ff_penta_allowed_parts       ff_penta_reader_allowed_parts
#define ff_penta_code_alf            ff_penta_reader_code_alf
#define ff_penta_code_alf_choice     ff_penta_reader_code_alf_choice
#define ff_penta_code_alf_level      ff_penta_reader_code_alf_level
#define ff_penta_code_alf_plane      ff_penta_reader_code_alf_plane
#define ff_penta_code_alf_recipe     ff_penta_reader_code_alf_recipe
#define ff_penta_code_bits           ff_penta_reader_code_bits
#define ff_penta_code_copy_vector    ff_penta_reader_code_copy_vector
#define ff_penta_code_ctu            ff_penta_reader_code_ctu
#define ff_penta_code_golomb         ff_penta_reader_code_golomb
#define ff_penta_code_last_diagonal  ff_penta_reader_code_last_diagonal
#define ff_penta_code_last_place     ff_penta_reader_code_last_place
#define ff_penta_code_level_count    ff_penta_reader_code_level_count
#define ff_penta_code_levels         ff_penta_reader_code_levels
#define ff_penta_code_lossless       ff_penta_reader_code_lossless
#define ff_penta_code_luma_mode      ff_penta_reader_code_luma_mode
#define ff_penta_code_mvd            ff_penta_reader_code_mvd
#define ff_penta_code_palette        ff_penta_reader_code_palette
#define ff_penta_code_palette_area   ff_penta_reader_code_palette_area
#define ff_penta_code_prediction     ff_penta_reader_code_prediction
#define ff_penta_code_qp_delta       ff_penta_reader_code_qp_delta
#define ff_penta_code_residual_flags ff_penta_reader_code_residual_flags
#define ff_penta_code_screen_mode    ff_penta_reader_code_screen_mode
#define ff_penta_code_split          ff_penta_reader_code_split
#define ff_penta_code_transform      ff_penta_reader_code_transform
#define ff_penta_code_uniform        ff_penta_reader_code_uniform
#define ff_penta_cursor_reset        ff_penta_reader_cursor_reset
#define ff_penta_level_class         ff_penta_reader_level_class
#define ff_penta_level_zone          ff_penta_reader_level_zone
#define ff_penta_lossless_start      ff_penta_reader_lossless_start
#define ff_penta_surroundings        ff_penta_reader_surroundings
#define ff_penta_weights             ff_penta_reader_weights

#endif /* AVCODEC_PENTA_BITSTREAM_READER_H */
