// Which bits of a code block a transmission sends, and where among the planes of shared_channel.h
// (TS 38.212 clause 5.4.2). They come as runs that are contiguous on both sides.
#pragma once

#include "waveform/nr/sch/shared_channel.h"

typedef struct {
    size_t column;        // the first bit, in the codeword
    size_t plane, symbol; // where it is sent
    size_t count;
} ws_bit_run_t;

// The position in a code block's runs. A copy goes through them again.
typedef struct {
    const ws_nr_code_t *code;
    size_t buffer_end, first_symbol, end_symbol, planes;
    ws_bit_run_t next;
} ws_rate_matcher_t;

// Returns a matcher at the first run of this code block.
ws_rate_matcher_t ws_rate_matcher(const ws_nr_code_t *code, const ws_sch_format_t *format,
                                  const ws_sch_transmission_t *transmission, size_t block);

// Gives the next run, or returns false after the last.
bool ws_rate_matcher_next(ws_rate_matcher_t *matcher, ws_bit_run_t *run);

// Returns the set of the base graph's rows of whose own parity column any bit is still to be sent.
uint64_t ws_rate_matcher_rows(ws_rate_matcher_t matcher);
