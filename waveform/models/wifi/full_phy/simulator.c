#include "waveform/models/wifi/full_phy/simulator.h"

#include "waveform/coding/chain.h"
#include "waveform/models/wifi/full_phy/transceiver.h"
#include "waveform/models/wifi/ppdu/codec.h"
#include "waveform/models/wifi/ppdu/scrambler.h"

#include <stdlib.h>
#include <string.h>

// A packet has several codewords, so a few batches keep the decoder's lanes full.
enum { MAX_BATCHES = 4 };

struct ws_wifi_chain {
    uint64_t block_frames;
    size_t payload_bits, data_bits;
    ws_chain_t *coding;
    ws_wifi_air_t *air;
    uint32_t *payloads; // for each batch under way
    uint32_t *descrambled;

    const ws_block_t *block;
    ws_stream_t data_stream;
    const ws_wifi_reception_t *reception;

    ws_survey_t survey;
    ws_sinr_matrix_t matrix; // empty without a survey
    ws_survey_places_t places[MAX_BATCHES];
};

ws_wifi_chain_t *ws_wifi_chain_new(const ws_wifi_config_t *config) {
    const ws_wifi_packet_t *packet = &config->packet;
    const size_t payload_bits = 8 * packet->mode.payload_bytes;
    ws_codec_t *codec =
        ws_wifi_codec_new(packet, (ws_ldpc_options_t){config->rule, config->max_iterations});
    ws_wifi_chain_t *chain = ws_alloc(1, sizeof *chain);
    *chain =
        (ws_wifi_chain_t){.block_frames = config->block_frames,
                          .payload_bits = payload_bits,
                          .data_bits = codec->framing.payload_bits,
                          .coding = ws_chain_new(codec, MAX_BATCHES),
                          .air = ws_wifi_air_new(packet, ws_codec_sent_bits(codec), &config->paths),
                          .payloads = ws_alloc(MAX_BATCHES * payload_bits, sizeof(uint32_t)),
                          .descrambled = ws_alloc(WS_SERVICE_BITS + payload_bits, sizeof(uint32_t)),
                          .survey = config->survey};
    if (config->has_survey)
        chain->matrix = ws_sinr_matrix_new(ws_unit_numbers[packet->mode.unit_size].data_tones *
                                           packet->mode.streams);
    return chain;
}

void ws_wifi_chain_destroy(ws_wifi_chain_t *chain) {
    if (!chain)
        return;
    ws_chain_destroy(chain->coding);
    ws_wifi_air_destroy(chain->air);
    free(chain->payloads);
    free(chain->descrambled);
    free(chain->matrix.sinrs);
    free(chain);
}

static uint32_t *payload_of(const ws_wifi_chain_t *chain, const ws_chain_batch_t *batch) {
    return chain->payloads + batch->buffer * chain->payload_bits;
}

// The data field is the SERVICE field's zeros, the payload and zeros for padding, all scrambled.
static void draw(void *context, const ws_chain_batch_t *batch) {
    ws_wifi_chain_t *chain = context;
    uint32_t *payload = payload_of(chain, batch), *data = batch->harq->payload,
             seed[WS_SCRAMBLER_SEED_BITS];
    ws_stream_words(&chain->data_stream, payload, chain->payload_bits);
    ws_stream_words(&chain->data_stream, seed, WS_SCRAMBLER_SEED_BITS);
    ws_scrambler_mend_seed(seed);
    memset(data, 0, chain->data_bits * sizeof *data);
    memcpy(data + WS_SERVICE_BITS, payload, chain->payload_bits * sizeof *payload);
    ws_scramble(seed, data, chain->data_bits);
}

static void transmit(void *context, const ws_chain_batch_t *batch, const uint32_t *sent) {
    ws_wifi_chain_t *chain = context;
    ws_sinr_matrix_t *matrix = chain->matrix.sinrs ? &chain->matrix : NULL;
    chain->reception = ws_wifi_air_send(chain->air, sent, matrix);
    if (matrix && !ws_block_is_abandoned(chain->block))
        ws_survey_place(&chain->survey, matrix, &chain->places[batch->buffer]);
    for (size_t frame = 0; frame < batch->frame_count; frame++)
        chain->block->tally[WS_WIFI_SINR_DB].sum += chain->reception->sinr_db.frames[frame];
}

static void deinterleave(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    const ws_wifi_reception_t *reception = ((const ws_wifi_chain_t *)context)->reception;
    const ws_llr_row_t *received = reception->llrs;
    const uint32_t *positions = reception->places + first;
    for (size_t i = 0; i < count; i++)
        llrs[i] = received[positions[i]];
}

static void count_errors(void *context, const ws_chain_batch_t *batch, uint32_t errors[WS_BATCH]) {
    const ws_wifi_chain_t *chain = context;
    const size_t bits = WS_SERVICE_BITS + chain->payload_bits;
    memcpy(chain->descrambled, batch->harq->decoded, bits * sizeof *chain->descrambled);
    ws_scramble(chain->descrambled, chain->descrambled, bits);
    ws_batch_count_errors(payload_of(chain, batch), chain->descrambled + WS_SERVICE_BITS,
                          chain->payload_bits, 1, errors);
}

static void tally_transmission(void *context, const ws_chain_batch_t *batch) {
    const ws_wifi_chain_t *chain = context;
    chain->block->tally[WS_WIFI_CODEWORDS].count += batch->harq->decodings;
    chain->block->tally[WS_WIFI_ITERATIONS].count += batch->harq->iterations;
}

static void tally_frames(void *context, const ws_chain_batch_t *batch) {
    const ws_wifi_chain_t *chain = context;
    for (size_t frame = 0; frame < batch->frame_count; frame++) {
        const bool is_lost = batch->wrong_frames >> frame & 1;
        ws_block_frame(chain->block, chain->payload_bits, batch->bit_errors[frame], is_lost);
        if (chain->matrix.sinrs)
            ws_survey_count(&chain->places[batch->buffer], frame, is_lost, chain->block->tally);
    }
}

void ws_wifi_chain_run(ws_wifi_chain_t *chain, const ws_block_t *block) {
    chain->block = block;
    ws_stream_open(&chain->data_stream, &block->entry, WS_STREAM_DATA);
    ws_wifi_air_start(chain->air, block);
    const ws_chain_model_t model = {
        .draw = draw,
        .transmit = transmit,
        .demapper = {.run_bits = WS_SYMBOL_ROWS,
                     .demap = deinterleave,
                     .context = chain,
                     .is_abandoned = block->watcher.is_abandoned},
        .count_errors = count_errors,
        .tally_transmission = tally_transmission,
        .tally_frames = tally_frames,
    };
    ws_chain_run(chain->coding, chain->block_frames, &model);
}
