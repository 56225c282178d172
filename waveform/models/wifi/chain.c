#include "waveform/models/wifi/chain.h"

#include "waveform/models/wifi/air.h"
#include "waveform/models/wifi/coder.h"
#include "waveform/models/wifi/scrambler.h"

#include <stdlib.h>
#include <string.h>

struct ws_wifi_chain {
    uint64_t block_frames;
    size_t payload_bits, data_bits;
    ws_wifi_coder_t *coder;
    ws_wifi_air_t *air;
    uint32_t *payloads; // for each of the coder's slots
    uint32_t *data, *coded;
    ws_stream_t data_stream;

    ws_survey_t survey;
    ws_sinr_matrix_t matrix; // empty without a survey
    ws_survey_places_t places[WS_CODER_SLOTS];
};

ws_wifi_chain_t *ws_wifi_chain_new(const ws_wifi_config_t *config) {
    const ws_wifi_packet_t *packet = &config->packet;
    const size_t payload_bits = 8 * packet->mode.payload_bytes;
    const size_t coded_bits = ws_wifi_useful_coded_bits(packet);
    ws_wifi_chain_t *chain = ws_alloc(1, sizeof *chain);
    *chain =
        (ws_wifi_chain_t){.block_frames = config->block_frames,
                          .payload_bits = payload_bits,
                          .data_bits = WS_MIN(packet->data_bits, coded_bits),
                          .coder = ws_wifi_coder_new(packet, config->rule, config->max_iterations),
                          .air = ws_wifi_air_new(packet, coded_bits, &config->paths),
                          .payloads = ws_alloc(WS_CODER_SLOTS * payload_bits, sizeof(uint32_t)),
                          .data = ws_alloc(WS_MIN(packet->data_bits, coded_bits), sizeof(uint32_t)),
                          .coded = ws_alloc(coded_bits, sizeof(uint32_t)),
                          .survey = config->survey};
    if (config->has_survey)
        chain->matrix = ws_sinr_matrix_new(ws_unit_numbers[packet->mode.unit_size].data_tones *
                                           packet->mode.streams);
    return chain;
}

void ws_wifi_chain_destroy(ws_wifi_chain_t *chain) {
    if (!chain)
        return;
    ws_wifi_coder_destroy(chain->coder);
    ws_wifi_air_destroy(chain->air);
    free(chain->payloads);
    free(chain->data);
    free(chain->coded);
    free(chain->matrix.sinrs);
    free(chain);
}

static size_t frames_of(const ws_wifi_chain_t *chain, uint64_t batch) {
    return WS_MIN(chain->block_frames - batch * WS_BATCH, (uint64_t)WS_BATCH);
}

static uint32_t *payload_of(const ws_wifi_chain_t *chain, uint64_t batch) {
    return chain->payloads + batch % WS_CODER_SLOTS * chain->payload_bits;
}

static void send_batch(ws_wifi_chain_t *chain, uint64_t batch, const ws_block_t *block) {
    uint32_t *payload = payload_of(chain, batch), seed[WS_SCRAMBLER_SEED_BITS];
    ws_stream_words(&chain->data_stream, payload, chain->payload_bits);
    ws_stream_words(&chain->data_stream, seed, WS_SCRAMBLER_SEED_BITS);
    ws_scrambler_mend_seed(seed);
    memset(chain->data, 0, chain->data_bits * sizeof *chain->data);
    memcpy(chain->data + WS_SERVICE_BITS, payload, chain->payload_bits * sizeof *payload);
    ws_scramble(seed, chain->data, chain->data_bits);
    ws_wifi_encode(chain->coder, chain->data, chain->coded);

    ws_sinr_matrix_t *matrix = chain->matrix.sinrs ? &chain->matrix : NULL;
    const ws_wifi_reception_t *reception = ws_wifi_air_send(chain->air, chain->coded, matrix);
    if (matrix && !ws_block_is_abandoned(block))
        ws_survey_place(&chain->survey, matrix, &chain->places[batch % WS_CODER_SLOTS]);
    ws_wifi_decode_start(chain->coder, batch % WS_CODER_SLOTS, reception->llrs, reception->places,
                         ws_first_frames(frames_of(chain, batch)));
    for (size_t frame = 0; frame < frames_of(chain, batch); frame++)
        block->tally[WS_WIFI_SINR_DB].sum += reception->sinr_db.frames[frame];
}

static void judge_batch(ws_wifi_chain_t *chain, uint64_t batch, const ws_block_t *block) {
    const ws_wifi_decoded_t decoded = ws_wifi_decode_finish(chain->coder, batch % WS_CODER_SLOTS);
    block->tally[WS_WIFI_CODEWORDS].count += decoded.codewords;
    block->tally[WS_WIFI_ITERATIONS].count += decoded.iterations;
    ws_scramble(decoded.data, decoded.data, WS_SERVICE_BITS + chain->payload_bits);
    uint32_t bit_errors[WS_BATCH];
    ws_batch_count_errors(payload_of(chain, batch), decoded.data + WS_SERVICE_BITS,
                          chain->payload_bits, 1, bit_errors);
    for (size_t frame = 0; frame < frames_of(chain, batch); frame++) {
        const bool is_lost = bit_errors[frame] > 0;
        ws_block_frame(block, chain->payload_bits, bit_errors[frame], is_lost);
        if (chain->matrix.sinrs)
            ws_survey_count(&chain->places[batch % WS_CODER_SLOTS], frame, is_lost, block->tally);
    }
}

void ws_wifi_chain_run(ws_wifi_chain_t *chain, const ws_block_t *block) {
    ws_stream_open(&chain->data_stream, &block->entry, WS_STREAM_DATA);
    ws_wifi_air_start(chain->air, block);
    ws_wifi_coder_watch(chain->coder, block->watcher.is_abandoned);
    uint64_t sent = 0, judged = 0;
    while (sent * WS_BATCH < chain->block_frames && !ws_block_is_abandoned(block)) {
        if (sent - judged == WS_CODER_SLOTS)
            judge_batch(chain, judged++, block);
        send_batch(chain, sent++, block);
    }
    while (judged < sent)
        judge_batch(chain, judged++, block);
}
