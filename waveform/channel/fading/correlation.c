#include "waveform/channel/fading/correlation.h"

#include "common/exact_math.h"

#include <math.h>

const char *const ws_correlation_names[] = {"low",      "medium", "medium-a", "medium-b",
                                            "medium-c", "high",   NULL};

// The correlation between the outermost antennas, from TS 38.101-4 Table B.2.3.1.2-1. TS 38.104
// Table G.2.3.1.2-1 gives the uplink's transmitter and receiver the same Low, Medium and High.
static const struct {
    double tx, rx;
} LEVELS[] = {
    [WS_CORRELATION_LOW] = {0, 0},
    [WS_CORRELATION_MEDIUM] = {0.3, 0.9},
    [WS_CORRELATION_MEDIUM_A] = {0.3, 0.3874},
    [WS_CORRELATION_MEDIUM_B] = {0.3, 0.005154},
    [WS_CORRELATION_MEDIUM_C] = {0, 0.07179},
    [WS_CORRELATION_HIGH] = {0.9, 0.9},
};

// The matrix of a large array is singular to within rounding. This share of independent fading is
// far above that rounding, and far below any noise.
static const double INDEPENDENT_SHARE = 1e-10;

bool ws_correlation_check(const ws_fading_config_t *config, ws_error_t *error) {
    const ws_correlation_t level = config->correlation;
    if ((unsigned)level > WS_CORRELATION_HIGH)
        return ws_fail_key(error, "correlation", "there is no correlation number %d", (int)level);
    if (config->is_uplink && level > WS_CORRELATION_MEDIUM && level < WS_CORRELATION_HIGH)
        return ws_fail_key(error, "correlation",
                           "correlation %s is defined for the downlink only; the uplink has low, "
                           "medium and high",
                           ws_correlation_names[level]);
    return true;
}

// Cholesky's factor of the matrix with the entries outermost ^ (((i - k) / (antennas - 1)) ^ 2).
static void find_root(double outermost, size_t antennas, ws_correlation_root_t *root) {
    root->is_identity = outermost == 0 || antennas == 1;
    if (root->is_identity)
        return;
    double by_distance[WS_MAX_FADING_ANTENNAS] = {1};
    for (size_t i = 1; i < antennas; i++) {
        const double distance = (double)i / (double)(antennas - 1);
        by_distance[i] = (1 - INDEPENDENT_SHARE) * ws_exp(ws_log(outermost) * distance * distance);
    }
    double lower[WS_MAX_FADING_ANTENNAS][WS_MAX_FADING_ANTENNAS];
    for (size_t i = 0; i < antennas; i++)
        for (size_t k = 0; k <= i; k++) {
            double rest = by_distance[i - k];
            for (size_t m = 0; m < k; m++)
                rest -= lower[i][m] * lower[k][m];
            lower[i][k] = k == i ? sqrt(rest) : rest / lower[k][k];
            root->entries[i * antennas + k] = (float)lower[i][k];
        }
}

void ws_correlation_roots(const ws_fading_config_t *config, ws_correlation_root_t *tx,
                          ws_correlation_root_t *rx) {
    find_root(LEVELS[config->correlation].tx, config->tx_antennas, tx);
    find_root(LEVELS[config->correlation].rx, config->rx_antennas, rx);
}
