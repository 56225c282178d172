// What a link with an LDPC code sends, whichever the code is: how a frame is cut into code blocks,
// how these are encoded, and which of their columns each transmission carries.
#pragma once

#include "waveform/ldpc/alist.h"
#include "waveform/ldpc/wifi_codes.h"
#include "waveform/nr/transport.h"

enum { WS_MAX_TRANSMISSIONS = 8 };

typedef struct {
    // The column in each place of the frame; NULL if all go out in their order.
    uint32_t *order;
    // The checks that decode this transmission together with those before it.
    const ws_ldpc_matrix_t *matrix;
} ws_transmission_t;

// Read-only once made.
typedef struct {
    ws_framing_t framing;
    size_t *starts; // of each code block among the frame's places, and then the end
    size_t columns; // of a code block
    const ws_ldpc_encoder_t *encoder;
    const uint32_t *info_columns; // where a block's bits go; NULL for the first columns
    size_t transmission_count;
    ws_transmission_t transmissions[WS_MAX_TRANSMISSIONS];

    // What it owns.
    ws_ldpc_matrix_t *own_matrices[WS_MAX_TRANSMISSIONS];
    ws_ldpc_encoder_t *own_encoder;
    ws_attachment_t *attachment;
} ws_ldpc_plan_t;

typedef struct {
    size_t coded_bits, symbol_bits; // of each transmission
    bool is_interleaved;
    size_t transmission_count;
    size_t redundancy_versions[WS_MAX_TRANSMISSIONS];
} ws_nr_allocation_t;

// They return NULL on failure.
ws_ldpc_plan_t *ws_ldpc_plan_of_wifi(const ws_wifi_code_t *code, ws_error_t *error);
ws_ldpc_plan_t *ws_ldpc_plan_of_alist(ws_attachment_t *file, ws_error_t *error);
ws_ldpc_plan_t *ws_ldpc_plan_of_nr(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation,
                                   ws_error_t *error);
void ws_ldpc_plan_destroy(ws_ldpc_plan_t *plan);

// While it is being made: leaves these of a whole matrix's columns out of the frame.
void ws_ldpc_plan_puncture(ws_ldpc_plan_t *plan, const bool *is_unsent);

// While it is being made: puts the random interleaver on each code block.
void ws_ldpc_plan_shuffle(ws_ldpc_plan_t *plan);

// From one of the framing's blocks to its `columns` words, in which fillers must be zero.
void ws_ldpc_plan_encode(const ws_ldpc_plan_t *plan, const uint32_t *block, uint32_t *codewords);
