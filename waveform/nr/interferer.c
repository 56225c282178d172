#include "waveform/nr/interferer.h"

#include "common/memory.h"
#include "waveform/nr/phy/transmitter.h"
#include "waveform/nr/precoding/codebook.h"
#include "waveform/nr/precoding/open_loop.h"
#include "waveform/ofdm/subcarrier_channel.h"

#include <stdlib.h>

enum { SYMBOL_BITS = 4, MAX_RANK = 2, WORD_BITS = 32 };

static const double RANK_1_SHARE = 0.7;

struct ws_interferer {
    ws_interferer_config_t config;
    ws_fading_t *fading;
    ws_subcarrier_channel_t *channel;
    ws_open_loop_t *precoders;
    ws_transmitter_t *transmitter;
    uint32_t *words;
    ws_sch_transmission_t bits;
};

ws_interferer_t *ws_interferer_new(const ws_interferer_config_t *config, ws_error_t *error) {
    ws_fading_t *fading = ws_fading_new(&config->fading, error);
    if (!fading)
        return NULL;
    const size_t subcarriers = config->prbs * WS_PRB_SUBCARRIERS,
                 ports = config->fading.tx_antennas;
    const size_t rows = config->fading.is_uplink ? 1 : WS_MAX(config->fading.panel_rows, 1);
    const size_t plane_bytes = subcarriers * WS_SLOT_SYMBOLS * MAX_RANK + WS_LIFTED_SPARE_BYTES;
    const ws_bundles_t bundles =
        ws_bundles_of(config->first_prb, config->prbs, config->bundle_prbs);
    ws_interferer_t *self = ws_alloc(1, sizeof *self);
    *self = (ws_interferer_t){
        .config = *config,
        .fading = fading,
        .channel = ws_subcarrier_channel_new(
            &(ws_subcarrier_config_t){.fading = fading,
                                      .tx_antennas = ports,
                                      .rx_antennas = config->fading.rx_antennas,
                                      .doppler_hz = config->fading.doppler_hz,
                                      .subcarriers = subcarriers,
                                      .first_hz = -(double)subcarriers / 2 * config->spacing_hz,
                                      .spacing_hz = config->spacing_hz,
                                      .gain_db = config->power_db,
                                      .delay_s = config->delay_s,
                                      .frequency_offset_hz = config->frequency_offset_hz}),
        .precoders = ws_open_loop_new(ports, rows, ws_codebook_has(ports, rows), &bundles),
        .transmitter = ws_transmitter_new(subcarriers, config->cell_id, false),
        .words = ws_alloc(plane_bytes / WORD_BITS + 1, sizeof(uint32_t)),
        .bits = {.planes = ws_alloc(SYMBOL_BITS, plane_bytes), .plane_bytes = plane_bytes}};
    return self;
}

void ws_interferer_destroy(ws_interferer_t *interferer) {
    if (!interferer)
        return;
    ws_subcarrier_channel_destroy(interferer->channel);
    ws_fading_destroy(interferer->fading);
    ws_open_loop_destroy(interferer->precoders);
    ws_transmitter_destroy(interferer->transmitter);
    free(interferer->words);
    free(interferer->bits.planes);
    free(interferer);
}

void ws_interferer_draw(ws_interferer_t *interferer, ws_stream_t *stream) {
    ws_fading_draw(interferer->fading, stream);
}

const ws_response_t *ws_interferer_add(ws_interferer_t *interferer,
                                       const ws_interferer_slot_t *slot, ws_stream_t *stream,
                                       ws_planes_t received) {
    const ws_interferer_config_t *config = &interferer->config;
    const double slot_s = ws_slot_s(config->spacing_hz);
    uint32_t word = 0;
    ws_stream_words(stream, &word, 1);
    const bool has_two = word * 0x1p-32 >= RANK_1_SHARE && config->fading.tx_antennas > 1;
    const ws_slot_format_t format =
        ws_slot_format(&(ws_allocation_t){.first_prb = config->first_prb,
                                          .prbs = config->prbs,
                                          .symbols = slot->symbols,
                                          .layers = has_two ? MAX_RANK : 1,
                                          .dmrs_additional = slot->dmrs_additional,
                                          .cdm_groups = slot->cdm_groups});
    const size_t symbols = format.slot_data_elements * format.allocation.layers;
    for (size_t i = 0; i < SYMBOL_BITS; i++) {
        ws_stream_words(stream, interferer->words, WS_DIVIDE_UP(symbols, WORD_BITS));
        ws_lifted_kernels()->unpack((const uint8_t *)interferer->words, symbols,
                                    interferer->bits.planes + i * interferer->bits.plane_bytes);
    }
    const ws_slot_grant_t grant =
        ws_transmitter_grant(interferer->transmitter, &format, WS_16QAM,
                             slot->number % ws_frame_slots(config->spacing_hz));
    const ws_precoding_t precoding =
        ws_open_loop_next(interferer->precoders, format.allocation.layers, stream);
    const ws_response_t *response =
        ws_subcarrier_channel_slot(interferer->channel, (double)slot->number * slot_s, &precoding);
    ws_subcarrier_channel_send(
        interferer->channel,
        ws_transmitter_send(interferer->transmitter, &grant, &interferer->bits), slot->symbols,
        true, received);
    return response;
}
