#include "report/coupling.h"

#include <inttypes.h>
#include <math.h>

enum {
    GOOD_COUPLING_PER_THREAD = 200, // Lencse's "several hundreds"
    SHORTEST_ADVISED_RUN_US = 500000,
};

static const double TOLERABLE_LOSS = 0.15;

static void print_traffic(FILE *to, const char *kind, const ws_lease_totals_t *traffic) {
    fprintf(to, "%s leases: %" PRIu64 ", %.0f bytes per core-second\n", kind, traffic->leases,
            traffic->compute_us > 0 ? 1e6 * (double)traffic->bytes / traffic->compute_us : 0);
}

static void print_advice(FILE *to, const ws_coupling_t *coupling, double factor_per_thread) {
    fprintf(to, "%s would use the workers better: ",
            factor_per_thread < GOOD_COUPLING_PER_THREAD ? "a longer window or more replicas"
                                                         : "more replicas or smaller shards");
    fprintf(to, "no thread waits for another while %zu replicas or more are left to run\n",
            coupling->threads);
}

void ws_print_coupling(FILE *to, const ws_coupling_t *coupling, bool has_finished) {
    const ws_lease_totals_t *shards = &coupling->shards, *spans = &coupling->spans;
    if (shards->results + spans->results == 0)
        return;
    print_traffic(to, "shard", shards);
    print_traffic(to, "whole-window", spans);

    // It is a shard's messages that a barrier waits for.
    const ws_lease_totals_t *timed = shards->results > 0 ? shards : spans;
    const double latency_us = fmax(1, timed->latency_us / (double)timed->results);
    const double window_us =
        (shards->compute_us + spans->compute_us) / (shards->windows + spans->windows);
    const double factor = window_us / latency_us, threads = fmax(1, (double)coupling->threads);
    fprintf(to,
            "coupling factor: %.1f (%.3g ms a window / %.3g ms latency), %.1f for each thread\n",
            factor, window_us / 1000, latency_us / 1000, factor / threads);
    if (!has_finished)
        return;
    // With a replica for each thread there is no barrier, whatever else may cost time.
    const double idle_us = fmax(0, coupling->offered_us - coupling->busy_us);
    const double loss = fmin(idle_us, coupling->narrow_us) / fmax(1, coupling->offered_us);
    fprintf(to, "lost at barriers: %.1f %% of the workers' time\n", 100 * loss);
    if (loss > TOLERABLE_LOSS && coupling->offered_us >= threads * SHORTEST_ADVISED_RUN_US)
        print_advice(to, coupling, factor / threads);
}
