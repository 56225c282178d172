// An LDPC decoder for batches of frames (see dsp/batch.h): belief propagation with a layered
// schedule, one row of the matrix at a time. A decoder serves one thread.
//
// Each vector lane decodes one frame, until it meets every parity check or reaches the iteration
// limit. The next frame then takes over the lane at once. So submit several batches before you wait
// for the first, to keep the lanes full. A frame's result depends only on its own soft bits.
//
//     ws_ldpc_job_t job = {.bits = decoded};
//     ws_ldpc_decoder_submit(decoder, llrs, WS_ALL_FRAMES, &job);
//     ws_ldpc_decoder_finish(decoder, &job);
#pragma once

#include "waveform/fec/decoding.h"
#include "waveform/ldpc/matrix.h"

#include <stdatomic.h>
#include <stdbool.h>

// The check-node update: a corrected min-sum in 8 bits, or the exact rule, which is slower.
typedef enum { WS_LDPC_MIN_SUM, WS_LDPC_SUM_PRODUCT } ws_ldpc_rule_t;

// The names of the rules, in the order of ws_ldpc_rule_t and ending with NULL.
extern const char *const ws_ldpc_rule_names[];

// Receives the result of one batch; see fec/decoding.h. Frames that were not submitted are left
// unchanged.
typedef ws_decoding_t ws_ldpc_job_t;

// Creates an array of `count` jobs, of which job i writes to bits + i * output_columns. Release it
// with free().
ws_ldpc_job_t *ws_ldpc_jobs_new(size_t count, uint32_t *bits, size_t output_columns);

typedef struct ws_ldpc_decoder ws_ldpc_decoder_t;

// Creates a decoder that puts out the first `output_columns` bits of each codeword. The matrix must
// outlive it.
ws_ldpc_decoder_t *ws_ldpc_decoder_new(const ws_ldpc_matrix_t *matrix, size_t output_columns,
                                       ws_ldpc_rule_t rule, uint16_t max_iterations);

// Frees the decoder, which may be NULL.
void ws_ldpc_decoder_destroy(ws_ldpc_decoder_t *decoder);

// Gives the decoder a flag that cancels its work, or NULL for none. While the flag is set, frames
// end at once with a meaningless result.
void ws_ldpc_decoder_watch(ws_ldpc_decoder_t *decoder, const atomic_bool *is_abandoned);

// Starts to decode the set `frames` of a batch, from a row of soft bits for each column of the
// matrix. `llrs` may be reused on return, but the job must not be moved or freed while any of its
// frames is pending.
void ws_ldpc_decoder_submit(ws_ldpc_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                            ws_ldpc_job_t *job);

// Decodes until none of the job's frames is pending.
void ws_ldpc_decoder_finish(ws_ldpc_decoder_t *decoder, const ws_ldpc_job_t *job);
