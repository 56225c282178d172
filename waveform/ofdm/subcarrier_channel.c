// The channel is computed at a few times of a slot, the Chebyshev nodes, and a polynomial through
// those gives the symbols. The precoder is applied to the taps, where it costs least.
#include "waveform/ofdm/subcarrier_channel.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/mimo/plane_algebra.h"

#include <math.h>
#include <stdlib.h>

// The most by which the polynomial may miss a path of amplitude 1 at the largest Doppler shift.
static const double INTERPOLATION_ERROR = 2e-3;

struct ws_subcarrier_channel {
    ws_subcarrier_config_t config;
    size_t taps;
    double node_symbols[WS_SLOT_SYMBOLS];
    ws_planes_t phasors;         // each tap's response along the subcarriers
    ws_planes_t gains, precoded; // one plane each, which holds all taps of all pairs of antennas
    ws_planes_t matrix;
    ws_response_t response;
};

static size_t count_nodes(const ws_subcarrier_config_t *config) {
    const double half_span_s = ws_symbol_middle_s(config->spacing_hz, 6);
    const double radians =
        2 * WS_PI * (config->doppler_hz + fabs(config->frequency_offset_hz)) * half_span_s;
    size_t nodes = 1;
    for (double error = radians; error > INTERPOLATION_ERROR && nodes < WS_SLOT_SYMBOLS;)
        error *= radians / 2 / (double)++nodes;
    return nodes;
}

static void place_nodes(ws_subcarrier_channel_t *channel) {
    const size_t count = channel->response.term_count = count_nodes(&channel->config);
    const double half = (WS_SLOT_SYMBOLS - 1) / 2.0;
    double *nodes = channel->node_symbols;
    for (size_t i = 0; i < count; i++)
        nodes[i] = count == WS_SLOT_SYMBOLS
                       ? (double)i
                       : half - half * ws_cos_pi(((double)i + 0.5) / (double)count);
    for (size_t symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++)
        for (size_t i = 0; i < count; i++) {
            double weight = 1;
            for (size_t j = 0; j < count; j++)
                weight *= j == i ? 1 : ((double)symbol - nodes[j]) / (nodes[i] - nodes[j]);
            channel->response.weights[symbol][i] = (float)weight;
        }
}

static void fill_phasors(ws_subcarrier_channel_t *channel, size_t tap) {
    const ws_subcarrier_config_t *config = &channel->config;
    const double delay_s = ws_fading_delay_s(config->fading, tap) + config->delay_s;
    const double amplitude = sqrt(ws_from_db(config->gain_db));
    const double step_re = ws_cos_pi(2 * config->spacing_hz * delay_s);
    const double step_im = -ws_sin_pi(2 * config->spacing_hz * delay_s);
    double re = amplitude * ws_cos_pi(2 * config->first_hz * delay_s);
    double im = -amplitude * ws_sin_pi(2 * config->first_hz * delay_s);
    for (size_t k = 0; k < config->subcarriers; k++) {
        ws_planes_set(channel->phasors, tap, k, (ws_complex_t){(float)re, (float)im});
        const double next_re = re * step_re - im * step_im;
        im = re * step_im + im * step_re;
        re = next_re;
    }
}

ws_subcarrier_channel_t *ws_subcarrier_channel_new(const ws_subcarrier_config_t *config) {
    ws_subcarrier_channel_t *channel = ws_alloc(1, sizeof *channel);
    const size_t taps = channel->taps = ws_fading_taps(config->fading);
    const size_t entries = config->rx_antennas * WS_MIN(config->tx_antennas, WS_MAX_LAYERS);
    channel->config = *config;
    place_nodes(channel);
    channel->phasors = ws_planes_new(taps, config->subcarriers);
    channel->gains = ws_planes_new(1, config->tx_antennas * config->rx_antennas * taps);
    channel->precoded = ws_planes_new(1, entries * taps);
    channel->matrix = ws_planes_new(entries, config->subcarriers);
    channel->response.terms =
        ws_planes_new(channel->response.term_count * entries, config->subcarriers);
    channel->gains.stride = channel->precoded.stride = config->rx_antennas * taps;
    for (size_t tap = 0; tap < taps; tap++)
        fill_phasors(channel, tap);
    return channel;
}

