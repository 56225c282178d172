#include "waveform/models/cell/propagation/fading.h"

#include "common/memory.h"
#include "waveform/models/cell/random/draws.h"

#include <stdlib.h>

enum {
    MAX_TAPS = 24,
    CYCLES = WS_FADING_ROWS / WS_FADING_ROWS_PER_WAVELENGTH, // of the largest Doppler shift
    SHIFTS = 2 * CYCLES + 1,
    DIRECT_SHIFT = CYCLES + (7 * CYCLES + 5) / 10, // at 0.7 of the largest
};

// Tables 7.7.2-1 and 7.7.2-4. The first tap of TDL-D is the direct path.
static const struct {
    size_t count;
    struct {
        double delay, power_db;
    } taps[MAX_TAPS];
} PROFILES[] = {
    [WS_TDL_A] = {23, {{0, -13.4},      {0.3819, 0},     {0.4025, -2.2},  {0.5868, -4},
                       {0.461, -6},     {0.5375, -8.2},  {0.6708, -9.9},  {0.575, -10.5},
                       {0.7618, -7.5},  {1.5375, -15.9}, {1.8978, -6.6},  {2.2242, -16.7},
                       {2.1718, -12.4}, {2.4942, -15.2}, {2.5119, -10.8}, {3.0582, -11.3},
                       {4.081, -12.7},  {4.4579, -16.2}, {4.5695, -18.3}, {4.7966, -18.9},
                       {5.0066, -16.6}, {5.3043, -19.9}, {9.6586, -29.7}}},
    [WS_TDL_D] = {14,
                  {{0, -0.2},
                   {0, -13.5},
                   {0.035, -18.8},
                   {0.612, -21},
                   {1.363, -22.8},
                   {1.405, -17.9},
                   {1.804, -20.1},
                   {2.596, -21.9},
                   {1.775, -22.9},
                   {4.042, -27.8},
                   {7.937, -23.6},
                   {9.424, -24.8},
                   {9.708, -30},
                   {12.525, -27.7}}},
    [WS_NO_FADING] = {1, {{0, 0}}}};

typedef struct {
    float real[MAX_TAPS], imaginary[MAX_TAPS];
} taps_t;

typedef struct {
    size_t tap_count, columns;
    taps_t spectrum[SHIFTS];
    float cosines[WS_FADING_ROWS];
    float *delays; // for each tap, the real and the imaginary parts of its turn at each column
} channel_t;

// Jakes's spectrum at whole cycles in the table, so that its end joins its start. Only the phases
// are random, which makes each tap's correlation over the table exact.
static void draw_spectrum(channel_t *channel, ws_fading_kind_t kind) {
    double shares[SHIFTS] = {0};
    for (size_t i = 0; i < WS_FADING_ROWS; i++)
        shares[(size_t)(CYCLES * (1 + channel->cosines[i]) + 0.5)] += 1.0 / WS_FADING_ROWS;
    for (uint32_t tap = 0; tap < channel->tap_count; tap++) {
        const double power = ws_from_db(PROFILES[kind].taps[tap].power_db);
        const bool is_direct = kind != WS_TDL_A && tap == 0;
        for (uint32_t shift = 0; shift < SHIFTS; shift++) {
            const double size = sqrt(power * (is_direct ? shift == DIRECT_SHIFT : shares[shift]));
            const double phase_pi =
                2 * ws_uniform(ws_draw((ws_draw_key_t){{kind}}, WS_DRAW_FADING, tap, shift).v[0]);
            channel->spectrum[shift].real[tap] = (float)(size * ws_cos_pi(phase_pi));
            channel->spectrum[shift].imaginary[tap] = (float)(size * ws_sin_pi(phase_pi));
        }
    }
}

static taps_t taps_at(const channel_t *channel, size_t row) {
    taps_t taps = {{0}, {0}};
    for (size_t shift = 0; shift < SHIFTS; shift++) {
        const size_t turn = (shift + WS_FADING_ROWS - CYCLES) * row;
        const float cosine = channel->cosines[turn % WS_FADING_ROWS];
        const float sine = channel->cosines[(turn + 3 * WS_FADING_ROWS / 4) % WS_FADING_ROWS];
        const taps_t *part = &channel->spectrum[shift];
        for (size_t tap = 0; tap < MAX_TAPS; tap++) {
            taps.real[tap] += part->real[tap] * cosine - part->imaginary[tap] * sine;
            taps.imaginary[tap] += part->real[tap] * sine + part->imaginary[tap] * cosine;
        }
    }
    return taps;
}

// `powers` starts as zeros, and `scratch` is as long.
static void frequency_response(const channel_t *channel, const taps_t *taps, float *restrict powers,
                               float *restrict scratch) {
    memset(scratch, 0, channel->columns * sizeof *scratch);
    for (size_t tap = 0; tap < channel->tap_count; tap++) {
        const float *cosines = channel->delays + 2 * tap * channel->columns;
        const float *sines = cosines + channel->columns;
        const float real = taps->real[tap], imaginary = taps->imaginary[tap];
        for (size_t i = 0; i < channel->columns; i++) {
            powers[i] += real * cosines[i] - imaginary * sines[i];
            scratch[i] += real * sines[i] + imaginary * cosines[i];
        }
    }
    for (size_t i = 0; i < channel->columns; i++)
        powers[i] = powers[i] * powers[i] + scratch[i] * scratch[i];
}

ws_fading_t *ws_fading_new(ws_fading_kind_t kind, double delay_spread_s, double prb_hz,
                           size_t prbs) {
    const size_t columns = prbs + WS_FADING_SHIFTS + WS_PRB_PADDING,
                 cells = WS_FADING_ROWS * columns;
    channel_t *channel = ws_alloc(1, sizeof *channel);
    channel->tap_count = PROFILES[kind].count;
    channel->columns = columns;
    channel->delays = ws_alloc(2 * channel->tap_count * columns, sizeof(float));
    for (size_t row = 0; row < WS_FADING_ROWS; row++)
        channel->cosines[row] = (float)ws_cos_pi(2.0 * (double)row / WS_FADING_ROWS);
    for (size_t tap = 0; tap < channel->tap_count; tap++)
        for (size_t i = 0; i < columns; i++) {
            const double phase_pi =
                -2 * PROFILES[kind].taps[tap].delay * delay_spread_s * prb_hz * (double)i;
            channel->delays[2 * tap * columns + i] = (float)ws_cos_pi(phase_pi);
            channel->delays[(2 * tap + 1) * columns + i] = (float)ws_sin_pi(phase_pi);
        }
    draw_spectrum(channel, kind);

    float *powers = ws_alloc(cells + columns, sizeof *powers);
    for (size_t row = 0; row < WS_FADING_ROWS; row++) {
        const taps_t taps = taps_at(channel, row);
        frequency_response(channel, &taps, powers + row * columns, powers + cells);
    }
    double total = 0;
    for (size_t i = 0; i < cells; i++)
        total += powers[i];
    ws_fading_t *fading = ws_alloc(1, sizeof *fading + cells * sizeof *fading->gains);
    fading->columns = columns;
    const float scale = (float)((double)cells / total);
    for (size_t i = 0; i < cells; i++)
        fading->gains[i] = ws_power_encode(powers[i] * scale + 1e-9F); // never quite 0
    free(powers);
    free(channel->delays);
    free(channel);
    return fading;
}
