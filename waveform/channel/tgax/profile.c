#include "waveform/channel/tgax/profile.h"

#include "common/exact_math.h"
#include "waveform/channel/tgax/models.h"

#include <stdbool.h>
#include <stdlib.h>

enum { TABLE_STEP_NS = 10, MAX_TAPS = 4 * WS_TGAX_MAX_TABLE_TAPS };

static const double LINE_OF_SIGHT_DEG = 45;

static void add_scaled(ws_tgax_correlation_t *sum, const ws_tgax_correlation_t *part,
                       double weight) {
    for (size_t lag = 0; lag < WS_MAX_ANTENNAS; lag++) {
        sum->lags[lag].re += weight * part->lags[lag].re;
        sum->lags[lag].im += weight * part->lags[lag].im;
    }
}

static ws_tgax_correlation_t steering_vector(double angle_deg) {
    const double half_turns = ws_sin_pi(angle_deg / 180);
    const ws_complex_t step = {ws_cos_pi(half_turns), ws_sin_pi(half_turns)};
    ws_tgax_correlation_t vector = {{{1, 0}}};
    for (size_t lag = 1; lag < WS_MAX_ANTENNAS; lag++) {
        const ws_complex_t last = vector.lags[lag - 1];
        vector.lags[lag] = (ws_complex_t){last.re * step.re - last.im * step.im,
                                          last.re * step.im + last.im * step.re};
    }
    return vector;
}

// The b for which exp(-|x| / b), cut off at 180 degrees, has this rms spread.
static double laplacian_scale_deg(double spread_deg) {
    double low = 0, high = 180;
    for (int step = 0; step < 60; step++) {
        const double b = (low + high) / 2, edge = ws_exp(-180 / b);
        const double variance = 2 * b * b - edge * 180 * (180 + 2 * b) / (1 - edge);
        *(variance < spread_deg * spread_deg ? &low : &high) = b;
    }
    return low;
}

// The integral of the steering vector over a cluster's spectrum, by Simpson's rule on each side of
// its peak. The peak has height 1, so clusters add by the power at their peaks, not by their areas.
static ws_tgax_correlation_t cluster_integral(ws_tgax_angles_t angles, double offset_deg) {
    enum { STEPS = 360 };
    const double scale_deg = laplacian_scale_deg(angles.spread_deg);
    ws_tgax_correlation_t sum = {0};
    for (int step = 0; step <= STEPS; step++) {
        const double from_mean_deg = 180.0 * step / STEPS;
        const double weight = step == 0 || step == STEPS ? 1 : 2 + 2 * (step % 2);
        for (int side = -1; side <= 1; side += 2) {
            const ws_tgax_correlation_t vector =
                steering_vector(angles.mean_deg + offset_deg + side * from_mean_deg);
            add_scaled(&sum, &vector, weight * ws_exp(-from_mean_deg / scale_deg));
        }
    }
    return sum;
}

// TGac: above 40 MHz, every tap of a cluster but its last is followed by new ones.
static size_t taps_per_table_tap(size_t bandwidth_mhz) {
    return WS_MAX(bandwidth_mhz / 40, 1);
}

// A tap's index is the number of a tap in the model's table times `factor`, plus the number of the
// new tap after it.
static double tap_delay_ns(const ws_tgax_model_t *model, size_t index, size_t factor) {
    const size_t table_tap = index / factor;
    return model->delays_ns[table_tap] + (double)(index % factor) * TABLE_STEP_NS / (double)factor;
}

static size_t last_index(const ws_tgax_cluster_t *cluster, size_t factor) {
    return (cluster->first_tap + cluster->taps - 1) * factor;
}

static bool has_tap(const ws_tgax_cluster_t *cluster, size_t index, size_t factor) {
    return index >= cluster->first_tap * factor && index <= last_index(cluster, factor);
}

