#include "waveform/ch_estimation/covariance.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

// A group has an even number of PRBs, so that it follows the bundles of an interferer's precoder,
// and at least this many samples for each antenna.
enum { LEAST_SAMPLES_PER_ANTENNA = 2 };

// If chance explains this share of the matrices' distance from white, they are taken to be white.
static const double WHITE_SHARE = 0.7;

struct ws_covariance {
    size_t antennas, first_prb, subcarriers;
    ws_bundles_t groups;
    ws_planes_t means, factors; // a lower triangle, with planes that run across the groups
};

ws_covariance_t *ws_covariance_new(size_t antennas, size_t first_prb, size_t subcarriers) {
    ws_covariance_t *self = ws_alloc(1, sizeof *self);
    const size_t planes = ws_triangle_planes(antennas), prbs = subcarriers / WS_PRB_SUBCARRIERS;
    *self =
        (ws_covariance_t){antennas, first_prb, subcarriers, .means = ws_planes_new(planes, prbs),
                          .factors = ws_planes_new(planes, prbs)};
    return self;
}

void ws_covariance_destroy(ws_covariance_t *covariance) {
    if (!covariance)
        return;
    ws_planes_free(covariance->means);
    ws_planes_free(covariance->factors);
    free(covariance);
}

static size_t prbs_of(const ws_bundles_t *groups, size_t group) {
    return (size_t)(groups->starts[group + 1] - groups->starts[group]) / WS_PRB_SUBCARRIERS;
}

// A short group at either end joins its neighbour. Returns false if there are too few samples.
static bool form_groups(ws_covariance_t *self, double samples_per_prb) {
    const size_t prbs = self->subcarriers / WS_PRB_SUBCARRIERS;
    const double least_prbs =
        (double)(LEAST_SAMPLES_PER_ANTENNA * self->antennas) / samples_per_prb;
    if (!(least_prbs > 0 && least_prbs <= (double)prbs))
        return false;
    const ws_bundles_t even =
        ws_bundles_of(self->first_prb, prbs, 2 * (size_t)ceil(least_prbs / 2));
    ws_bundles_t *groups = &self->groups;
    groups->count = 0;
    for (size_t i = 1; i <= even.count; i++) {
        groups->starts[groups->count + 1] = even.starts[i];
        groups->count += (double)prbs_of(groups, groups->count) >= least_prbs;
    }
    groups->starts[groups->count] = (uint16_t)self->subcarriers;
    return true;
}

static float mean_of(const float *values, size_t count) {
    float sums[4] = {0};
    for (size_t k = 0; k < count; k += 4)
        for (size_t i = 0; i < 4; i++)
            sums[i] += values[k + i];
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) / (float)count;
}

// Averages the residuals' products over each group, and returns their mean power.
static double average(ws_covariance_t *self, const ws_estimate_t *estimate, ws_planes_t products) {
    const size_t planes = ws_triangle_planes(self->antennas);
    ws_planes_clear(products, planes);
    ws_plane_kernels()->add_covariance(
        estimate->residuals,
        (ws_plane_shape_t){self->antennas, estimate->response.term_count, self->subcarriers},
        products);
    double energy = 0;
    for (size_t group = 0; group < self->groups.count; group++) {
        const size_t first = self->groups.starts[group],
                     count = self->groups.starts[group + 1] - first;
        for (size_t plane = 0; plane < planes; plane++) {
            const ws_planes_t from = ws_planes_after(ws_planes_from(products, plane), first);
            ws_planes_set(self->means, plane, group,
                          (ws_complex_t){mean_of(from.re, count), mean_of(from.im, count)});
        }
        for (size_t i = 0; i < self->antennas; i++)
            energy += (double)count * ws_planes_get(self->means, ws_triangle_at(i, i), group).re;
    }
    return energy / (double)(self->antennas * self->subcarriers);
}

// Returns the expected squared error of the matrices over their squared distance from the identity.
static double share_of_chance(const ws_covariance_t *self, double samples_per_prb) {
    double error = 0, distance = 1e-9;
    for (size_t group = 0; group < self->groups.count; group++) {
        double trace = 0;
        for (size_t i = 0; i < self->antennas; i++)
            for (size_t j = 0; j <= i; j++) {
                const ws_complex_t entry = ws_planes_get(self->means, ws_triangle_at(i, j), group);
                trace += i == j ? entry.re : 0;
                distance += i == j ? (entry.re - 1) * (entry.re - 1)
                                   : 2 * (entry.re * entry.re + entry.im * entry.im);
            }
        error += trace * trace / (samples_per_prb * (double)prbs_of(&self->groups, group));
    }
    return error / distance;
}

// Returns the power of the last antenna's noise that the others cannot predict. Shrinking towards
// the mean power instead would fill the nulls that a strong interferer calls for.
static double floor_power(ws_covariance_t *self, double samples_per_prb) {
    const size_t planes = ws_triangle_planes(self->antennas);
    ws_planes_copy(self->means, planes, self->factors);
    ws_plane_kernels()->factorise(self->factors, self->antennas, self->groups.count);
    double inverses = 0;
    for (size_t group = 0; group < self->groups.count; group++) {
        const double samples = samples_per_prb * (double)prbs_of(&self->groups, group);
        const double root = ws_planes_get(self->factors, planes - 1, group).re;
        inverses += root * root * (1 - (double)self->antennas / samples); // without Wishart's bias
    }
    return fmin((double)self->groups.count / inverses, 0.99);
}

static void spread(const ws_covariance_t *self, ws_planes_t factor) {
    for (size_t plane = 0; plane < ws_triangle_planes(self->antennas); plane++)
        for (size_t group = 0; group < self->groups.count; group++) {
            const ws_complex_t value = ws_planes_get(self->means, plane, group);
            for (size_t k = self->groups.starts[group]; k < self->groups.starts[group + 1]; k++)
                ws_planes_set(factor, plane, k, value);
        }
}

float ws_covariance_estimate(ws_covariance_t *self, const ws_estimate_t *estimate,
                             ws_planes_t factor) {
    const ws_plane_kernels_t *kernels = ws_plane_kernels();
    const size_t planes = ws_triangle_planes(self->antennas);
    if (!form_groups(self, estimate->samples_per_prb))
        return 1;
    ws_planes_clear(self->means, planes);
    const double power = average(self, estimate, factor);
    if (!(power > 1e-20))
        return 1;
    kernels->scale(self->means, planes, self->groups.count, (ws_complex_t){(float)(1 / power), 0});
    const double share = share_of_chance(self, estimate->samples_per_prb);
    if (share >= WHITE_SHARE)
        return 1;
    const double least = floor_power(self, estimate->samples_per_prb);
    kernels->scale(self->means, planes, self->groups.count, (ws_complex_t){(float)(1 - share), 0});
    for (size_t i = 0; i < self->antennas; i++)
        for (size_t group = 0; group < self->groups.count; group++)
            ws_planes_from(self->means, ws_triangle_at(i, i)).re[group] += (float)(share * least);
    kernels->factorise(self->means, self->antennas, self->groups.count);
    spread(self, factor);
    return (float)least;
}
