#include "waveform/models/cell/propagation/fading.h"

#include "common/memory.h"
#include "waveform/channel/tdl.h"
#include "waveform/models/cell/radio/prb_kernels.h"
#include "waveform/models/cell/random/draws.h"

#include <stdlib.h>

enum {
    CYCLES = WS_FADING_ROWS / WS_FADING_ROWS_PER_WAVELENGTH, // of the largest Doppler shift
    SHIFTS = 2 * CYCLES + 1,
    DIRECT_SHIFT = CYCLES + (7 * CYCLES + 5) / 10, // at 0.7 of the largest
    SPARE_COLUMNS = 16, // which no link reads, but which count in the mean gain
};

static const ws_tdl_profile_t *profile_of(ws_fading_kind_t kind) {
    static const ws_tdl_profile_t LOS_ALONE = {.has_los = true, .tap_count = 1};
    if (kind == WS_NO_FADING)
        return &LOS_ALONE;
    return ws_tdl_profile(kind == WS_LOS_FADING ? WS_TDL_D : WS_TDL_A);
}

typedef struct {
    float real[WS_TDL_MAX_TAPS], imaginary[WS_TDL_MAX_TAPS];
} taps_t;

typedef struct {
    size_t tap_count, columns;
    taps_t spectrum[SHIFTS];
    float cosines[WS_FADING_ROWS];
    float *delays; // for each tap and column: the cosine and sine of its delay's phase
} channel_t;

// Samples Jakes's Doppler spectrum at frequencies that have whole cycles in the table, so that the
// table's end joins its start. Only the phases are random, which makes each tap's autocorrelation
// over the table exact.
static void draw_spectrum(channel_t *channel, ws_fading_kind_t kind) {
    const ws_tdl_profile_t *profile = profile_of(kind);
    double shares[SHIFTS] = {0};
    for (size_t i = 0; i < WS_FADING_ROWS; i++)
        shares[(size_t)(CYCLES * (1 + channel->cosines[i]) + 0.5)] += 1.0 / WS_FADING_ROWS;
    for (uint32_t tap = 0; tap < channel->tap_count; tap++) {
        const double power = ws_from_db(profile->taps[tap].power_db);
        const bool is_direct = profile->has_los && tap == 0;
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
        for (size_t tap = 0; tap < WS_TDL_MAX_TAPS; tap++) {
            taps.real[tap] += part->real[tap] * cosine - part->imaginary[tap] * sine;
            taps.imaginary[tap] += part->real[tap] * sine + part->imaginary[tap] * cosine;
        }
    }
    return taps;
}

// Writes the power gain at each column to `powers`, which must start as zeros. `scratch` is as
// long.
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

ws_fading_table_t *ws_fading_table_new(ws_fading_kind_t kind, double delay_spread_s, double prb_hz,
                                       size_t prbs) {
    const size_t columns = prbs + WS_FADING_SHIFTS + SPARE_COLUMNS,
                 cells = WS_FADING_ROWS * columns;
    const ws_tdl_profile_t *profile = profile_of(kind);
    channel_t *channel = ws_alloc(1, sizeof *channel);
    channel->tap_count = profile->tap_count;
    channel->columns = columns;
    channel->delays = ws_alloc(2 * channel->tap_count * columns, sizeof(float));
    for (size_t row = 0; row < WS_FADING_ROWS; row++)
        channel->cosines[row] = (float)ws_cos_pi(2.0 * (double)row / WS_FADING_ROWS);
    for (size_t tap = 0; tap < channel->tap_count; tap++)
        for (size_t i = 0; i < columns; i++) {
            const double phase_pi =
                -2 * profile->taps[tap].normalised_delay * delay_spread_s * prb_hz * (double)i;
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
    ws_fading_table_t *fading =
        ws_alloc(1, sizeof *fading + (cells + WS_PRB_PADDING) * sizeof *fading->gains);
    fading->columns = columns;
    const float scale = (float)((double)cells / total);
    for (size_t i = 0; i < cells; i++)
        fading->gains[i] = ws_gain_encode(powers[i] * scale);
    free(powers);
    free(channel->delays);
    free(channel);
    return fading;
}
