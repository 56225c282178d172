// Tones with Gaussian amplitudes add up to an exactly Gaussian gain. The direction of a tone that
// is picked at random is uniform, so the correlation over the realisations is exactly J0.
#include "waveform/channel/fading/tapped.h"

#include "common/exact_math.h"
#include "waveform/channel/fading/correlation.h"
#include "waveform/channel/fading/static_matrix.h"

#include <math.h>

enum { MAX_PAIRS = WS_MAX_FADING_ANTENNAS * WS_MAX_FADING_ANTENNAS };

_Static_assert(sizeof(ws_path_gains_t) == WS_ROW * sizeof(float), "a stream's row fills a tone");

static const float LOS_SHIFT = 0.7F; // TR 38.901 clause 7.7.2

struct ws_tapped {
    size_t paths, tx_antennas, rx_antennas;
    ws_path_reals_t sigmas[WS_MAX_FADING_PATHS / WS_PATH_LANES]; // of a tone's real part
    double los_amplitudes[WS_MAX_FADING_PATHS];                  // 0 for a scattered path
    float los_re[MAX_PAIRS], los_im[MAX_PAIRS];
    ws_correlation_root_t tx_root, rx_root;
};

ws_tapped_t *ws_tapped_new(const ws_fading_config_t *config, const ws_delay_profile_t *profile,
                           const ws_path_order_t *order) {
    ws_tapped_t *tapped = ws_alloc(1, sizeof *tapped);
    tapped->paths = profile->count;
    tapped->tx_antennas = config->tx_antennas;
    tapped->rx_antennas = config->rx_antennas;
    double total_power = 0;
    for (size_t i = 0; i < profile->count; i++)
        total_power += ws_from_db(profile->paths[i].power_db);
    for (size_t i = 0; i < profile->count; i++) {
        const ws_fading_path_t *path = &profile->paths[order->path[i]];
        const double power = ws_from_db(path->power_db) / total_power;
        if (path->is_los)
            tapped->los_amplitudes[i] = sqrt(power);
        else
            tapped->sigmas[i / WS_PATH_LANES].lanes[i % WS_PATH_LANES] =
                (float)sqrt(power / (2 * WS_MAX_TONES));
    }
    ws_static_matrix(config->tx_antennas, config->rx_antennas, tapped->los_re, tapped->los_im);
    ws_correlation_roots(config, &tapped->tx_root, &tapped->rx_root);
    return tapped;
}

static void draw_scattered(const ws_tapped_t *tapped, const ws_path_reals_t *sigmas,
                           ws_stream_t *stream, ws_tone_group_t *group) {
    const ws_tone_kernels_t *kernels = ws_tone_kernels();
    uint32_t words[WS_MAX_TONES * WS_PATH_LANES];
    ws_stream_words(stream, words, WS_COUNT_OF(words));
    kernels->spread_shifts(group, words);
    ws_stream_gaussian(stream, 1, (float *)group->amplitudes, group->pairs * WS_MAX_TONES);
    const size_t per_tx = tapped->rx_antennas * WS_MAX_TONES;
    if (!tapped->tx_root.is_identity)
        kernels->mix(tapped->tx_root.entries, tapped->tx_antennas, group->amplitudes, per_tx);
    for (size_t t = 0; !tapped->rx_root.is_identity && t < tapped->tx_antennas; t++)
        kernels->mix(tapped->rx_root.entries, tapped->rx_antennas, group->amplitudes + t * per_tx,
                     WS_MAX_TONES);
    kernels->scale(group, sigmas);
}

// A line of sight is the first tone of its lane. Its sigma of 0 has silenced the others.
static void draw_los(const ws_tapped_t *tapped, size_t path, ws_stream_t *stream,
                     ws_tone_group_t *group) {
    uint32_t word = 0;
    ws_stream_words(stream, &word, 1);
    const double re = tapped->los_amplitudes[path] * ws_cos_pi(word * 0x1p-31);
    const double im = tapped->los_amplitudes[path] * ws_sin_pi(word * 0x1p-31);
    const size_t lane = path % WS_PATH_LANES;
    group->shifts[0].lanes[lane] = LOS_SHIFT;
    for (size_t pair = 0; pair < group->pairs; pair++) {
        ws_path_gains_t *tone = &group->amplitudes[pair * WS_MAX_TONES];
        tone->re[lane] = (float)(re * tapped->los_re[pair] - im * tapped->los_im[pair]);
        tone->im[lane] = (float)(re * tapped->los_im[pair] + im * tapped->los_re[pair]);
    }
}

void ws_tapped_draw(const ws_tapped_t *tapped, ws_stream_t *stream, ws_tone_group_t *groups) {
    for (size_t i = 0; i * WS_PATH_LANES < tapped->paths; i++)
        draw_scattered(tapped, &tapped->sigmas[i], stream, &groups[i]);
    for (size_t path = 0; path < tapped->paths; path++)
        if (tapped->los_amplitudes[path] > 0)
            draw_los(tapped, path, stream, &groups[path / WS_PATH_LANES]);
}