static double tap_power(const ws_tgax_model_t *model, const ws_tgax_cluster_t *cluster,
                        size_t index, size_t factor) {
    const double *powers_db = cluster->powers_db + (index / factor - cluster->first_tap);
    if (index % factor == 0)
        return ws_from_db(powers_db[0]);
    const unsigned *delays_ns = model->delays_ns + index / factor;
    const double share =
        (tap_delay_ns(model, index, factor) - delays_ns[0]) / (delays_ns[1] - delays_ns[0]);
    return ws_from_db(powers_db[0] + share * (powers_db[1] - powers_db[0]));
}

size_t ws_tgax_tap_count(size_t model, size_t bandwidth_mhz) {
    const ws_tgax_model_t *table = &ws_tgax_models[model];
    size_t count = 0;
    for (size_t index = 0; index < MAX_TAPS; index++) {
        bool is_used = false;
        for (size_t c = 0; c < table->cluster_count; c++)
            is_used |= has_tap(&table->clusters[c], index, taps_per_table_tap(bandwidth_mhz));
        count += is_used;
    }
    return count;
}

static ws_tgax_correlation_t normalised(const ws_tgax_correlation_t *sum) {
    ws_tgax_correlation_t correlation = {0};
    add_scaled(&correlation, sum, 1 / sum->lags[0].re);
    return correlation;
}

static void add_taps(ws_tgax_profile_t *profile, const ws_tgax_link_t *link,
                     const ws_tgax_offsets_t *offsets) {
    const ws_tgax_model_t *model = &ws_tgax_models[link->model];
    const size_t factor = taps_per_table_tap(link->bandwidth_mhz);
    ws_tgax_tap_t sums[MAX_TAPS] = {{0}};
    for (size_t c = 0; c < model->cluster_count; c++) {
        const ws_tgax_cluster_t *cluster = &model->clusters[c];
        const ws_tgax_correlation_t rx = cluster_integral(cluster->arrival, offsets->arrival_deg);
        const ws_tgax_correlation_t tx =
            cluster_integral(cluster->departure, offsets->departure_deg);
        for (size_t index = cluster->first_tap * factor; has_tap(cluster, index, factor); index++) {
            const double power = tap_power(model, cluster, index, factor);
            sums[index].power += power;
            add_scaled(&sums[index].rx, &rx, power);
            add_scaled(&sums[index].tx, &tx, power);
        }
    }
    for (size_t index = 0; index < MAX_TAPS; index++)
        if (sums[index].power > 0)
            profile->taps[profile->tap_count++] =
                (ws_tgax_tap_t){tap_delay_ns(model, index, factor), sums[index].power,
                                normalised(&sums[index].rx), normalised(&sums[index].tx)};
}

ws_tgax_profile_t *ws_tgax_profile_new(const ws_tgax_link_t *link) {
    const ws_tgax_model_t *model = &ws_tgax_models[link->model];
    const ws_tgax_offsets_t offsets = ws_tgax_user_offsets(link->user);
    ws_tgax_profile_t *profile = ws_alloc(1, sizeof *profile);
    profile->taps = ws_alloc(MAX_TAPS, sizeof *profile->taps);
    add_taps(profile, link, &offsets);
    if (link->distance_m < model->breakpoint_m)
        profile->line_of_sight =
            (ws_tgax_tap_t){.power = ws_from_db(model->k_factor_db) * profile->taps[0].power,
                            .rx = steering_vector(LINE_OF_SIGHT_DEG + offsets.los_arrival_deg),
                            .tx = steering_vector(LINE_OF_SIGHT_DEG + offsets.los_departure_deg)};
    double total = profile->line_of_sight.power;
    for (size_t tap = 0; tap < profile->tap_count; tap++)
        total += profile->taps[tap].power;
    for (size_t tap = 0; tap < profile->tap_count; tap++)
        profile->taps[tap].power /= total;
    profile->line_of_sight.power /= total;
    return profile;
}

void ws_tgax_profile_destroy(ws_tgax_profile_t *profile) {
    if (profile)
        free(profile->taps);
    free(profile);
}
