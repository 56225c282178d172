// Layered belief propagation, one row at a time, with a frame in each vector lane. A frame ends
// when it meets every check or has had its iterations, and the next takes its lane at once. So
// batches overlap, but a frame's outcome depends on its own soft bits alone.
//
//     ws_ldpc_decoder_submit(decoder, llrs, WS_ALL_FRAMES, &job);  // and more jobs, to fill lanes
//     ws_ldpc_decoder_finish(decoder, &job);
#pragma once

#include "waveform/fec/decoding.h"
#include "waveform/ldpc/matrix.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef enum { WS_LDPC_MIN_SUM, WS_LDPC_SUM_PRODUCT } ws_ldpc_rule_t;

extern const char *const ws_ldpc_rule_names[]; // ends with NULL

// The outcome of a batch. Frames that were not submitted keep what they have.
typedef ws_decoding_t ws_ldpc_job_t;

// Jobs whose outputs follow each other in `bits`. Release with free().
ws_ldpc_job_t *ws_ldpc_jobs_new(size_t count, uint32_t *bits, size_t output_columns);

typedef struct ws_ldpc_decoder ws_ldpc_decoder_t;

// It puts out the first `output_columns`. The matrix must outlive it.
ws_ldpc_decoder_t *ws_ldpc_decoder_new(const ws_ldpc_matrix_t *matrix, size_t output_columns,
                                       ws_ldpc_rule_t rule, uint16_t max_iterations);
void ws_ldpc_decoder_destroy(ws_ldpc_decoder_t *decoder);

// While `*is_abandoned` holds, frames end at once with a meaningless outcome. It may be NULL.
void ws_ldpc_decoder_watch(ws_ldpc_decoder_t *decoder, const atomic_bool *is_abandoned);

// Starts the frames whose bit is set, from a row of soft bits for each column. These are free
// again on return, but the job must stay in place while a frame of it is pending.
void ws_ldpc_decoder_submit(ws_ldpc_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                            ws_ldpc_job_t *job);

// Returns when none of the job's frames is pending.
void ws_ldpc_decoder_finish(ws_ldpc_decoder_t *decoder, const ws_ldpc_job_t *job);
