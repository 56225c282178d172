#include "waveform/models/cell/radio/abstraction.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/l2s/eesm.h"
#include "waveform/models/cell/propagation/quick_log.h"
#include "waveform/models/cell/radio/bler_curves.h"
#include "waveform/models/cell/radio/prb_kernels.h"
#include "waveform/models/cell/settings/settings.h"
#include "waveform/nr/mcs.h"
#include "waveform/nr/transport.h"

#include <math.h>
#include <stdlib.h>

enum {
    TENTH = 2, // the index of the curves' point at a BLER of 10 %
    CRC_BITS = 24,
    MCS_STEPS = WS_NR_MAX_MCS,
    LOWEST_CQI_RATE_X2048 = 156,
    LOWEST_DEVIATE = -5,
    HIGHEST_DEVIATE = 6,
    DEVIATE_STEPS = 32,
    HAZARDS = (HIGHEST_DEVIATE - LOWEST_DEVIATE) * DEVIATE_STEPS + 2,
};

static const double MEAN_EXP_MARGIN = 3e-4; // relative

// The kernel's exponential stops at 1e-18, and has few digits of its distance from 1.
static const float LEAST_PRECISE_MEAN = 1e-15F, MOST_PRECISE_MEAN = 0.999F;

// The betas of EESM, from Lagen et al., "New Radio Physical Layer Abstraction for System-Level
// Simulations of 5G Networks", IEEE ICC 2020.
static const float BETAS[2][WS_NR_MAX_MCS + 1] = {
    {1.6F,   1.61F,  1.63F,  1.65F,  1.67F,  1.7F,   1.73F,  1.76F,  1.79F,  1.82F,
     3.97F,  4.27F,  4.71F,  5.16F,  5.66F,  6.16F,  6.5F,   9.95F,  10.97F, 12.92F,
     14.96F, 17.06F, 19.33F, 21.85F, 24.51F, 27.14F, 29.94F, 32.05F, 34.28F},
    {1.6F,   1.63F,  1.67F,  1.73F,  1.79F,   4.27F,   4.71F,   5.16F,  5.66F,  6.16F,
     6.5F,   10.97F, 12.92F, 14.96F, 17.06F,  19.33F,  21.85F,  24.51F, 27.14F, 29.94F,
     56.48F, 65,     78.58F, 92.48F, 106.27F, 118.74F, 126.36F, 132.54F}};

// The CQIs of TS 38.214 Tables 5.2.2.1-2 and 5.2.2.1-3, each as the MCS with the same modulation
// and rate. CQI 1 has no such MCS.
static const uint8_t CQI_SCHEMES[2][WS_BEST_CQI + 1] = {
    {0, 0, 0, 2, 4, 6, 8, 11, 13, 15, 18, 20, 22, 24, 26, 28},
    {0, 0, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27}};

typedef struct {
    const ws_bler_curve_t *curves;
    float beta, threshold_db;
    uint32_t code_block_bits; // of payload, at most
    uint32_t block_bytes[WS_CELL_MAX_PRBS + 1];
} scheme_t;

struct ws_abstraction {
    const ws_eesm_kernels_t *kernels;
    const ws_prb_kernels_t *prb_kernels;
    unsigned best_mcs;
    scheme_t schemes[WS_NR_MAX_MCS + 1];
    // The thresholds from MCS 1 on, which rise. To count them is faster than to search.
    float steps_db[MCS_STEPS];
    struct {
        float threshold_db, beta;
        // With this CQI's beta, a mean of EESM up to `proves` shows that another CQI is supported,
        // and one above `refutes` that it is not.
        float proves[WS_BEST_CQI + 1], refutes[WS_BEST_CQI + 1];
    } reports[WS_BEST_CQI + 1];
    float hazards[HAZARDS]; // of one code block
};

