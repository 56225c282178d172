// Checks a configuration, holds its realisation, and adds the paths' gains up to those of the taps.
#include "waveform/channel/fading.h"

#include "waveform/channel/fading/clustered.h"
#include "waveform/channel/fading/correlation.h"
#include "waveform/channel/fading/panels.h"
#include "waveform/channel/fading/static_matrix.h"
#include "waveform/channel/fading/tapped.h"

#include <stdlib.h>
#include <string.h>

const char *const ws_fading_model_names[] = {
    "awgn",  "tdla30", "tdlb100", "tdlc300", "tdld30", "tdl-a", "tdl-b", "tdl-c", "tdl-d",
    "tdl-e", "cdl-a",  "cdl-b",   "cdl-c",   "cdl-d",  "cdl-e", "own",   NULL};

static const double MOST_DOPPLER_HZ = 100000;

struct ws_fading {
    double doppler_hz, delays_s[WS_MAX_FADING_TAPS];
    size_t pairs, paths, group_count;
    ws_path_order_t order;
    ws_tapped_t *tapped; // AWGN has neither of these, and no group
    ws_clustered_t *clustered;
    ws_tone_group_t groups[WS_MAX_FADING_PATHS / WS_PATH_LANES];
    size_t stride;
    float *path_re, *path_im; // [pair * stride + path]
};

static bool check_antennas(const char *key, size_t count, ws_error_t *error) {
    return (count >= 1 && count <= WS_MAX_FADING_ANTENNAS) ||
           ws_fail_key(error, key, "%s must be from 1 to %d", key, WS_MAX_FADING_ANTENNAS);
}

static bool check(const ws_fading_config_t *config, ws_delay_profile_t *profile,
                  ws_error_t *error) {
    if ((unsigned)config->model > WS_FADING_OWN)
        return ws_fail_key(error, "channel", "there is no channel number %d", (int)config->model);
    if (!check_antennas("tx_antennas", config->tx_antennas, error) ||
        !check_antennas("rx_antennas", config->rx_antennas, error) ||
        !ws_delay_profile_of(config, profile, error))
        return false;
    if (config->model == WS_FADING_AWGN)
        return true;
    if (!(config->doppler_hz >= 0 && config->doppler_hz <= MOST_DOPPLER_HZ))
        return ws_fail_key(error, "doppler_hz", "doppler_hz must be from 0 to %g", MOST_DOPPLER_HZ);
    return ws_fading_is_cdl(config->model) ? ws_panels_check(config, error)
                                           : ws_correlation_check(config, error);
}

bool ws_fading_check(const ws_fading_config_t *config, double *longest_delay_s, ws_error_t *error) {
    ws_delay_profile_t profile;
    if (!check(config, &profile, error))
        return false;
    double longest_ns = 0;
    for (size_t i = 0; i < profile.count; i++)
        longest_ns = WS_MAX(longest_ns, profile.paths[i].delay_ns);
    *longest_delay_s = longest_ns / 1e9;
    return true;
}

static void add_groups(ws_fading_t *fading, size_t tones) {
    for (size_t first = 0; first < fading->paths; first += WS_PATH_LANES) {
        ws_tone_group_t *group = &fading->groups[fading->group_count++];
        group->paths = WS_MIN(fading->paths - first, (size_t)WS_PATH_LANES);
        group->tones = tones;
        group->pairs = fading->pairs;
        group->amplitudes = ws_alloc(fading->pairs * tones, sizeof *group->amplitudes);
    }
}

ws_fading_t *ws_fading_new(const ws_fading_config_t *config, ws_error_t *error) {
    ws_delay_profile_t profile;
    if (!check(config, &profile, error))
        return NULL;
    ws_fading_t *fading = ws_alloc(1, sizeof *fading);
    fading->doppler_hz = config->doppler_hz;
    fading->pairs = config->tx_antennas * config->rx_antennas;
    fading->paths = profile.count;
    fading->order = ws_path_order_of(&profile);
    for (size_t tap = 0; tap < fading->order.taps; tap++)
        fading->delays_s[tap] = profile.paths[fading->order.path[tap]].delay_ns / 1e9;
    const bool is_static = config->model == WS_FADING_AWGN;
    fading->stride = is_static ? 1 : WS_DIVIDE_UP(profile.count, WS_PATH_LANES) * WS_PATH_LANES;
    fading->path_re = ws_alloc(fading->pairs * fading->stride, sizeof(float));
    fading->path_im = ws_alloc(fading->pairs * fading->stride, sizeof(float));
    if (is_static) {
        ws_static_matrix(config->tx_antennas, config->rx_antennas, fading->path_re,
                         fading->path_im);
    } else if (ws_fading_is_cdl(config->model)) {
        fading->clustered = ws_clustered_new(config, &fading->order);
        add_groups(fading, WS_CDL_RAYS);
    } else {
        fading->tapped = ws_tapped_new(config, &profile, &fading->order);
        add_groups(fading, WS_MAX_TONES);
    }
    return fading;
}

void ws_fading_destroy(ws_fading_t *fading) {
    if (!fading)
        return;
    for (size_t i = 0; i < fading->group_count; i++)
        free(fading->groups[i].amplitudes);
    free(fading->tapped);
    free(fading->clustered);
    free(fading->path_re);
    free(fading->path_im);
    free(fading);
}

size_t ws_fading_taps(const ws_fading_t *fading) {
    return fading->order.taps;
}

double ws_fading_delay_s(const ws_fading_t *fading, size_t tap) {
    return fading->delays_s[tap];
}

void ws_fading_draw(ws_fading_t *fading, ws_stream_t *stream) {
    if (fading->tapped)
        ws_tapped_draw(fading->tapped, stream, fading->groups);
    if (fading->clustered)
        ws_clustered_draw(fading->clustered, stream, fading->groups);
}

static void merge_paths(const ws_fading_t *fading, const float *paths, float *taps) {
    const ws_path_order_t *order = &fading->order;
    for (size_t pair = 0; pair < fading->pairs; pair++) {
        memcpy(taps, paths, order->taps * sizeof *taps);
        for (size_t i = order->taps; i < fading->paths; i++)
            taps[order->tap[i]] += paths[i];
        paths += fading->stride;
        taps += order->taps;
    }
}

void ws_fading_gains(ws_fading_t *fading, double time_s, float *re, float *im) {
    for (size_t i = 0; i < fading->group_count; i++)
        ws_tone_kernels()->add_up(&fading->groups[i], fading->doppler_hz * time_s, fading->stride,
                                  fading->path_re + i * WS_PATH_LANES,
                                  fading->path_im + i * WS_PATH_LANES);
    merge_paths(fading, fading->path_re, re);
    merge_paths(fading, fading->path_im, im);
}
