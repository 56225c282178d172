#include "waveform/limits/binomial.h"

#include <math.h>
#include <stdbool.h>

double ws_log_choose(size_t count, size_t chosen) {
    return lgamma((double)count + 1) - lgamma((double)chosen + 1) -
           lgamma((double)(count - chosen) + 1);
}

double ws_binomial_chance(size_t trials, size_t errors, double probability) {
    if (probability <= 0 || probability >= 1)
        return errors == (probability <= 0 ? 0 : trials);
    return exp(ws_log_choose(trials, errors) + (double)errors * log(probability) +
               (double)(trials - errors) * log1p(-probability));
}

// It sums the side that lacks the mean, from the largest term outwards.
double ws_binomial_tail(size_t trials, size_t errors, double probability) {
    const bool is_small = (double)errors + 1 > (double)trials * probability;
    const size_t terms = errors >= trials ? 0 : is_small ? trials - errors : errors + 1;
    double sum = 0, term = 1;
    for (size_t i = 0; i < terms && term > 1e-17 * sum; i++) {
        term = ws_binomial_chance(trials, is_small ? errors + 1 + i : errors - i, probability);
        sum += term;
    }
    return is_small ? sum : 1 - sum;
}