static void fill_scheme(scheme_t *scheme, const ws_nr_mcs_t *mcs, unsigned data_res) {
    const ws_bler_scheme_t *simulated = ws_bler_schemes;
    while (simulated + 1 < ws_bler_schemes + ws_bler_scheme_count &&
           (simulated->symbol_bits != mcs->symbol_bits || simulated->rate_x2048 != mcs->rate_x2048))
        simulated++;
    scheme->curves = simulated->curves;
    scheme->threshold_db = simulated->curves[WS_BLER_SIZES - 1].esn0_db[TENTH];
    scheme->code_block_bits = (uint32_t)ws_nr_max_block_bits(
                                  ws_nr_base_graph(SIZE_MAX, mcs->rate_x2048, WS_NR_RATE_UNIT)) -
                              CRC_BITS;
    for (uint64_t prbs = 1; prbs <= WS_CELL_MAX_PRBS; prbs++)
        scheme->block_bytes[prbs] = (uint32_t)ws_nr_transport_block_bits(
                                        prbs * data_res * mcs->symbol_bits, mcs->rate_x2048) /
                                    8;
}

// The effective SINR rises with beta, but less than in proportion. So the mean for one beta
// bounds that for every other. The margins cover the error of the kernel's exponential, so that a
// bound never disagrees with a CQI's own test.
static void fill_bounds(ws_abstraction_t *abstraction, unsigned tested) {
    const double beta = abstraction->reports[tested].beta;
    for (unsigned cqi = 1; cqi <= WS_BEST_CQI; cqi++) {
        const double threshold = ws_from_db(abstraction->reports[cqi].threshold_db),
                     own_beta = abstraction->reports[cqi].beta;
        const double margin = cqi == tested ? 0 : MEAN_EXP_MARGIN;
        const double most = threshold + margin * own_beta, least = threshold - margin * own_beta;
        abstraction->reports[tested].proves[cqi] =
            (float)ws_exp(-most / fmin(beta, own_beta) - margin);
        abstraction->reports[tested].refutes[cqi] =
            (float)ws_exp(-least / fmax(beta, own_beta) + margin);
    }
}

ws_abstraction_t *ws_abstraction_new(unsigned table, unsigned data_res) {
    ws_abstraction_t *abstraction = ws_alloc(1, sizeof *abstraction);
    abstraction->kernels = ws_eesm_kernels();
    abstraction->prb_kernels = ws_prb_kernels();
    for (unsigned mcs = 0; mcs <= WS_NR_MAX_MCS && ws_nr_mcs(table, mcs); mcs++) {
        abstraction->best_mcs = mcs;
        abstraction->schemes[mcs].beta = BETAS[table - 1][mcs];
        fill_scheme(&abstraction->schemes[mcs], ws_nr_mcs(table, mcs), data_res);
    }
    for (unsigned mcs = 1; mcs <= MCS_STEPS; mcs++)
        abstraction->steps_db[mcs - 1] =
            mcs <= abstraction->best_mcs ? abstraction->schemes[mcs].threshold_db : INFINITY;
    // CQI 1 is extrapolated from MCS 0: at such low rates, the SINR that is needed is proportional
    // to the rate.
    const double lowest_db =
        ws_to_db((double)LOWEST_CQI_RATE_X2048 / ws_nr_mcs(table, 0)->rate_x2048);
    for (unsigned cqi = 1; cqi <= WS_BEST_CQI; cqi++) {
        const scheme_t *scheme = &abstraction->schemes[CQI_SCHEMES[table - 1][cqi]];
        const float threshold_db = scheme->threshold_db + (cqi == 1 ? (float)lowest_db : 0);
        abstraction->reports[cqi].threshold_db = threshold_db;
        abstraction->reports[cqi].beta = scheme->beta;
    }
    for (unsigned cqi = 1; cqi <= WS_BEST_CQI; cqi++)
        fill_bounds(abstraction, cqi);
    for (size_t i = 0; i < HAZARDS; i++)
        abstraction->hazards[i] =
            (float)-ws_log1p(-ws_gaussian_tail(LOWEST_DEVIATE + (double)i / DEVIATE_STEPS));
    return abstraction;
}

void ws_abstraction_destroy(ws_abstraction_t *abstraction) {
    free(abstraction);
}

// Beta jumps where the modulation changes, so a CQI may pass its test when the one below fails.
// A search that stopped at the first change would then depend on where it starts.
unsigned ws_abstraction_cqi(const ws_abstraction_t *abstraction, const float *sinr, uint32_t prbs,
                            unsigned guess) {
    uint32_t proven = 1, possible = (2U << WS_BEST_CQI) - 1; // a bit for each CQI
    for (unsigned tested = WS_MAX(guess, 1);;) {
        const float mean =
            abstraction->kernels->mean_exp(sinr, prbs, 0, abstraction->reports[tested].beta);
        proven |= abstraction->prb_kernels->at_least(abstraction->reports[tested].proves, mean);
        possible &= abstraction->prb_kernels->at_least(abstraction->reports[tested].refutes, mean);
        tested = (unsigned)__builtin_ctz(~proven);
        if (!(possible >> tested & 1))
            return tested - 1;
    }
}

