#include "waveform/ofdm/time_domain/delay_line.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/ofdm/time_domain/sample_kernels.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SINC_SAMPLES = 24, START = 0, MIDDLE, END, TIMES };

// Kaiser's window for an error of -55 dB, and its length times the transition's width.
static const double KAISER_BETA = 5.1, KAISER_LENGTH = 3.3;

typedef struct {
    ptrdiff_t first_lag;
    size_t first, count; // among the filter's lags
    float weights[MAX_SINC_SAMPLES];
} path_t;

struct ws_delay_line {
    ws_delay_line_config_t config;
    size_t path_count, lag_count;
    path_t paths[WS_MAX_FADING_TAPS];
    ptrdiff_t lags[WS_MAX_FADING_TAPS * MAX_SINC_SAMPLES]; // only those that a path uses
    ws_planes_t gains;                                     // a plane for each of TIMES
    ws_filter_tap_t *taps;
};

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k < 20; k++)
        sum += term *= x * x / (4.0 * k * k);
    return sum;
}

static double path_lag(const ws_delay_line_config_t *config, size_t path) {
    return (ws_fading_delay_s(config->fading, path) + config->delay_s) * config->sample_hz;
}

static path_t path_at(double lag, double occupancy) {
    const double half =
        fmin(ceil(KAISER_LENGTH / (1 - occupancy) / 2 + 0.5), MAX_SINC_SAMPLES / 2.0);
    const bool is_whole = fabs(lag - round(lag)) < 1e-6;
    const ptrdiff_t first = (ptrdiff_t)(is_whole ? round(lag) : floor(lag) + 1 - half);
    path_t path = {.first_lag = first, .count = is_whole ? 1 : 2 * (size_t)half};
    for (size_t i = 0; i < path.count; i++) {
        const double x = (double)first + (double)i - lag;
        const double window = bessel_i0(KAISER_BETA * sqrt(1 - x * x / (half * half)));
        path.weights[i] =
            is_whole ? 1 : (float)(ws_sin_pi(x) / (WS_PI * x) * window / bessel_i0(KAISER_BETA));
    }
    return path;
}

// Lists the lags that any path uses, in rising order. A path's lags are then neighbours there.
static void list_lags(ws_delay_line_t *line) {
    const ptrdiff_t first = line->paths[0].first_lag - MAX_SINC_SAMPLES;
    const ptrdiff_t last = line->paths[line->path_count - 1].first_lag + MAX_SINC_SAMPLES;
    for (ptrdiff_t lag = first; lag <= last; lag++) {
        bool is_used = false;
        for (path_t *path = line->paths; path < line->paths + line->path_count; path++) {
            is_used |= lag >= path->first_lag && lag < path->first_lag + (ptrdiff_t)path->count;
            if (lag == path->first_lag)
                path->first = line->lag_count;
        }
        if (is_used)
            line->lags[line->lag_count++] = lag;
    }
}

ws_delay_line_t *ws_delay_line_new(const ws_delay_line_config_t *config) {
    ws_delay_line_t *line = ws_alloc(1, sizeof *line);
    line->config = *config;
    line->path_count = ws_fading_taps(config->fading);
    for (size_t i = 0; i < line->path_count; i++)
        line->paths[i] = path_at(path_lag(config, i), config->occupancy);
    list_lags(line);
    line->gains =
        ws_planes_new(TIMES, config->tx_antennas * config->rx_antennas * line->path_count);
    line->taps = ws_alloc(config->tx_antennas * line->lag_count, sizeof *line->taps);
    return line;
}

void ws_delay_line_destroy(ws_delay_line_t *line) {
    if (!line)
        return;
    ws_planes_free(line->gains);
    free(line->taps);
    free(line);
}

ws_lags_t ws_delay_line_lags(const ws_delay_line_t *line) {
    return (ws_lags_t){path_lag(&line->config, line->path_count - 1) - path_lag(&line->config, 0),
                       line->lags[0], line->lags[line->lag_count - 1]};
}

void ws_delay_line_seek(ws_delay_line_t *line, double middle_s, size_t length) {
    const double half_s = (double)length / line->config.sample_hz / 2;
    for (size_t time = START; time < TIMES; time++) {
        const ws_planes_t gains = ws_planes_from(line->gains, time);
        ws_fading_gains(line->config.fading, middle_s + ((double)time - MIDDLE) * half_s, gains.re,
                        gains.im);
    }
}

void ws_delay_line_run(ws_delay_line_t *line, ws_planes_t sent, size_t rx_antenna, size_t length,
                       ws_planes_t received) {
    const ws_delay_line_config_t *config = &line->config;
    for (size_t antenna = 0; antenna < config->tx_antennas; antenna++) {
        ws_filter_tap_t *taps = line->taps + antenna * line->lag_count;
        for (size_t i = 0; i < line->lag_count; i++)
            taps[i] =
                (ws_filter_tap_t){.offset = (ptrdiff_t)(antenna * sent.stride) - line->lags[i]};
        size_t at = (antenna * config->rx_antennas + rx_antenna) * line->path_count;
        for (const path_t *path = line->paths; path < line->paths + line->path_count;
             path++, at++) {
            const ws_complex_t middle = ws_planes_get(line->gains, MIDDLE, at);
            const ws_complex_t slope =
                ws_complex_add(ws_planes_get(line->gains, END, at),
                               ws_complex_scale(ws_planes_get(line->gains, START, at), -1));
            for (size_t i = 0; i < path->count; i++) {
                ws_filter_tap_t *tap = &taps[path->first + i];
                tap->middle =
                    ws_complex_add(tap->middle, ws_complex_scale(middle, path->weights[i]));
                tap->slope = ws_complex_add(tap->slope, ws_complex_scale(slope, path->weights[i]));
            }
        }
    }
    ws_sample_kernels()->filter(line->taps, config->tx_antennas * line->lag_count, sent, length,
                                received);
}
