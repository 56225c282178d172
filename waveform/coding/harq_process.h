// One batch of frames on its way through a codec: segmentation and CRCs, encoding, rate matching,
// soft combining, decoding and the choice of what to send again. A link without retransmissions is
// the case of one transmission.
//
//     fill in process->payload;
//     ws_harq_start(process, frames);
//     do {
//         ws_harq_send(process, sent);
//         ws_harq_receive(process, &demapper);
//         ws_harq_collect(process, true);
//     } while (ws_harq_retransmit(process, wrong_frames));
#pragma once

#include "waveform/coding/codec.h"
#include "waveform/dsp/constellation.h"

#include <stdatomic.h>

typedef struct {
    // The caller writes the frames here before the start. There is room for a symbol more.
    uint32_t *payload;

    size_t transmission; // the one under way, from 0
    uint32_t frames;     // that it carries

    // What ws_harq_collect has found.
    const uint32_t *decoded;        // the payload; a frame that has ended keeps its last outcome
    uint32_t crc_failures;          // the frames in which any CRC fails
    uint64_t decodings, iterations; // of an iterative decoder in this transmission, over all frames
} ws_harq_process_t;

// The longest run of bits that a demapper may be asked for at once.
enum { WS_MAX_RUN_BITS = WS_SYMBOL_ROWS * WS_MAX_SYMBOL_BITS };

// Where the received bits come from. They are asked for in runs, so that they stay in the cache.
// `first` counts the bits that ws_harq_send has written. Each code block starts a new run, and only
// its last run is shorter than `run_bits`. That one may be filled up to a whole symbol.
typedef struct {
    size_t run_bits; // whole symbols, and at most WS_MAX_RUN_BITS
    // Writes the soft bits of a run.
    void (*demap)(void *context, size_t first, size_t count, ws_llr_row_t *llrs);
    // Optional: writes the hard decisions of a run, which is quicker for a code that needs no more.
    void (*decide)(void *context, size_t first, size_t count, uint32_t *bits);
    void *context;
    const atomic_bool
        *is_abandoned; // may be NULL; once it is set, the remaining blocks are skipped
} ws_demapper_t;

// Creates a process. Several may share a codec, which must outlive them.
ws_harq_process_t *ws_harq_new(ws_codec_t *codec);

// Frees a process that has no decoding under way. It takes NULL.
void ws_harq_destroy(ws_harq_process_t *process);

// Returns roughly how much memory a process of this codec takes.
size_t ws_harq_bytes(const ws_codec_t *codec);

// Starts the first transmission of the frames whose bit is set.
void ws_harq_start(ws_harq_process_t *process, uint32_t frames);

// Writes the ws_codec_sent_bits bits of the transmission under way.
void ws_harq_send(ws_harq_process_t *process, uint32_t *sent);

// Adds the received bits to those of earlier transmissions, and starts to decode.
void ws_harq_receive(ws_harq_process_t *process, const ws_demapper_t *demapper);

// Takes the decoder's outcome, checks the CRCs and returns true. If the decoder is still at work on
// a frame, it lets it finish when `waits` is set, and otherwise returns false at once.
bool ws_harq_collect(ws_harq_process_t *process, bool waits);

// Moves on to the next transmission, and returns whether any frame needs and has one. The receiver
// asks for the frames whose CRC fails. If the codec has no CRC, error detection is ideal: it asks
// for `wrong_frames`, those that differ from what was sent.
bool ws_harq_retransmit(ws_harq_process_t *process, uint32_t wrong_frames);
