#include "waveform/models/cell/propagation/ranking_kernels.h"

#include "common/memory.h"
#include "common/simd/math.h"

#include <float.h>

enum { VECTORS = WS_SITE_LANES / LANES32, GROUPS_PER_MASK = 64 / WS_SITE_LANES };

// Each lane has a strongest sector, and the bar is the power that `wanted` of those reach. So at
// least as many sectors reach it, and seldom many more.
WS_INLINE float bar_of(const ws_received_lanes_t *arrivals, size_t groups, uint32_t sectors,
                       size_t wanted) {
    if (wanted > WS_SITE_LANES)
        return FLT_MIN;
    float strongest[WS_SITE_LANES];
    for (size_t at = 0; at < WS_SITE_LANES; at += LANES32) {
        vf32 most = vf32_splat(FLT_MIN);
        for (uint32_t sector = 0; sector < sectors; sector++)
            for (size_t group = 0; group < groups; group++)
                most = vf32_max(most, vf32_load(arrivals[group].power[sector] + at));
        vf32_store(strongest + at, most);
    }
    vf32 bar = vf32_splat(FLT_MAX);
    for (size_t at = 0; at < WS_SITE_LANES; at += LANES32) {
        const vf32 own = vf32_load(strongest + at);
        vi32 stronger = {0};
        for (size_t lane = 0; lane < WS_SITE_LANES; lane++)
            stronger -= strongest[lane] > own;
        bar = vf32_min(bar, vf32_where(stronger < (int32_t)wanted, own, bar));
    }
    return vf32_least_lane(bar);
}

// Returns a bit for each lane that reaches the bar, and adds the other lanes to `sums`.
WS_INLINE uint64_t sift(const float *powers, float bar, vf32 sums[VECTORS]) {
    uint64_t bits = 0;
    WS_UNROLL
    for (size_t i = 0; i < VECTORS; i++) {
        const vf32 power = vf32_load(powers + i * LANES32);
        const vi32 reaches = power >= bar;
        sums[i] += (vf32)((vi32)power & ~reaches);
        bits |= (uint64_t)vu32_sign_bits((vu32)reaches) << i * LANES32;
    }
    return bits;
}

// Positive floats are in the order of their bits, so adding 1 to those breaks a tie.
WS_INLINE void rank(const ws_shortlist_t *list) {
    for (size_t at = 0; at < list->count; at += LANES32) {
        const vi32 powers = (vi32)vf32_load(list->powers + at),
                   places = (vi32)vu32_load(list->places + at);
        vi32 ranks = {0};
        for (size_t other = 0; other < list->count; other++)
            ranks -=
                (vi32)vf32_splat(list->powers[other]) - ((int32_t)list->places[other] < places) >
                powers;
        vu32_store(list->ranks + at, (vu32)ranks);
    }
}

static void shortlist(const ws_received_lanes_t *arrivals, size_t groups, uint32_t sectors,
                      size_t wanted, ws_shortlist_t *list) {
    const float bar = bar_of(arrivals, groups, sectors, wanted);
    vf32 sums[VECTORS] = {{0}};
    size_t count = 0;
    for (uint32_t sector = 0; sector < sectors; sector++)
        for (size_t first = 0; first < groups; first += GROUPS_PER_MASK) {
            uint64_t bits = 0;
            for (size_t group = first; group < WS_MIN(groups, first + GROUPS_PER_MASK); group++)
                bits |= sift(arrivals[group].power[sector], bar, sums)
                        << (group - first) * WS_SITE_LANES;
            for (; bits != 0; bits &= bits - 1, count++) {
                const size_t nth = first * WS_SITE_LANES + (size_t)__builtin_ctzll(bits);
                list->powers[count] =
                    arrivals[nth / WS_SITE_LANES].power[sector][nth % WS_SITE_LANES];
                list->places[count] = (uint32_t)nth * WS_MAX_SECTORS + sector;
            }
        }
    list->count = count;
    rank(list);
    float lanes[WS_SITE_LANES], others_power = 0;
    memcpy(lanes, sums, sizeof lanes);
    for (size_t lane = 0; lane < WS_SITE_LANES; lane++)
        others_power += lanes[lane];
    list->others_power = others_power;
}

WS_DEFINE_KERNELS(ws_ranking_kernels) = {shortlist};
