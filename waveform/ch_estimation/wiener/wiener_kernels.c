#include "waveform/ch_estimation/wiener/wiener_kernels.h"

#include "common/simd/math.h"
#include "waveform/mimo/planes_simd.h"

// The SNRs that are tried.
enum { SNRS = 32 };
static const float LEAST_SNR_DB = -20, SNR_STEP_DB = 2.5F;

static float real_covariance(ws_planes_t planes, size_t a, size_t b, size_t series) {
    float lanes[WS_PLANE_LANES];
    for (size_t lane = 0; lane < WS_PLANE_LANES; lane += LANES32) {
        vf32 sum = {0};
        for (size_t first = 0; first < series; first += WS_PLANE_LANES)
            sum += vc32_times_conjugate(plane_load(planes, a, first + lane),
                                        plane_load(planes, b, first + lane))
                       .re;
        vf32_store(lanes + lane, sum);
    }
    return sum_of_lanes(lanes);
}

static void project(const ws_delay_modes_t *modes, ws_planes_t pilots, size_t symbols,
                    size_t series, ws_planes_t projections, ws_mode_covariance_t *covariances) {
    const size_t count = modes->pilots; // a multiple of 3
    FOR_VALUES (at, series)
        for (size_t symbol = 0; symbol < symbols; symbol++) {
            vc32 turned[WS_MAX_WINDOW_PILOTS];
            for (size_t p = 0; p < count; p++)
                turned[p] = vc32_times(plane_load(pilots, symbol * count + p, at),
                                       vc32_splat(modes->turns[p]));
            for (size_t mode = 0; mode < modes->modes; mode++) {
                const float *vector = modes->vectors + mode * count;
                vc32 sums[3] = {0};
                for (size_t p = 0; p + 3 <= count; p += 3) {
                    WS_UNROLL
                    for (size_t i = 0; i < 3; i++)
                        sums[i] =
                            vc32_add(sums[i], vc32_scale(turned[p + i], vf32_splat(vector[p + i])));
                }
                plane_store(projections, mode * symbols + symbol, at,
                            vc32_add(vc32_add(sums[0], sums[1]), sums[2]));
            }
        }
    for (size_t mode = 0; mode < modes->modes; mode++)
        for (size_t i = 0; i < symbols; i++)
            for (size_t j = 0; j <= i; j++)
                covariances[mode][i][j] = covariances[mode][j][i] =
                    real_covariance(projections, mode * symbols + i, mode * symbols + j, series);
}

// A mode's variance is noise * (1 + snr * power), so for each SNR the best noise has a closed form.
static ws_prior_fit_t fit(const ws_joint_mode_t *modes, size_t count, float rest, float samples) {
    float snrs[SNRS], noises[SNRS], costs[SNRS];
    for (int32_t at = 0; at < SNRS; at += LANES32) {
        const vf32 snr =
            vf32_from_db(LEAST_SNR_DB + SNR_STEP_DB * vf32_of_integers(vi32_lane_numbers() + at));
        vf32 energy = vf32_splat(rest), cost = {0};
        for (const ws_joint_mode_t *mode = modes; mode < modes + count; mode++) {
            const vf32 variance = 1 + snr * mode->power;
            energy += mode->energy / variance;
            cost += mode->series * vf32_log2(variance);
        }
        vf32_store(snrs + at, snr);
        vf32_store(noises + at, energy / samples);
        vf32_store(costs + at, cost + samples * vf32_log2(energy / samples));
    }
    size_t best = 0;
    for (size_t i = 1; i < SNRS; i++)
        best = costs[i] < costs[best] ? i : best;
    return (ws_prior_fit_t){snrs[best], noises[best], costs[best]};
}

WS_DEFINE_KERNELS(ws_wiener_kernels) = {project, fit};
