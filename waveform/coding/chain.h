// The chain that every coded link runs: source, codec, channel and error count, for all the frames
// of a block of work. The model supplies the source and the channel.
//
// Several batches may be under way at once, so that an iterative decoder's lanes stay full while
// slow frames finish. First transmissions and tallies come in the order of the batches, but
// retransmissions do not, so their noise must follow from the batch's index alone.
#pragma once

#include "waveform/coding/harq_process.h"

enum { WS_MAX_CHAIN_BATCHES = 16 };

typedef struct {
    uint64_t index;     // among the batches of the run
    size_t buffer;      // below the chain's `max_batches`; no other batch under way has it
    size_t frame_count; // 32, except in the last batch
    ws_harq_process_t *harq;

    // After each transmission.
    uint32_t bit_errors[WS_BATCH];
    uint32_t wrong_frames; // with a bit error, or with a CRC that fails and is not advisory
} ws_chain_batch_t;

// What the model does for the chain. Each function is given `demapper.context`.
typedef struct {
    // Draws the batch's payload into `batch->harq->payload`.
    void (*draw)(void *context, const ws_chain_batch_t *batch);

    // Takes the bits of a transmission, which stay valid while `demapper` is asked for them.
    void (*transmit)(void *context, const ws_chain_batch_t *batch, const uint32_t *sent);
    ws_demapper_t demapper;

    // Optional: counts each frame's wrong bits, if that is more than comparing the payloads.
    void (*count_errors)(void *context, const ws_chain_batch_t *batch, uint32_t errors[WS_BATCH]);

    // Tallies one transmission, once it is decoded.
    void (*tally_transmission)(void *context, const ws_chain_batch_t *batch);

    // Tallies the batch's frames, after their last transmission.
    void (*tally_frames)(void *context, const ws_chain_batch_t *batch);
} ws_chain_model_t;

typedef struct ws_chain ws_chain_t;

// Creates a chain that takes over the codec, and has up to `max_batches` under way. That is at most
// WS_MAX_CHAIN_BATCHES, and changes no result.
ws_chain_t *ws_chain_new(ws_codec_t *codec, size_t max_batches);

// Frees the chain and its codec. It takes NULL.
void ws_chain_destroy(ws_chain_t *chain);

// Sends and tallies so many frames. It returns early once `model->demapper.is_abandoned` is set.
void ws_chain_run(ws_chain_t *chain, uint64_t frame_count, const ws_chain_model_t *model);
