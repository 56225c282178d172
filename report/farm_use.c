#include "report/farm_use.h"

#include "common/memory.h"

#include <inttypes.h>
#include <math.h>

enum {
    GOOD_COUPLING_PER_THREAD = 200, // Lencse's "several hundreds"
    SHORTEST_ADVISED_RUN_US = 500000,
};

static const double TOLERABLE_LOSS = 0.15;

void ws_print_block_usage(FILE *to, const ws_block_usage_t *usage) {
    if (usage->kept_blocks == 0)
        return;
    fprintf(to, "%.1f %% of the workers' time went into the results\n",
            100 * usage->relative_speed_up);
    const struct {
        uint64_t blocks;
        const char *fate;
    } others[] = {
        {usage->dropped_blocks, "not needed, since the point had ended"},
        {usage->recalled_blocks, "stopped unfinished, since the point had ended"},
        {usage->checked_blocks, "computed again as a spot check"},
        {usage->repeated_blocks, "computed again, since a worker was slow or lost its shards"},
        {usage->discarded_blocks, "discarded with the work of a faulty machine"}};
    for (size_t i = 0; i < WS_COUNT_OF(others); i++)
        if (others[i].blocks > 0)
            fprintf(to, "  %" PRIu64 " block%s %s\n", others[i].blocks,
                    others[i].blocks == 1 ? " was" : "s were", others[i].fate);
}

static void print_traffic(FILE *to, const char *kind, const ws_lease_totals_t *totals) {
    if (totals->results > 0)
        fprintf(to, "sending %s took %" PRIu64 " lease%s and %.0f bytes per core-second\n", kind,
                totals->leases, totals->leases == 1 ? "" : "s",
                1e6 * (double)totals->bytes / totals->compute_us);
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
    print_traffic(to, "shards", shards);
    print_traffic(to, "whole windows", spans);

    // The end of a window waits for the messages of shards, so their latency counts if there is
    // any.
    const ws_lease_totals_t *timed = shards->results > 0 ? shards : spans;
    const double latency_us = fmax(1, timed->latency_us / (double)timed->results);
    const double window_us =
        (shards->compute_us + spans->compute_us) / (shards->windows + spans->windows);
    const double factor = window_us / latency_us, threads = fmax(1, (double)coupling->threads);
    fprintf(to, "a window took %.3g ms to compute, and a message %.3g ms to arrive\n",
            window_us / 1000, latency_us / 1000);
    fprintf(to, "  their ratio, the coupling factor, is %.1f, or %.1f for each thread\n", factor,
            factor / threads);
    if (!has_finished)
        return;
    // With a replica for each thread, none waits for another, whatever else may cost time.
    const double idle_us = fmax(0, coupling->offered_us - coupling->busy_us);
    const double loss = fmin(idle_us, coupling->narrow_us) / fmax(1, coupling->offered_us);
    fprintf(to, "threads waited for each other for %.1f %% of their time\n", 100 * loss);
    if (loss > TOLERABLE_LOSS && coupling->offered_us >= threads * SHORTEST_ADVISED_RUN_US)
        print_advice(to, coupling, factor / threads);
}
