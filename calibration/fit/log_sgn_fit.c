#include "calibration/fit/log_sgn_fit.h"

#include "common/exact_math.h"
#include "common/memory.h"

#include <math.h>
#include <nlopt.h>

// The unknowns of the search: mu and sigma in units of the histogram's deviation, lambda1, and the
// square root of lambda2, which needs no bound at 0.
enum { LOCATION, SCALE, SLANT, SLANT_DEVIATION, UNKNOWNS };

typedef struct {
    const ws_distribution_t *observed;
    double mean, deviation; // of the logarithm

    // Unless NULL, the PER in each bin. The fit's PER is then held between the bounds.
    const double *bin_pers;
    double lowest_per, highest_per;
} problem_t;

static const double BIN_WIDTH = 1 / WS_DB_PER_LN / WS_EFFECTIVE_BINS_PER_DB;

static double log_of_bin(size_t bin) {
    return ws_effective_bin_db(bin) / WS_DB_PER_LN;
}

ws_distribution_t ws_distribution_of_tally(const ws_cell_t *tally) {
    ws_distribution_t distribution;
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        distribution.shares[bin] =
            (double)tally[WS_WIFI_EFFECTIVE_BINS + bin].count / (double)tally[WS_FRAMES].count;
    return distribution;
}

ws_distribution_t ws_distribution_of_shape(const ws_log_sgn_t *shape) {
    ws_distribution_t distribution;
    double total = 0;
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        total += distribution.shares[bin] = ws_log_sgn_density(shape, log_of_bin(bin));
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        distribution.shares[bin] /= total;
    return distribution;
}

double ws_distribution_per(const ws_distribution_t *distribution, const ws_per_table_t *awgn) {
    double per = 0;
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        per += distribution->shares[bin] * ws_per_table_at(awgn, ws_effective_bin_db(bin), 1);
    return per;
}

double ws_distribution_distance(const ws_distribution_t *a, const ws_distribution_t *b) {
    double gap = 0, greatest = 0;
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++) {
        gap += a->shares[bin] - b->shares[bin];
        greatest = fmax(greatest, fabs(gap));
    }
    return greatest;
}

static ws_log_sgn_t shape_of(const problem_t *problem, const double *unknowns) {
    return (ws_log_sgn_t){problem->mean + problem->deviation * unknowns[LOCATION],
                          problem->deviation * unknowns[SCALE], unknowns[SLANT],
                          unknowns[SLANT_DEVIATION] * unknowns[SLANT_DEVIATION]};
}

// The logarithm of the factor by which a shape's PER misses the bounds.
static double excess_of(const problem_t *problem, const ws_log_sgn_t *shape) {
    double per = 1e-300;
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT && problem->bin_pers[bin] > 1e-12; bin++)
        if (fabs(log_of_bin(bin) - shape->mu) < 8 * shape->sigma)
            per += problem->bin_pers[bin] * ws_log_sgn_density(shape, log_of_bin(bin)) * BIN_WIDTH;
    return ws_log(fmax(fmax(per / problem->highest_per, problem->lowest_per / per), 1));
}

// The mean log-likelihood, less a steep penalty beyond the bounds.
static double merit_of(unsigned count, const double *unknowns, double *gradient, void *context) {
    (void)count;
    (void)gradient;
    const problem_t *problem = context;
    const ws_log_sgn_t shape = shape_of(problem, unknowns);
    double sum = 0;
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        if (problem->observed->shares[bin] > 0)
            sum += problem->observed->shares[bin] *
                   ws_log(ws_log_sgn_density(&shape, log_of_bin(bin)) + 1e-300);
    const double excess = problem->bin_pers ? excess_of(problem, &shape) : 0;
    return sum - 10 * excess * excess;
}

static problem_t problem_of(const ws_distribution_t *observed) {
    double mean = 0,
           variance = BIN_WIDTH * BIN_WIDTH / 12; // so that one bin alone has a deviation too
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        mean += observed->shares[bin] * log_of_bin(bin);
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        variance += observed->shares[bin] * (log_of_bin(bin) - mean) * (log_of_bin(bin) - mean);
    return (problem_t){.observed = observed, .mean = mean, .deviation = sqrt(variance)};
}

// The likelihood has a peak for each sign of the slant, and a ridge along which the slant and its
// deviation grow together, so there are several starts. The simplex method calls no function of
// libm, whose last bits differ between processors.
static ws_log_sgn_t solve(problem_t problem) {
    static const double STARTS[][UNKNOWNS] = {{-0.6, 1.2, 1, 0.1}, {0.6, 1.2, -1, 0.1},
                                              {-1.1, 1.5, 3, 1},   {1.1, 1.5, -3, 1},
                                              {-0.3, 1, 1, 2},     {0.3, 1, -1, 2}};
    nlopt_opt search = nlopt_create(NLOPT_LN_NELDERMEAD, UNKNOWNS);
    nlopt_set_max_objective(search, merit_of, &problem);
    nlopt_set_lower_bounds(search, (const double[]){-3, 0.5, -50, -50});
    nlopt_set_upper_bounds(search, (const double[]){3, 2, 50, 50});
    nlopt_set_initial_step1(search, 0.2);
    nlopt_set_ftol_abs(search, 1e-9);
    nlopt_set_maxeval(search, 1000);
    ws_log_sgn_t best = {problem.mean, problem.deviation, 0, 0};
    double best_merit = -INFINITY;
    for (size_t start = 0; start < WS_COUNT_OF(STARTS); start++) {
        double unknowns[UNKNOWNS], merit = -INFINITY;
        for (size_t i = 0; i < UNKNOWNS; i++)
            unknowns[i] = STARTS[start][i];
        nlopt_optimize(search, unknowns, &merit); // a failed start leaves its best point too
        if (merit > best_merit) {
            best_merit = merit;
            best = shape_of(&problem, unknowns);
        }
    }
    nlopt_destroy(search);
    return best;
}

ws_log_sgn_t ws_log_sgn_fit(const ws_distribution_t *observed) {
    return solve(problem_of(observed));
}

ws_log_sgn_t ws_log_sgn_fit_keeping_per(const ws_distribution_t *observed, uint64_t packets,
                                        const ws_per_table_t *awgn) {
    problem_t problem = problem_of(observed);
    const ws_log_sgn_t free_fit = solve(problem);
    const double per = ws_distribution_per(observed, awgn), count = (double)packets;
    const double leeway = fmax(0.04 * per, sqrt(per / count)) + 0.5 / count;
    const ws_distribution_t fitted = ws_distribution_of_shape(&free_fit);
    if (fabs(ws_distribution_per(&fitted, awgn) - per) <= leeway)
        return free_fit;
    double bin_pers[WS_EFFECTIVE_BIN_COUNT];
    for (size_t bin = 0; bin < WS_EFFECTIVE_BIN_COUNT; bin++)
        bin_pers[bin] = ws_per_table_at(awgn, ws_effective_bin_db(bin), 1);
    problem.bin_pers = bin_pers;
    problem.lowest_per = 0.99 * per - 0.1 / count;
    problem.highest_per = 1.01 * per + 0.1 / count;
    return solve(problem);
}
