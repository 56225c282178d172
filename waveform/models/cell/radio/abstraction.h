// The link abstraction: from the SINR of each PRB to a CQI or to a lost transport block, by EESM
// onto the curves of bler_curves.h; and the sizes and thresholds that link adaptation chooses by.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { WS_BEST_CQI = 15 };

typedef struct ws_abstraction ws_abstraction_t;

// Table 1 or 2 of TS 38.214, and the resource elements with data in a PRB.
ws_abstraction_t *ws_abstraction_new(unsigned table, unsigned data_res);
void ws_abstraction_destroy(ws_abstraction_t *abstraction);

// The highest that a large code block gets through with, nine times in ten; 0 if there is none. The
// search starts at `guess`. `sinr` is padded as in l2s/eesm.h.
unsigned ws_abstraction_cqi(const ws_abstraction_t *abstraction, const float *sinr, uint32_t prbs,
                            unsigned guess);

// The highest MCS that a CQI from 1 on vouches for, if it is better by `offset_db`; or else 0.
unsigned ws_abstraction_mcs(const ws_abstraction_t *abstraction, unsigned cqi, float offset_db);
unsigned ws_abstraction_best_mcs(const ws_abstraction_t *abstraction);

// The transport block size for each count of PRBs from 0 on.
const uint32_t *ws_abstraction_block_bytes(const ws_abstraction_t *abstraction, unsigned mcs);

float ws_abstraction_effective_db(const ws_abstraction_t *abstraction, unsigned mcs,
                                  const float *sinr, uint32_t prbs);

// Minus the logarithm of the chance that all code blocks of the transport block are right.
float ws_abstraction_hazard(const ws_abstraction_t *abstraction, unsigned mcs, uint32_t prbs,
                            float effective_db);
