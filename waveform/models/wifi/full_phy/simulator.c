#include "waveform/models/wifi/full_phy/simulator.h"

#include "waveform/coding/chain.h"
#include "waveform/models/wifi/full_phy/transceiver.h"
#include "waveform/models/wifi/ppdu/codec.h"
#include "waveform/models/wifi/ppdu/scrambler.h"

#include <stdlib.h>
#include <string.h>

// A packet has several codewords, so a few batches keep the decoder's lanes full.
enum { MAX_BATCHES = 4 };

struct ws_wifi_simulator {
    uint64_t block_frames;
    size_t payload_bits, data_bits;
    ws_chain_t *chain;
    ws_wifi_transceiver_t *transceiver;
    uint32_t *payloads; // for each batch under way
    uint32_t *descrambled;

    const ws_block_t *block;
    ws_stream_t data_stream;
    const ws_wifi_reception_t *reception;

    ws_survey_t survey;
    ws_sinr_matrix_t matrix; // empty without a survey
    ws_survey_bins_t survey_bins[MAX_BATCHES];
};

ws_wifi_simulator_t *ws_wifi_simulator_new(const ws_wifi_config_t *config) {
    const ws_wifi_packet_t *packet = &config->packet;
    const size_t payload_bits = 8 * packet->mode.payload_bytes;
    ws_codec_t *codec =
        ws_wifi_codec_new(packet, (ws_ldpc_options_t){.rule = config->rule,
                                                      .max_iterations = config->max_iterations});
    ws_wifi_simulator_t *simulator = ws_alloc(1, sizeof *simulator);
    *simulator = (ws_wifi_simulator_t){
        .block_frames = config->block_frames,
        .payload_bits = payload_bits,
        .data_bits = codec->framing.payload_bits,
        .chain = ws_chain_new(codec, MAX_BATCHES),
        .transceiver =
            ws_wifi_transceiver_new(packet, ws_codec_sent_bits(codec), &config->mimo_link),
        .payloads = ws_alloc(MAX_BATCHES * payload_bits, sizeof(uint32_t)),
        .descrambled = ws_alloc(WS_SERVICE_BITS + payload_bits, sizeof(uint32_t)),
        .survey = config->survey};
    if (config->has_survey)
        simulator->matrix = ws_sinr_matrix_new(ws_wifi_ru_formats[packet->mode.ru_size].data_tones *
                                               packet->mode.streams);
    return simulator;
}

void ws_wifi_simulator_destroy(ws_wifi_simulator_t *simulator) {
    if (!simulator)
        return;
    ws_chain_destroy(simulator->chain);
    ws_wifi_transceiver_destroy(simulator->transceiver);
    free(simulator->payloads);
    free(simulator->descrambled);
    free(simulator->matrix.sinrs);
    free(simulator);
}

static uint32_t *payload_of(const ws_wifi_simulator_t *simulator, const ws_chain_batch_t *batch) {
    return simulator->payloads + batch->buffer * simulator->payload_bits;
}

// The data field is the SERVICE field's zeros, the payload and zeros for padding, all scrambled.
static void draw(void *context, const ws_chain_batch_t *batch) {
    ws_wifi_simulator_t *simulator = context;
    uint32_t *payload = payload_of(simulator, batch), *data = batch->harq->payload,
             seed[WS_SCRAMBLER_SEED_BITS];
    ws_stream_words(&simulator->data_stream, payload, simulator->payload_bits);
    ws_stream_words(&simulator->data_stream, seed, WS_SCRAMBLER_SEED_BITS);
    ws_scrambler_make_seed_nonzero(seed);
    memset(data, 0, simulator->data_bits * sizeof *data);
    memcpy(data + WS_SERVICE_BITS, payload, simulator->payload_bits * sizeof *payload);
    ws_scramble(seed, data, simulator->data_bits);
}

static void transmit(void *context, const ws_chain_batch_t *batch, const uint32_t *sent) {
    ws_wifi_simulator_t *simulator = context;
    ws_sinr_matrix_t *matrix = simulator->matrix.sinrs ? &simulator->matrix : NULL;
    simulator->reception = ws_wifi_transceiver_send(simulator->transceiver, sent, matrix);
    if (matrix && !ws_block_is_abandoned(simulator->block))
        ws_survey_find_bins(&simulator->survey, matrix, &simulator->survey_bins[batch->buffer]);
    for (size_t frame = 0; frame < batch->frame_count; frame++)
        simulator->block->tally[WS_WIFI_SINR_DB].sum += simulator->reception->sinr_db.frames[frame];
}

static void deinterleave(void *context, size_t first, size_t count, ws_llr_row_t *llrs) {
    const ws_wifi_reception_t *reception = ((const ws_wifi_simulator_t *)context)->reception;
    const ws_llr_row_t *received = reception->llrs;
    const uint32_t *indices = reception->llr_indices + first;
    for (size_t i = 0; i < count; i++)
        llrs[i] = received[indices[i]];
}

static void count_errors(void *context, const ws_chain_batch_t *batch, uint32_t errors[WS_BATCH]) {
    const ws_wifi_simulator_t *simulator = context;
    const size_t bits = WS_SERVICE_BITS + simulator->payload_bits;
    memcpy(simulator->descrambled, batch->harq->decoded, bits * sizeof *simulator->descrambled);
    ws_scramble(simulator->descrambled, simulator->descrambled, bits);
    ws_batch_count_errors(payload_of(simulator, batch), simulator->descrambled + WS_SERVICE_BITS,
                          simulator->payload_bits, 1, errors);
}

static void tally_transmission(void *context, const ws_chain_batch_t *batch) {
    const ws_wifi_simulator_t *simulator = context;
    simulator->block->tally[WS_WIFI_CODEWORDS].count += batch->harq->decodings;
    simulator->block->tally[WS_WIFI_ITERATIONS].count += batch->harq->iterations;
}

static void tally_frames(void *context, const ws_chain_batch_t *batch) {
    const ws_wifi_simulator_t *simulator = context;
    for (size_t frame = 0; frame < batch->frame_count; frame++) {
        const bool is_lost = batch->wrong_frames >> frame & 1;
        ws_block_frame(simulator->block, simulator->payload_bits, batch->bit_errors[frame],
                       is_lost);
        if (simulator->matrix.sinrs)
            ws_survey_count(&simulator->survey_bins[batch->buffer], frame, is_lost,
                            simulator->block->tally);
    }
}

void ws_wifi_simulate(ws_wifi_simulator_t *simulator, const ws_block_t *block) {
    simulator->block = block;
    ws_stream_open(&simulator->data_stream, &block->entry, WS_STREAM_DATA);
    ws_wifi_transceiver_start(simulator->transceiver, block);
    const ws_chain_model_t model = {
        .draw = draw,
        .transmit = transmit,
        .demapper = {.run_bits = WS_SYMBOL_ROWS,
                     .demap = deinterleave,
                     .context = simulator,
                     .is_abandoned = block->watcher.is_abandoned},
        .count_errors = count_errors,
        .tally_transmission = tally_transmission,
        .tally_frames = tally_frames,
    };
    ws_chain_run(simulator->chain, simulator->block_frames, &model);
}
