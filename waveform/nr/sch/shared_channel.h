// The coding of the shared channel for one transport block at a time: CRCs, segmentation, LDPC,
// rate matching with a limited buffer, interleaving and soft combining (TS 38.212 clauses 6.2 and
// 7.2), and scrambling (TS 38.211 clauses 6.3.1.1 and 7.3.1.1).
//
// The coded bits lie in planes: plane i has bit i of every modulation symbol, a byte for each. The
// standard's interleaver fills just these planes, so no bit is ever moved by itself.
#pragma once

#include "waveform/nr/mcs.h"
#include "waveform/nr/sch/lifted_kernels.h"
#include "waveform/nr/transport.h"

#include <stdatomic.h>

// What stays the same in all transmissions of a transport block.
typedef struct {
    size_t payload_bits; // a size of TS 38.214 clause 5.1.3.2
    ws_nr_mcs_t mcs;
    size_t layers;
    size_t limit_bits; // TBS_LBRM, or 0 for a full buffer
} ws_sch_format_t;

// One transmission.
typedef struct {
    size_t redundancy_version;
    size_t symbols; // on all layers together
    // Bits are 0 or -1, and soft bits are in steps of 1/WS_SOFT_STEPS_PER_UNIT. A plane needs
    // WS_LIFTED_SPARE_BYTES after its symbols.
    int8_t *planes;
    size_t plane_bytes;
} ws_sch_transmission_t;

typedef struct {
    bool is_acknowledged; // all CRCs hold
    uint64_t bit_errors;
    uint64_t decodings, iterations; // of code blocks, in this transmission
} ws_sch_outcome_t;

// The encoder, the decoder and the scrambling sequence of one thread.
typedef struct ws_sch ws_sch_t;

// One HARQ process: a transport block, and all that has been received of it.
typedef struct ws_sch_process ws_sch_process_t;

// Returns the segmentation and the lifting size of a format.
ws_nr_code_t ws_sch_code(const ws_sch_format_t *format);

// Returns TBS_LBRM of clause 5.4.2.1, for a UE with these limits on a carrier of so many PRBs.
size_t ws_sch_limit_bits(size_t carrier_prbs, size_t max_layers, size_t max_symbol_bits);

// Creates the coding for transmissions of up to `max_symbols`, scrambled from `c_init`.
ws_sch_t *ws_sch_new(size_t max_symbols, uint32_t c_init, size_t max_iterations);

// Frees it. It takes NULL.
void ws_sch_destroy(ws_sch_t *sch);

// Creates an empty process.
ws_sch_process_t *ws_sch_process_new(void);

// Frees a process. It takes NULL.
void ws_sch_process_destroy(ws_sch_process_t *process);

// Starts a new transport block in a process. The payload's first bit is the lowest of its first
// byte.
void ws_sch_start(const ws_sch_t *sch, ws_sch_process_t *process, const ws_sch_format_t *format,
                  const uint8_t *payload);

// Writes the scrambled bits of a transmission to its planes.
void ws_sch_send(ws_sch_t *sch, const ws_sch_process_t *process,
                 const ws_sch_transmission_t *transmission);

// Adds the soft bits in the planes to the earlier ones, and decodes the code blocks that have not
// yet passed their CRC. Once `is_abandoned` is set, the outcome means nothing; it may be NULL.
ws_sch_outcome_t ws_sch_receive(ws_sch_t *sch, ws_sch_process_t *process,
                                const ws_sch_transmission_t *transmission,
                                const atomic_bool *is_abandoned);
