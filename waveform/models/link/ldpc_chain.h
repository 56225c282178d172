// The signal path of a link with an LDPC code, HARQ included.
#pragma once

#include "waveform/ldpc/decoder.h"
#include "waveform/models/link/ldpc_plan.h"
#include "waveform/models/link/path.h"

typedef struct {
    ws_link_path_t path;
    ws_ldpc_plan_t *plan; // the chain takes it over
    ws_ldpc_rule_t rule;
    uint16_t max_iterations;
    uint64_t block_frames;
} ws_ldpc_chain_config_t;

typedef struct ws_ldpc_chain ws_ldpc_chain_t;

ws_ldpc_chain_t *ws_ldpc_chain_new(const ws_ldpc_chain_config_t *config);
void ws_ldpc_chain_destroy(ws_ldpc_chain_t *chain);
void ws_ldpc_chain_run(ws_ldpc_chain_t *chain, const ws_block_t *block);