void ws_subcarrier_channel_destroy(ws_subcarrier_channel_t *channel) {
    if (!channel)
        return;
    ws_planes_free(channel->phasors);
    ws_planes_free(channel->gains);
    ws_planes_free(channel->precoded);
    ws_planes_free(channel->matrix);
    ws_planes_free(channel->response.terms);
    free(channel);
}

static void find_gains(ws_subcarrier_channel_t *channel, double time_s) {
    const ws_subcarrier_config_t *config = &channel->config;
    ws_fading_gains(config->fading, time_s, channel->gains.re, channel->gains.im);
    if (config->frequency_offset_hz != 0)
        ws_plane_kernels()->scale(channel->gains, 1, config->tx_antennas * channel->gains.stride,
                                  ws_complex_of_turns(config->frequency_offset_hz * time_s));
}

// Writes a matrix with so many columns, on the subcarriers from `first` to before `end`.
static void sum_taps(const ws_subcarrier_channel_t *channel, ws_planes_t gains, size_t columns,
                     size_t first, size_t end, ws_planes_t matrix) {
    const ws_weights_t weights = {.re = gains.re,
                                  .im = gains.im,
                                  .sums = columns * channel->config.rx_antennas,
                                  .terms = channel->taps,
                                  .sum_stride = channel->taps,
                                  .term_stride = 1};
    ws_plane_kernels()->combine(&weights, ws_planes_after(channel->phasors, first), end - first,
                                ws_planes_after(matrix, first));
}

void ws_subcarrier_channel_at(ws_subcarrier_channel_t *channel, double time_s, ws_planes_t matrix) {
    find_gains(channel, time_s);
    sum_taps(channel, channel->gains, channel->config.tx_antennas, 0, channel->config.subcarriers,
             matrix);
}

const ws_response_t *ws_subcarrier_channel_slot(ws_subcarrier_channel_t *channel, double start_s,
                                                const ws_precoding_t *precoding) {
    const ws_subcarrier_config_t *config = &channel->config;
    const size_t layers = precoding->layers;
    ws_response_t *response = &channel->response;
    response->shape = (ws_plane_shape_t){config->rx_antennas, layers, config->subcarriers};
    for (size_t node = 0; node < response->term_count; node++) {
        find_gains(channel,
                   start_s + ws_symbol_middle_s(config->spacing_hz, channel->node_symbols[node]));
        for (size_t bundle = 0; bundle < precoding->bundles->count; bundle++) {
            const ws_planes_t precoder = ws_planes_from(precoding->weights, bundle * layers);
            const ws_weights_t weights = {precoder.re,         precoder.im,     layers,
                                          config->tx_antennas, precoder.stride, 1};
            ws_plane_kernels()->combine(&weights, channel->gains, channel->gains.stride,
                                        channel->precoded);
            sum_taps(channel, channel->precoded, layers, precoding->bundles->starts[bundle],
                     precoding->bundles->starts[bundle + 1],
                     ws_planes_from(response->terms, node * layers * config->rx_antennas));
        }
    }
    return response;
}

void ws_subcarrier_channel_send(ws_subcarrier_channel_t *channel, ws_planes_t sent,
                                ws_symbol_span_t symbols, bool adds, ws_planes_t received) {
    const ws_plane_shape_t shape = channel->response.shape;
    for (size_t symbol = symbols.first; symbol < symbols.end; symbol++) {
        ws_response_of_symbol(&channel->response, symbol, channel->matrix);
        ws_plane_kernels()->multiply(channel->matrix, shape,
                                     ws_planes_from(sent, symbol * shape.columns), adds,
                                     ws_planes_from(received, symbol * shape.rows));
    }
}