unsigned ws_abstraction_mcs(const ws_abstraction_t *abstraction, unsigned cqi, float offset_db) {
    const float sinr_db = abstraction->reports[cqi].threshold_db + offset_db;
    unsigned mcs = 0;
    for (size_t step = 0; step < MCS_STEPS; step++)
        mcs += abstraction->steps_db[step] <= sinr_db;
    return mcs;
}

unsigned ws_abstraction_best_mcs(const ws_abstraction_t *abstraction) {
    return abstraction->best_mcs;
}

const uint32_t *ws_abstraction_block_bytes(const ws_abstraction_t *abstraction, unsigned mcs) {
    return abstraction->schemes[mcs].block_bytes;
}

// As ws_eesm_db, but the least SINR is taken out first only where the mean would lose its
// precision.
float ws_abstraction_effective_db(const ws_abstraction_t *abstraction, unsigned mcs,
                                  const float *sinr, uint32_t prbs) {
    const ws_eesm_kernels_t *kernels = abstraction->kernels;
    const float beta = abstraction->schemes[mcs].beta;
    float least = 0, mean = kernels->mean_exp(sinr, prbs, least, beta);
    if (mean < LEAST_PRECISE_MEAN || mean > MOST_PRECISE_MEAN) {
        least = kernels->least(sinr, prbs);
        mean = WS_MIN(kernels->mean_exp(sinr, prbs, least, beta), 1);
    }
    return ws_quick_db(least + 1e-30F - beta * ws_quick_log(mean));
}

// Returns the z at which a Gaussian's upper tail equals the code block's BLER. Between two
// simulated sizes it interpolates in 1 / sqrt(size), as the bounds for short codes do. Beyond a
// curve's outer points it extrapolates linearly.
static float deviate_of(const scheme_t *scheme, float payload_bits, float effective_db) {
    static const float LEVELS[WS_BLER_LEVELS] = WS_BLER_LEVEL_DEVIATES;
    const ws_bler_curve_t *small = scheme->curves;
    while (small + 2 < scheme->curves + WS_BLER_SIZES &&
           (float)small[1].payload_bits < payload_bits)
        small++;
    const float from = 1 / sqrtf(small[0].payload_bits), to = 1 / sqrtf(small[1].payload_bits);
    const float share = WS_MAX(0, (1 / sqrtf(payload_bits) - from) / (to - from));
    float levels_db[WS_BLER_LEVELS];
    for (size_t i = 0; i < WS_BLER_LEVELS; i++)
        levels_db[i] = small[0].esn0_db[i] + share * (small[1].esn0_db[i] - small[0].esn0_db[i]);
    size_t low = 0;
    while (low + 2 < WS_BLER_LEVELS && levels_db[low + 1] < effective_db)
        low++;
    return LEVELS[low] + (LEVELS[low + 1] - LEVELS[low]) * (effective_db - levels_db[low]) /
                             (levels_db[low + 1] - levels_db[low]);
}

float ws_abstraction_hazard(const ws_abstraction_t *abstraction, unsigned mcs, uint32_t prbs,
                            float effective_db) {
    const scheme_t *scheme = &abstraction->schemes[mcs];
    const uint32_t bits = 8 * scheme->block_bytes[prbs];
    const uint32_t blocks = WS_DIVIDE_UP(bits, scheme->code_block_bits);
    const float deviate = deviate_of(scheme, (float)bits / (float)blocks, effective_db);
    if (deviate >= HIGHEST_DEVIATE)
        return 0;
    if (!(deviate > LOWEST_DEVIATE))
        return INFINITY;
    const float step = (deviate - LOWEST_DEVIATE) * DEVIATE_STEPS;
    const float *pair = abstraction->hazards + (size_t)step;
    return (float)blocks * (pair[0] + (pair[1] - pair[0]) * (step - (float)(size_t)step));
}
