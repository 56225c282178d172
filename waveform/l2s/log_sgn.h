// The log-SGN distribution: that of an effective SINR whose natural logarithm is skew-generalised
// normal. The equations and algorithms are those of Jin, Roy and Henderson, "Efficient PHY Layer
// Abstraction for Fast Simulations in Complex System Environments".
#pragma once

#include "seedtable/stream.h"

#define WS_DB_PER_LN 4.342944819032518 // of a power: 10 / ln 10

typedef struct {
    double mu, sigma, lambda1, lambda2;
} ws_log_sgn_t;

// Returns the probability density of x = ln(SINR), by equation 5.
double ws_log_sgn_density(const ws_log_sgn_t *shape, double x);

// The mixture of algorithm 3: a draw is from parts[1] with the probability `second_share`, and
// otherwise from parts[0].
typedef struct {
    ws_log_sgn_t parts[2];
    double second_share;
} ws_log_sgn_mixture_t;

// The functions below work on arrays of this many values, a tile.
enum { WS_LOG_SGN_TILE = 16 * WS_ROW };

// Draws a tile of effective SINRs in dB, by algorithm 2.
void ws_log_sgn_draw_db(const ws_log_sgn_mixture_t *mixture, ws_stream_t *stream, float *values_db);

// Draws a tile of sums, each of `count` independent linear values.
void ws_log_sgn_draw_sum(const ws_log_sgn_mixture_t *mixture, size_t count, ws_stream_t *stream,
                         float *sums);

// Turns a tile of effective SNRs into SINRs by equation 6: it divides each by 1 + theta times its
// sum of linear interference-to-noise ratios (INRs).
void ws_log_sgn_interfere(float *snrs_db, const float *inr_sums, float theta);
