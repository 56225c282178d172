#include "waveform/ofdm/time_domain/sampled_channel.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/mimo/plane_algebra.h"
#include "waveform/ofdm/fft.h"
#include "waveform/ofdm/time_domain/delay_line.h"
#include "waveform/ofdm/time_domain/oscillator.h"
#include "waveform/ofdm/time_domain/sample_kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_FFT_SIZE = 256 };

// Where the symbols of a slot lie among its samples.
typedef struct {
    size_t starts[WS_SLOT_SYMBOLS + 1]; // of their prefixes
} timing_t;

struct ws_sampled_channel {
    ws_subcarrier_config_t config;
    ws_impairments_t impairments;
    size_t size;
    size_t advance;       // the samples by which the receiver's FFT starts within the prefix
    size_t before, after; // the samples that the filter reads on both sides of a slot
    ws_fft_t *fft;
    ws_delay_line_t *line;
    ws_oscillator_t *oscillator; // NULL if it is ideal
    ws_planes_t precoded;        // a grid of transmit antennas
    ws_planes_t samples;         // of each transmit antenna, with those before and after the slot
    ws_planes_t windows;         // the FFT's input for each symbol of each receive antenna
    size_t last_samples;         // of the slot that was last sent, or 0
    uint64_t last_number;
};

// An amplifier's third-order products must not alias into the band.
size_t ws_sampled_fft_size(size_t subcarriers, bool has_amplifier) {
    size_t size = LEAST_FFT_SIZE;
    while (100 * subcarriers > (has_amplifier ? 50 : 85) * size)
        size *= 2;
    return size;
}

// TS 38.211 clause 5.3.1: the first symbol of each half millisecond has a longer prefix.
static timing_t timing_of(const ws_sampled_channel_t *channel, uint64_t slot) {
    const size_t per_ms = (size_t)(channel->config.spacing_hz / 15e3), size = channel->size;
    timing_t timing = {{0}};
    for (size_t i = 0; i < WS_SLOT_SYMBOLS; i++) {
        const bool is_long = (slot * WS_SLOT_SYMBOLS + i) % (7 * per_ms) == 0;
        timing.starts[i + 1] =
            timing.starts[i] + size + (144 + (is_long ? 16 * per_ms : 0)) * size / 2048;
    }
    return timing;
}

// The receiver knows the channel's timing, apart from `delay_s`. It leaves the same margin of the
// prefix before and after the paths.
static size_t advance_of(const ws_sampled_channel_t *channel, ws_lags_t lags) {
    const double spare = WS_PREFIX_SHARE * (double)channel->size - lags.spread;
    return (size_t)fmax(floor(spare / 2), 0);
}

ws_sampled_channel_t *ws_sampled_channel_new(const ws_subcarrier_config_t *config,
                                             const ws_impairments_t *impairments) {
    ws_sampled_channel_t *channel = ws_alloc(1, sizeof *channel);
    const size_t size = ws_sampled_fft_size(config->subcarriers, impairments->has_amplifier);
    const double sample_hz = config->spacing_hz * (double)size;
    channel->config = *config;
    channel->impairments = *impairments;
    channel->size = size;
    channel->fft = ws_fft_new(size);
    channel->line = ws_delay_line_new(&(ws_delay_line_config_t){
        config->fading, config->tx_antennas, config->rx_antennas, sample_hz,
        (double)config->subcarriers / (double)size, config->delay_s});
    if (impairments->frequency_offset_hz != 0 || impairments->has_phase_noise)
        channel->oscillator = ws_oscillator_new(impairments, sample_hz, size);
    const ws_lags_t lags = ws_delay_line_lags(channel->line);
    channel->advance = advance_of(channel, lags);
    channel->before = WS_DIVIDE_UP((size_t)WS_MAX(lags.last, 0), WS_PLANE_LANES) * WS_PLANE_LANES;
    channel->after = (size_t)WS_MAX(-lags.first, 0);
    channel->precoded = ws_planes_new(WS_SLOT_SYMBOLS * config->tx_antennas, config->subcarriers);
    channel->samples = ws_planes_new(
        config->tx_antennas,
        channel->before + timing_of(channel, 0).starts[WS_SLOT_SYMBOLS] + channel->after);
    channel->windows = ws_planes_new(WS_SLOT_SYMBOLS * config->rx_antennas, size);
    return channel;
}

void ws_sampled_channel_destroy(ws_sampled_channel_t *channel) {
    if (!channel)
        return;
    ws_fft_destroy(channel->fft);
    ws_delay_line_destroy(channel->line);
    ws_oscillator_destroy(channel->oscillator);
    ws_planes_free(channel->precoded);
    ws_planes_free(channel->samples);
    ws_planes_free(channel->windows);
    free(channel);
}

void ws_sampled_channel_reset(ws_sampled_channel_t *channel) {
    channel->last_samples = 0;
}

static void precode(ws_sampled_channel_t *channel, const ws_sampled_slot_t *slot, size_t symbol) {
    const ws_precoding_t *precoding = slot->precoding;
    const size_t antennas = channel->config.tx_antennas, layers = precoding->layers;
    for (size_t bundle = 0; bundle < precoding->bundles->count; bundle++) {
        const ws_planes_t precoder = ws_planes_from(precoding->weights, bundle * layers);
        const size_t first = precoding->bundles->starts[bundle];
        ws_plane_kernels()->combine(
            &(ws_weights_t){precoder.re, precoder.im, antennas, layers, 1, precoder.stride},
            ws_planes_after(ws_planes_from(slot->sent, symbol * layers), first),
            precoding->bundles->starts[bundle + 1] - first,
            ws_planes_after(ws_planes_from(channel->precoded, symbol * antennas), first));
    }
}

