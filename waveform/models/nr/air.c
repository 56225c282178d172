#include "waveform/models/nr/air.h"

#include "common/memory.h"
#include "waveform/nr/interferer.h"

#include <math.h>
#include <stdlib.h>

struct ws_nr_air {
    const ws_nr_config_t *config;
    ws_fading_t *fading;
    ws_subcarrier_channel_t *channel;
    ws_sampled_channel_t *sampled; // in the time domain only
    ws_interferer_t *interferers[WS_MAX_INTERFERERS];
    ws_planes_t received, undistorted;
    ws_complex_t symbol_gains[WS_SLOT_SYMBOLS];

    const ws_block_t *block;
    ws_stream_t noise, evm, phase_noise, interference;
};

static ws_interferer_t *interferer_of(const ws_nr_config_t *config, size_t number,
                                      ws_error_t *error) {
    const ws_nr_interferer_t *own = &config->interferers[number];
    return ws_interferer_new(
        &(ws_interferer_config_t){.fading = config->fading,
                                  .spacing_hz = config->spacing_hz,
                                  .first_prb = config->allocation.first_prb,
                                  .prbs = config->allocation.prbs,
                                  .bundle_prbs = config->fading.is_uplink ? 0 : 2,
                                  .cell_id = (unsigned)number + 1,
                                  .power_db = own->power_db,
                                  .delay_s = own->delay_s,
                                  .frequency_offset_hz = own->frequency_offset_hz},
        error);
}

ws_nr_air_t *ws_nr_air_new(const ws_nr_config_t *config, ws_error_t *error) {
    ws_nr_air_t *air = ws_alloc(1, sizeof *air);
    air->config = config;
    bool ok = (air->fading = ws_fading_new(&config->fading, error)) != NULL;
    for (size_t i = 0; ok && i < config->interferer_count; i++)
        ok = (air->interferers[i] = interferer_of(config, i, error)) != NULL;
    if (!ok) {
        ws_nr_air_destroy(air);
        return NULL;
    }
    const ws_subcarrier_config_t channel = ws_nr_channel_config(config, air->fading);
    air->channel = ws_subcarrier_channel_new(&channel);
    air->received = ws_planes_new(WS_SLOT_SYMBOLS * channel.rx_antennas, channel.subcarriers);
    if (config->is_sampled) {
        air->sampled = ws_sampled_channel_new(&channel, &config->impairments);
        air->undistorted =
            ws_planes_new(WS_SLOT_SYMBOLS * channel.rx_antennas, channel.subcarriers);
    }
    return air;
}

void ws_nr_air_destroy(ws_nr_air_t *air) {
    if (!air)
        return;
    for (size_t i = 0; i < WS_MAX_INTERFERERS; i++)
        ws_interferer_destroy(air->interferers[i]);
    ws_subcarrier_channel_destroy(air->channel);
    ws_sampled_channel_destroy(air->sampled);
    ws_fading_destroy(air->fading);
    ws_planes_free(air->received);
    ws_planes_free(air->undistorted);
    free(air);
}

ws_fading_t *ws_nr_air_fading(const ws_nr_air_t *air) {
    return air->fading;
}

void ws_nr_air_start(ws_nr_air_t *air, const ws_block_t *block) {
    const ws_nr_config_t *config = air->config;
    ws_stream_t fading;
    air->block = block;
    ws_stream_open(&fading, &block->entry, WS_STREAM_FADING);
    ws_fading_draw(air->fading, &fading);
    for (size_t i = 0; i < config->interferer_count; i++)
        ws_interferer_draw(air->interferers[i], &fading);
    ws_stream_open(&air->noise, &block->entry, WS_STREAM_NOISE);
    if (config->evm_power > 0)
        ws_stream_open(&air->evm, &block->entry, WS_NR_EVM_STREAM);
    if (config->impairments.has_phase_noise)
        ws_stream_open(&air->phase_noise, &block->entry, WS_NR_PHASE_STREAM);
    if (config->interferer_count > 0)
        ws_stream_open(&air->interference, &block->entry, WS_NR_INTERFERER_STREAM);
    if (air->sampled)
        ws_sampled_channel_reset(air->sampled);
}

// A receiver with perfect knowledge has the factor that best fits the per-subcarrier channel to
// each symbol: the oscillator's phase, and what the amplifier and late paths take away. The rest is
// noise.
static void split_distortion(ws_nr_air_t *air, ws_symbol_span_t symbols, ws_nr_arrival_t *arrival) {
    const ws_plane_shape_t shape = arrival->truth.response->shape;
    for (size_t symbol = symbols.first; symbol < symbols.end; symbol++) {
        const ws_comparison_t sums = ws_plane_kernels()->compare(
            ws_planes_from(air->received, symbol * shape.rows),
            ws_planes_from(air->undistorted, symbol * shape.rows), shape.rows, shape.length);
        const ws_complex_t gain = ws_complex_scale(sums.product, 1 / (sums.b_power + 1e-20F));
        const double signal =
            ((double)gain.re * gain.re + (double)gain.im * gain.im) * sums.b_power;
        const double change =
            ((gain.re - 1.0) * (gain.re - 1.0) + (double)gain.im * gain.im) * sums.b_power;
        air->symbol_gains[symbol] = gain;
        arrival->signal_energy += signal;
        arrival->distortion_energy += fmax(sums.difference_power - change, 0);
    }
    arrival->truth.symbol_gains = air->symbol_gains;
    arrival->truth.noise_power +=
        (float)(arrival->distortion_energy /
                (double)((symbols.end - symbols.first) * shape.rows * shape.length));
}

// White noise stays white through the oscillator and the FFT, so both domains add the same.
ws_nr_arrival_t ws_nr_air_send(ws_nr_air_t *air, uint64_t slot, const ws_allocation_t *allocation,
                               const ws_precoding_t *precoding, ws_planes_t sent) {
    const ws_nr_config_t *config = air->config;
    const ws_symbol_span_t symbols = allocation->symbols;
    const size_t count = symbols.end - symbols.first, antennas = config->fading.rx_antennas;
    const double start_s = (double)slot * ws_slot_s(config->spacing_hz);
    ws_nr_arrival_t arrival = {
        .received = air->received,
        .truth = {.response = ws_subcarrier_channel_slot(air->channel, start_s, precoding),
                  .noise_power = (float)config->noise_power,
                  .evm_power = (float)config->evm_power}};
    if (config->evm_power > 0)
        ws_planes_add_noise(ws_planes_from(sent, symbols.first * precoding->layers),
                            count * precoding->layers, &air->evm, config->evm_power);
    ws_subcarrier_channel_send(air->channel, sent, symbols, false,
                               air->sampled ? air->undistorted : air->received);
    if (air->sampled) {
        ws_sampled_channel_send(air->sampled,
                                &(ws_sampled_slot_t){slot, start_s, symbols, precoding, sent,
                                                     &air->phase_noise,
                                                     air->block->watcher.is_abandoned},
                                air->received);
        split_distortion(air, symbols, &arrival);
    }
    const ws_interferer_slot_t alike = {
        slot, symbols, allocation->dmrs_additional,
        WS_MAX(allocation->cdm_groups, ws_pilot_combs(allocation->layers))};
    for (size_t i = 0; i < config->interferer_count && !ws_block_is_abandoned(air->block); i++)
        arrival.truth.interferers[arrival.truth.interferer_count++] =
            ws_interferer_add(air->interferers[i], &alike, &air->interference, air->received);
    ws_planes_add_noise(ws_planes_from(air->received, symbols.first * antennas), count * antennas,
                        &air->noise, config->noise_power);
    return arrival;
}
