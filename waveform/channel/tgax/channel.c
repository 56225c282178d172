// The Kronecker model: a tap is L_rx G L_tx^T, with G white and each L the Cholesky factor of that
// end's correlation matrix.
#include "waveform/channel/tgax/channel.h"

#include "common/exact_math.h"
#include "waveform/channel/tgax/channel_kernels.h"

#include <math.h>
#include <stdlib.h>

struct ws_tgax_channel {
    size_t tx_antennas, rx_antennas, tap_count;
    ws_triangular_t *rx_factors, *tx_factors; // for each tap; the first carry its amplitude
    ws_factor_t line_of_sight[WS_MAX_MATRIX_ENTRIES];
    ws_factor_t *phasors;   // [pair][tap]
    ws_complex_row_t *taps; // [receive antenna][transmit antenna][tap]
};

// A Laplacian spectrum is nowhere zero, so the matrix is positive definite.
static ws_triangular_t cholesky(const ws_tgax_correlation_t *correlation, double amplitude) {
    ws_complex_t lower[WS_MAX_ANTENNAS][WS_MAX_ANTENNAS];
    ws_triangular_t factor = {0};
    for (size_t row = 0; row < WS_MAX_ANTENNAS; row++)
        for (size_t column = 0; column <= row; column++) {
            ws_complex_t rest = correlation->lags[row - column];
            for (size_t i = 0; i < column; i++) {
                const ws_complex_t a = lower[row][i], b = lower[column][i];
                rest.re -= a.re * b.re + a.im * b.im;
                rest.im -= a.im * b.re - a.re * b.im;
            }
            const ws_complex_t entry = column == row
                                           ? (ws_complex_t){sqrt(rest.re), 0}
                                           : (ws_complex_t){rest.re / lower[column][column].re,
                                                            rest.im / lower[column][column].re};
            lower[row][column] = entry;
            factor.rows[row][column] =
                (ws_factor_t){(float)(amplitude * entry.re), (float)(amplitude * entry.im)};
        }
    return factor;
}

static void set_line_of_sight(ws_tgax_channel_t *channel, const ws_tgax_tap_t *ray) {
    const double amplitude = sqrt(ray->power);
    for (size_t rx = 0; rx < channel->rx_antennas; rx++)
        for (size_t tx = 0; tx < channel->tx_antennas; tx++) {
            const ws_complex_t a = ray->rx.lags[rx], b = ray->tx.lags[tx];
            channel->line_of_sight[rx * channel->tx_antennas + tx] =
                (ws_factor_t){(float)(amplitude * (a.re * b.re - a.im * b.im)),
                              (float)(amplitude * (a.re * b.im + a.im * b.re))};
        }
}

ws_tgax_channel_t *ws_tgax_channel_new(const ws_tgax_link_t *link, const double *offsets_hz,
                                       size_t pair_count) {
    ws_tgax_profile_t *profile = ws_tgax_profile_new(link);
    const size_t tap_count = profile->tap_count;
    ws_tgax_channel_t *channel = ws_alloc(1, sizeof *channel);
    *channel =
        (ws_tgax_channel_t){.tx_antennas = link->tx_antennas,
                            .rx_antennas = link->rx_antennas,
                            .tap_count = tap_count,
                            .rx_factors = ws_alloc(tap_count, sizeof(ws_triangular_t)),
                            .tx_factors = ws_alloc(tap_count, sizeof(ws_triangular_t)),
                            .phasors = ws_alloc(pair_count * tap_count, sizeof(ws_factor_t)),
                            .taps = ws_alloc(link->rx_antennas * link->tx_antennas * tap_count,
                                             sizeof(ws_complex_row_t))};
    for (size_t i = 0; i < tap_count; i++) {
        const ws_tgax_tap_t *tap = &profile->taps[i];
        channel->rx_factors[i] = cholesky(&tap->rx, sqrt(tap->power));
        channel->tx_factors[i] = cholesky(&tap->tx, 1);
        for (size_t pair = 0; pair < pair_count; pair++) {
            const double half_turns = -2e-9 * offsets_hz[pair] * tap->delay_ns;
            channel->phasors[pair * tap_count + i] =
                (ws_factor_t){(float)ws_cos_pi(half_turns), (float)ws_sin_pi(half_turns)};
        }
    }
    set_line_of_sight(channel, &profile->line_of_sight);
    ws_tgax_profile_destroy(profile);
    return channel;
}

void ws_tgax_channel_destroy(ws_tgax_channel_t *channel) {
    if (!channel)
        return;
    free(channel->rx_factors);
    free(channel->tx_factors);
    free(channel->phasors);
    free(channel->taps);
    free(channel);
}

void ws_tgax_channel_draw(ws_tgax_channel_t *channel, ws_stream_t *stream) {
    const ws_tgax_kernels_t *kernels = ws_tgax_kernels();
    const size_t tx_stride = channel->tap_count, rx_stride = channel->tx_antennas * tx_stride;
    const size_t entries = channel->rx_antennas * channel->tx_antennas;
    // Model A has one tap, whose deep fades must be as likely as Rayleigh's.
    for (size_t i = 0; i < entries * channel->tap_count; i++)
        ws_stream_complex_gaussian(stream, (float)M_SQRT1_2, channel->taps[i].re,
                                   channel->taps[i].im, 1);
    for (size_t tap = 0; tap < channel->tap_count; tap++) {
        for (size_t rx = 0; rx < channel->rx_antennas; rx++)
            kernels->colour(&channel->tx_factors[tap], channel->tx_antennas, tx_stride,
                            channel->taps + rx * rx_stride + tap);
        for (size_t tx = 0; tx < channel->tx_antennas; tx++)
            kernels->colour(&channel->rx_factors[tap], channel->rx_antennas, rx_stride,
                            channel->taps + tx * tx_stride + tap);
    }
    for (size_t entry = 0; entry < entries; entry++)
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            channel->taps[entry * tx_stride].re[frame] += channel->line_of_sight[entry].re;
            channel->taps[entry * tx_stride].im[frame] += channel->line_of_sight[entry].im;
        }
}

void ws_tgax_channel_respond(const ws_tgax_channel_t *channel, size_t pair,
                             ws_complex_row_t *responses) {
    const size_t entries = channel->rx_antennas * channel->tx_antennas;
    ws_tgax_kernels()->respond(channel->taps, channel->phasors + pair * channel->tap_count,
                               channel->tap_count, entries, responses, responses + entries);
}
