// Consecutive PRBs of a band, which may wrap around its end. The functions have no branches, since
// those would often be guessed wrong.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t first_prb, prbs;
} ws_prb_range_t;

// Returns how many PRBs lie from the start of `sent` up to the start of `heard`, around the band.
static inline uint32_t ws_prb_range_lead(ws_prb_range_t sent, ws_prb_range_t heard,
                                         uint32_t band_prbs) {
    return heard.first_prb - sent.first_prb +
           (band_prbs & -(uint32_t)(heard.first_prb < sent.first_prb));
}

// Returns whether `sent` has all PRBs of `heard`, which must not be empty.
static inline bool ws_prb_range_covers(ws_prb_range_t sent, ws_prb_range_t heard,
                                       uint32_t band_prbs) {
    const uint32_t lead = ws_prb_range_lead(sent, heard, band_prbs);
    return (sent.prbs == band_prbs) | (lead + heard.prbs <= sent.prbs);
}

// Returns whether `sent` has any PRB of `heard`, which must not be empty.
static inline bool ws_prb_range_touches(ws_prb_range_t sent, ws_prb_range_t heard,
                                        uint32_t band_prbs) {
    const uint32_t lead = ws_prb_range_lead(sent, heard, band_prbs);
    return (sent.prbs > 0) & ((lead < sent.prbs) | (lead + heard.prbs > band_prbs));
}
