#include "waveform/coding/chain.h"

#include "common/memory.h"
#include "waveform/coding/code.h"

#include <stdlib.h>

// Long frames fill the decoder's lanes by themselves, so they need few batches.
enum { ALL_BATCHES_BYTES = 8 << 20 };

struct ws_chain {
    ws_codec_t *codec;
    ws_chain_batch_t batches[WS_MAX_CHAIN_BATCHES];
    size_t batch_count;
    uint32_t *sent;
    const ws_chain_model_t *model; // during a run
};

ws_chain_t *ws_chain_new(ws_codec_t *codec, size_t max_batches) {
    ws_chain_t *chain = ws_alloc(1, sizeof *chain);
    chain->codec = codec;
    chain->batch_count =
        codec->code->finish ? WS_MIN(1 + ALL_BATCHES_BYTES / ws_harq_bytes(codec), max_batches) : 1;
    for (size_t i = 0; i < chain->batch_count; i++)
        chain->batches[i] = (ws_chain_batch_t){.buffer = i, .harq = ws_harq_new(codec)};
    chain->sent = ws_alloc(ws_codec_sent_bits(codec), sizeof *chain->sent);
    return chain;
}

void ws_chain_destroy(ws_chain_t *chain) {
    if (!chain)
        return;
    for (size_t i = 0; i < chain->batch_count; i++)
        ws_harq_destroy(chain->batches[i].harq);
    ws_codec_destroy(chain->codec);
    free(chain->sent);
    free(chain);
}

static ws_chain_batch_t *batch_at(ws_chain_t *chain, uint64_t index) {
    return &chain->batches[index % chain->batch_count];
}

static void transmit(const ws_chain_t *chain, const ws_chain_batch_t *batch) {
    const ws_chain_model_t *model = chain->model;
    ws_harq_send(batch->harq, chain->sent);
    model->transmit(model->demapper.context, batch, chain->sent);
    ws_harq_receive(batch->harq, &model->demapper);
}

static void start(ws_chain_t *chain, uint64_t index, uint64_t frame_count) {
    ws_chain_batch_t *batch = batch_at(chain, index);
    batch->index = index;
    batch->frame_count = WS_MIN(frame_count - index * WS_BATCH, (uint64_t)WS_BATCH);
    chain->model->draw(chain->model->demapper.context, batch);
    ws_harq_start(batch->harq, ws_first_frames(batch->frame_count));
    transmit(chain, batch);
}

// Ends the batch's transmission if it is decoded, or once it is if `waits`, and starts the next.
static void advance(const ws_chain_t *chain, ws_chain_batch_t *batch, bool waits) {
    const ws_chain_model_t *model = chain->model;
    ws_harq_process_t *harq = batch->harq;
    if (!ws_harq_collect(harq, waits))
        return;
    if (model->count_errors)
        model->count_errors(model->demapper.context, batch, batch->bit_errors);
    else
        ws_batch_count_errors(harq->payload, harq->decoded, chain->codec->framing.payload_bits, 1,
                              batch->bit_errors);
    uint32_t wrong_frames = chain->codec->is_crc_advisory ? 0 : harq->crc_failures;
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        wrong_frames |= (uint32_t)(batch->bit_errors[frame] > 0) << frame;
    batch->wrong_frames = wrong_frames;
    model->tally_transmission(model->demapper.context, batch);
    if (ws_harq_retransmit(harq, wrong_frames))
        transmit(chain, batch);
}

void ws_chain_run(ws_chain_t *chain, uint64_t frame_count, const ws_chain_model_t *model) {
    const atomic_bool *is_abandoned = model->demapper.is_abandoned;
    chain->model = model;
    if (chain->codec->code->watch)
        chain->codec->code->watch(chain->codec->state, is_abandoned);

    const uint64_t total = WS_DIVIDE_UP(frame_count, WS_BATCH);
    for (uint64_t started = 0, ended = 0;;) {
        const bool may_start = started < total && started - ended < chain->batch_count &&
                               !(is_abandoned && *is_abandoned);
        if (!may_start && ended == started)
            break;
        if (may_start)
            start(chain, started++, frame_count);
        for (uint64_t index = ended; index < started; index++)
            if (batch_at(chain, index)->harq->frames)
                advance(chain, batch_at(chain, index), !may_start && index == ended);
        for (; ended < started && !batch_at(chain, ended)->harq->frames; ended++)
            model->tally_frames(model->demapper.context, batch_at(chain, ended));
    }
    chain->model = NULL;
}
