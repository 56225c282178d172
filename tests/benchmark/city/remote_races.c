#include "tests/benchmark/city/remote_races.h"

#include "common/os/clock.h"
#include "tests/benchmark/city/city_races.h"
#include "tests/benchmark/city/relay.h"
#include "tests/benchmark/city/remote_farm.h"
#include "tests/benchmark/race.h"
#include "tests/benchmark/rows.h"
#include "tests/benchmark/stored.h"
#include "tests/support/office.h"

#include <inttypes.h>
#include <sys/wait.h>

enum { QUICK_TRAFFIC_SLOTS = 12000, QUICK_RACE_SLOTS = 8000, WINDOW_LIMIT_KB = 1000 };

static const row_t TRAFFIC_ROW = {"remote city, bytes a window", "the limit", "kB", "at most 1"};
static const row_t SPEED_ROW = {"remote city, 2 workers", "two runs at once", "slots/s",
                                "at least 0.93"};

static traffic_t traffic_of_run(int slots) {
    relay_t relay = relay_start(getenv("FARM"));
    remote_farm_t farm = remote_farm_start(slots, MAX_REMOTE_WORKERS, relay.address);
    remote_farm_finish(&farm);
    const traffic_t traffic = relay_stop(&relay);
    if (traffic.connections < MAX_REMOTE_WORKERS)
        give_up("only %" PRIu64 " workers came through the relay", traffic.connections);
    return traffic;
}

static void measure_traffic(const plan_t *plan) {
    const int slots = whole_length_of(plan, CITY_SLOTS, QUICK_TRAFFIC_SLOTS);
    speeds_t sizes_kb[MAX_ROUNDS];
    double windows = 0, inward_kb = 0, outward_kb = 0, framing_kb = 0;
    for (size_t round = 0; round < plan->rounds; round++) {
        const traffic_t traffic = traffic_of_run(slots);
        const double run_windows = ceil(slots / stored_result(REMOTE_DATABASE, "window_slots"));
        const uint64_t bytes = traffic.inward_bytes + traffic.outward_bytes + traffic.framing_bytes;
        sizes_kb[round] = (speeds_t){(double)bytes / 1e3 / run_windows, WINDOW_LIMIT_KB};
        windows += run_windows;
        inward_kb += (double)traffic.inward_bytes / 1e3;
        outward_kb += (double)traffic.outward_bytes / 1e3;
        framing_kb += (double)traffic.framing_bytes / 1e3;
    }
    print_row(&TRAFFIC_ROW, sizes_kb, plan->rounds);
    printf("    the mean of %.0f windows: %.1f kB to the %d workers, %.1f kB from them, and %.1f "
           "kB for Ethernet's packets\n",
           windows, outward_kb / windows, MAX_REMOTE_WORKERS, inward_kb / windows,
           framing_kb / windows);
}

static double time_on_two_workers_s(int slots) {
    remote_farm_t farm = remote_farm_start(slots, 2, getenv("FARM"));
    return remote_farm_finish(&farm);
}

// The mean of their times, since a run that ends first leaves its core idle.
static double time_of_two_runs_s(int slots) {
    shell("rm -f separate*");
    pid_t runs[2];
    const int64_t start_us = ws_clock_us();
    for (size_t i = 0; i < 2; i++)
        runs[i] = start("timeout -s KILL %d wavesweep run " CITY " slots=%d --workers 1"
                        " --db separate%zu.db >/dev/null 2>>separate.log",
                        REMOTE_RUN_LIMIT_S, slots, i);
    double summed_s = 0;
    for (size_t running = 2; running > 0; sleep_ms(REMOTE_POLL_MS))
        for (size_t i = 0; i < 2; i++) {
            int status = 0;
            if (!runs[i] || waitpid(runs[i], &status, WNOHANG) == 0)
                continue;
            if (status != 0) {
                shell("tail separate.log");
                give_up("a separate run of the city failed:\n%s", shell_out());
            }
            summed_s += (double)(ws_clock_us() - start_us) / 1e6;
            runs[i] = 0;
            running--;
        }
    return summed_s / 2;
}

// Nothing is stopped for turns: a stop would upset the timings by which shards are lent, and so
// harm only one side. The farm runs before and after the separate runs instead. Both sides then do
// the same work with two starts, and a steady drift of the machine's speed cancels.
static void race_separate_runs(const plan_t *plan) {
    const int slots = whole_length_of(plan, CITY_SLOTS, QUICK_RACE_SLOTS);
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++) {
        const double before_s = time_on_two_workers_s(slots);
        const double separate_s = time_of_two_runs_s(slots);
        const double after_s = time_on_two_workers_s(slots);
        speeds[round] = (speeds_t){2.0 * slots / (before_s + after_s), 2.0 * slots / separate_s};
    }
    print_row(&SPEED_ROW, speeds, plan->rounds);
    puts("    each run is timed from its coordinator's start, so the workers' joining counts");
}

void run_remote_races(const plan_t *plan) {
    if (is_chosen(plan, TRAFFIC_ROW.name, ALSO_QUICK))
        measure_traffic(plan);
    if (is_chosen(plan, SPEED_ROW.name, ALSO_QUICK))
        race_separate_runs(plan);
}
