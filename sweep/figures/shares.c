#include "sweep/figures/shares.h"

#include "common/quantiles.h"

#include <math.h>

// A spread that so many batches share in is taken to show all that blocks can do. With fewer, a
// throughput's interval covers too seldom; with more, a smooth one's is needlessly wide.
static const double TELLING_BATCHES = 10;
// Parts whose squares add up to less than this are rounding errors.
static const double ROUNDING_SQUARES = 1e-26;

typedef struct {
    double squares, cubes, fourth_powers;
} sums_t;

static sums_t sums_of(const double *parts, size_t count) {
    sums_t sums = {0};
    for (size_t i = 0; i < count; i++) {
        const double square = parts[i] * parts[i];
        sums.squares += square;
        sums.cubes += square * parts[i];
        sums.fourth_powers += square * square;
    }
    return sums;
}

// The number of batches that share in the spread is 1 for a lone outlier, and a third of all for
// normal ones.
double ws_unseen_weight(const double *parts, size_t count) {
    const sums_t sums = sums_of(parts, count);
    if (!(sums.squares > ROUNDING_SQUARES))
        return 1;
    const double sharing = sums.squares * sums.squares / sums.fourth_powers;
    const double lack = fmax(1 - sharing / TELLING_BATCHES, 0);
    return lack * lack;
}

typedef struct {
    double blocks, half_width, unseen_weight;
} spread_t;

// Returns how far the interval reaches to one side, on which the share has `room`. As in Wilson's
// interval, the variance is that which the share would have at the end. It grows on the way there
// by the skew that was seen, or as if unseen blocks lay at the limit.
static double reach(const spread_t *spread, double room, double variance_slope) {
    const double z2 = WS_Z_95 * WS_Z_95, weight = spread->unseen_weight;
    const double a = 1 + z2 * weight / spread->blocks;
    const double b = z2 * ((1 - weight) * variance_slope + weight * room / spread->blocks) / 2;
    return (b + sqrt(b * b + a * spread->half_width * spread->half_width)) / a;
}

static ws_interval_t interval_of(const spread_t *spread, double share, double variance_slope) {
    return (ws_interval_t){share, fmax(share - reach(spread, share, -variance_slope), 0),
                           fmin(share + reach(spread, 1 - share, variance_slope), 1)};
}

ws_interval_t ws_share_interval(const ws_batches_t *batches, double share,
                                const double parts[WS_MAX_BATCHES]) {
    const double blocks = (double)batches->ends[batches->count - 1];
    const double seen = ws_jackknife_half_width(batches, parts);
    if (!isfinite(seen)) // so the blocks may have the largest variance that a share can
        return interval_of(&(spread_t){blocks, WS_Z_95 * sqrt(share * (1 - share) / blocks), 1},
                           share, 0);
    const sums_t sums = sums_of(parts, batches->count);
    const double slope = sums.squares > ROUNDING_SQUARES ? sums.cubes / sums.squares : 0;
    const spread_t spread = {blocks, seen, ws_unseen_weight(parts, batches->count)};
    return interval_of(&spread, share, slope);
}
