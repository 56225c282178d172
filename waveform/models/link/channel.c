#include "waveform/models/link/channel.h"

#include "common/exact_math.h"
#include "waveform/coding/modulation.h"
#include "waveform/dsp/awgn_modem.h"
#include "waveform/dsp/binary_channel.h"
#include "waveform/dsp/block_fading.h"
#include "waveform/dsp/phase_noise.h"
#include "waveform/models/link/channel_keys.h"

#include <math.h>
#include <stdlib.h>

enum { STREAM_PHASE = WS_STREAM_FIRST_FREE };

struct ws_link_channel {
    ws_symbols_t symbols;
    enum { STEP_BY_STEP, AWGN_MODEM, BINARY } path;
    ws_link_draws_t *draws;

    ws_constellation_t *sent_points, *expected_points; // one and the same, or else both owned
    double phase_noise_deg;
    ws_flat_channel_t flat;
    ws_fade_t fade;
    float assumed_noise_power;

    ws_awgn_modem_t awgn_modem;
    ws_binary_channel_t binary;
};

static ws_flat_channel_t flat_channel_of(const ws_params_t *params, double noise_power) {
    switch (ws_link_size(params, WS_LINK_CHANNEL)) {
    case WS_LINK_RAYLEIGH:
        return ws_rician_channel(noise_power, 0);
    case WS_LINK_RICIAN:
        return ws_rician_channel(noise_power,
                                 ws_from_db(ws_link_real(params, WS_LINK_K_FACTOR_DB)));
    default:
        return ws_awgn_channel(noise_power);
    }
}

// The amplifier has no memory, so it only moves the points. Returns the energy of the symbols that
// then reach the demapper, which is 1 and that of any distortion which it does not expect.
static double add_amplifier(ws_link_channel_t *self, const ws_params_t *params) {
    const ws_amplifier_t amplifier = ws_link_amplifier(params);
    if (amplifier.model == WS_NO_AMPLIFIER)
        return 1;
    double gain = 1;
    self->sent_points = ws_amplified_constellation(&amplifier, self->expected_points, &gain);
    if (ws_link_size(params, WS_LINK_RECEIVER_POINTS) == WS_LINK_NOMINAL_POINTS) {
        ws_constellation_scale(self->sent_points, 1 / gain);
        return 1 / (gain * gain);
    }
    ws_constellation_destroy(self->expected_points);
    self->expected_points = self->sent_points;
    return 1;
}

// The mean of |exp(j angle) - 1|^2. Soft bits that left it out would grow surer with the SNR while
// the errors stay, and a decoder would do worse for it.
static double phase_error_power(double phase_noise_deg) {
    const double sigma = phase_noise_deg * M_PI / 180;
    return 2 * (1 - ws_exp(-sigma * sigma / 2));
}

ws_link_channel_t *ws_link_channel_new(const ws_params_t *params) {
    ws_link_channel_t *self = ws_alloc(1, sizeof *self);
    if (ws_link_is_binary(params)) {
        self->path = BINARY;
        self->binary = ws_link_size(params, WS_LINK_CHANNEL) == WS_LINK_BSC
                           ? ws_binary_symmetric_channel(ws_link_real(params, WS_LINK_CROSSOVER))
                           : ws_binary_erasure_channel(ws_link_real(params, WS_LINK_ERASURE));
        return self;
    }
    self->sent_points = self->expected_points = ws_coding_constellation(params);
    const double energy = add_amplifier(self, params);
    const double noise_power =
        energy * ws_from_db(ws_link_snr_loss_db(params) - ws_link_real(params, WS_LINK_ESN0_DB));
    self->phase_noise_deg = ws_link_real(params, WS_LINK_PHASE_NOISE_DEG);
    self->flat = flat_channel_of(params, noise_power);
    self->fade.length = ws_link_fade_symbols(params);
    self->assumed_noise_power =
        (float)(noise_power + (energy - 1) + energy * phase_error_power(self->phase_noise_deg));
    if (!ws_link_is_distorted(params) && ws_awgn_modem_init(&self->awgn_modem, self->sent_points,
                                                            &self->flat, self->assumed_noise_power))
        self->path = AWGN_MODEM;
    return self;
}

void ws_link_channel_destroy(ws_link_channel_t *channel) {
    if (channel->expected_points != channel->sent_points)
        ws_constellation_destroy(channel->expected_points);
    ws_constellation_destroy(channel->sent_points);
    free(channel);
}

void ws_link_channel_open(const ws_link_channel_t *channel, const ws_xoshiro_t *entry,
                          ws_link_draws_t *draws) {
    ws_stream_open(&draws->noise, entry, WS_STREAM_NOISE);
    if (channel->flat.scatter_sigma > 0)
        ws_stream_open(&draws->fading, entry, WS_STREAM_FADING);
    if (channel->phase_noise_deg > 0)
        ws_stream_open(&draws->phase, entry, STREAM_PHASE);
}

void ws_link_channel_start(ws_link_channel_t *channel, ws_link_draws_t *draws) {
    channel->draws = draws;
    channel->fade.symbols_left = 0;
}

static const ws_symbols_t *receive(ws_link_channel_t *self, const uint32_t *bits, size_t rows) {
    ws_link_draws_t *draws = self->draws;
    ws_constellation_map(self->sent_points, bits, rows, &self->symbols);
    if (self->phase_noise_deg > 0)
        ws_phase_noise_apply(self->phase_noise_deg, &draws->phase, &self->symbols);
    ws_block_fading_apply(&self->flat, &self->fade, &draws->fading, &draws->noise, &self->symbols);
    return &self->symbols;
}

void ws_link_channel_demap(ws_link_channel_t *channel, const uint32_t *bits, size_t rows,
                           ws_llr_row_t *llrs) {
    if (channel->path == AWGN_MODEM)
        ws_awgn_modem_send(&channel->awgn_modem, &channel->draws->noise, bits, rows, llrs);
    else if (channel->path == BINARY)
        ws_binary_channel_send(&channel->binary, &channel->draws->noise, bits, rows, llrs);
    else
        ws_constellation_demap(channel->expected_points, receive(channel, bits, rows),
                               channel->assumed_noise_power, llrs);
}

void ws_link_channel_decide(ws_link_channel_t *channel, const uint32_t *bits, size_t rows,
                            uint32_t *decided) {
    if (channel->path == AWGN_MODEM)
        ws_awgn_modem_decide(&channel->awgn_modem, &channel->draws->noise, bits, rows, decided);
    else if (channel->path == BINARY)
        ws_binary_channel_decide(&channel->binary, &channel->draws->noise, bits, rows, decided);
    else
        ws_constellation_decide(channel->expected_points, receive(channel, bits, rows), decided);
}