// Returns the symbols of one antenna in a grid, as they lie among the FFT's bins.
static ws_fft_signals_t bins_of(const ws_sampled_channel_t *channel, ws_planes_t grid,
                                size_t antennas, size_t antenna, ws_symbol_span_t symbols) {
    const size_t subcarriers = channel->config.subcarriers;
    return ws_fft_signals(
        ws_planes_every(ws_planes_from(grid, symbols.first * antennas + antenna), antennas),
        symbols.end - symbols.first, channel->size - subcarriers / 2, subcarriers);
}

// Moves the end of the last slot before this one's start, and silences what will not be written.
static void start_slot(const ws_sampled_channel_t *channel, const ws_sampled_slot_t *slot,
                       const timing_t *timing, float *samples) {
    const size_t before = channel->before, end = timing->starts[slot->symbols.end];
    if (channel->last_samples > 0 && slot->number == channel->last_number + 1)
        memmove(samples - before, samples + channel->last_samples - before,
                before * sizeof *samples);
    else
        memset(samples - before, 0, before * sizeof *samples);
    memset(samples, 0, timing->starts[slot->symbols.first] * sizeof *samples);
    memset(samples + end, 0,
           (timing->starts[WS_SLOT_SYMBOLS] + channel->after - end) * sizeof *samples);
}

static void modulate(ws_sampled_channel_t *channel, const ws_sampled_slot_t *slot,
                     const timing_t *timing, size_t antenna) {
    const ws_subcarrier_config_t *config = &channel->config;
    const ws_planes_t samples =
        ws_planes_after(ws_planes_from(channel->samples, antenna), channel->before);
    const size_t size = channel->size, *starts = timing->starts + slot->symbols.first;
    const ws_fft_signals_t bins =
        bins_of(channel, channel->precoded, config->tx_antennas, antenna, slot->symbols);
    ws_fft_signals_t symbols = {.count = bins.count, .length = size};
    for (size_t i = 0; i < bins.count; i++) {
        symbols.re[i] = samples.re + starts[i + 1] - size;
        symbols.im[i] = samples.im + starts[i + 1] - size;
    }
    start_slot(channel, slot, timing, samples.re);
    start_slot(channel, slot, timing, samples.im);
    ws_fft_run(channel->fft, true, &bins, &symbols);
    const double mean_power = (double)config->subcarriers / (double)(size * config->tx_antennas);
    for (size_t i = 0; i < bins.count; i++) {
        const size_t prefix = starts[i + 1] - starts[i] - size;
        if (channel->impairments.has_amplifier)
            ws_sample_kernels()->amplify(
                (ws_planes_t){symbols.re[i], symbols.im[i], 0}, size,
                (float)(mean_power * ws_from_db(channel->impairments.backoff_db)),
                (float)channel->impairments.smoothness);
        memcpy(symbols.re[i] - prefix, symbols.re[i] + size - prefix, prefix * sizeof(float));
        memcpy(symbols.im[i] - prefix, symbols.im[i] + size - prefix, prefix * sizeof(float));
    }
}

static bool is_abandoned(const ws_sampled_slot_t *slot) {
    return slot->is_abandoned && *slot->is_abandoned;
}

static void propagate(ws_sampled_channel_t *channel, const ws_sampled_slot_t *slot,
                      const timing_t *timing, size_t symbol) {
    const size_t antennas = channel->config.rx_antennas, size = channel->size;
    const size_t start = timing->starts[symbol + 1] - size - channel->advance;
    const ws_planes_t windows = ws_planes_from(channel->windows, symbol * antennas);
    ws_delay_line_seek(
        channel->line,
        slot->start_s + ws_symbol_middle_s(channel->config.spacing_hz, (double)symbol), size);
    for (size_t i = 0; i < antennas && !is_abandoned(slot); i++)
        ws_delay_line_run(channel->line, ws_planes_after(channel->samples, channel->before + start),
                          i, size, ws_planes_from(windows, i));
    if (channel->oscillator)
        ws_oscillator_mix(channel->oscillator, slot->stream, start, windows, antennas);
}

void ws_sampled_channel_send(ws_sampled_channel_t *channel, const ws_sampled_slot_t *slot,
                             ws_planes_t received) {
    const ws_subcarrier_config_t *config = &channel->config;
    const ws_symbol_span_t symbols = slot->symbols;
    const timing_t timing = timing_of(channel, slot->number);
    for (size_t symbol = symbols.first; symbol < symbols.end; symbol++)
        precode(channel, slot, symbol);
    for (size_t antenna = 0; antenna < config->tx_antennas && !is_abandoned(slot); antenna++)
        modulate(channel, slot, &timing, antenna);
    channel->last_samples = timing.starts[WS_SLOT_SYMBOLS];
    channel->last_number = slot->number;
    if (channel->oscillator)
        ws_oscillator_restart(channel->oscillator);
    for (size_t symbol = symbols.first; symbol < symbols.end; symbol++)
        propagate(channel, slot, &timing, symbol);
    for (size_t antenna = 0; antenna < config->rx_antennas; antenna++) {
        const ws_fft_signals_t bins =
            bins_of(channel, received, config->rx_antennas, antenna, symbols);
        ws_fft_signals_t windows =
            bins_of(channel, channel->windows, config->rx_antennas, antenna, symbols);
        windows.first = channel->size - channel->advance;
        windows.length = channel->size;
        ws_fft_run(channel->fft, false, &windows, &bins);
    }
}
