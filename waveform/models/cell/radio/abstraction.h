// The link abstraction. It maps the SINRs of PRBs to a CQI or to a block error rate (BLER), by the
// exponential effective SINR mapping (EESM) and the AWGN curves of bler_curves.h. It also has the
// block sizes and thresholds that link adaptation needs. Arrays of SINRs are linear, and padded as
// in l2s/eesm.h.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { WS_BEST_CQI = 15 };

typedef struct ws_abstraction ws_abstraction_t;

// Creates the abstraction for MCS table 1 or 2 of TS 38.214, with `data_res` resource elements of
// data in a PRB.
ws_abstraction_t *ws_abstraction_new(unsigned table, unsigned data_res);

// Frees the abstraction, which may be NULL.
void ws_abstraction_destroy(ws_abstraction_t *abstraction);

// Returns the highest CQI up to which a large code block has a BLER of at most 10 %, or 0 if there
// is none. A good `guess` only saves time.
unsigned ws_abstraction_cqi(const ws_abstraction_t *abstraction, const float *sinr, uint32_t prbs,
                            unsigned guess);

// Returns the highest MCS whose SINR threshold is at most that of `cqi` plus `offset_db`, or 0 if
// there is none. `cqi` must be at least 1.
unsigned ws_abstraction_mcs(const ws_abstraction_t *abstraction, unsigned cqi, float offset_db);

// Returns the highest MCS of the table.
unsigned ws_abstraction_best_mcs(const ws_abstraction_t *abstraction);

// Returns the transport block sizes of an MCS, indexed by the number of PRBs.
const uint32_t *ws_abstraction_block_bytes(const ws_abstraction_t *abstraction, unsigned mcs);

// Returns the effective SINR of `prbs` PRBs for an MCS.
float ws_abstraction_effective_db(const ws_abstraction_t *abstraction, unsigned mcs,
                                  const float *sinr, uint32_t prbs);

// Returns -ln(1 - BLER) of a transport block, which is lost if any of its code blocks is. In this
// form the code blocks' terms add up.
float ws_abstraction_hazard(const ws_abstraction_t *abstraction, unsigned mcs, uint32_t prbs,
                            float effective_db);
