#include "tests/benchmark/city/earlier_city_races.h"

#include "common/memory.h"
#include "tests/benchmark/city/city_races.h"
#include "tests/benchmark/earlier.h"
#include "tests/benchmark/rows.h"
#include "tests/benchmark/stored.h"

#include <math.h>
#include <stdio.h>

enum { QUICK_SLOTS = 6000 };

static const speed_unit_t SLOTS_PER_S = {"slots/s", "slots", 1};

static struct {
    const char *name, *column;
    double limit_percent;
    double ours_mbps[MAX_ROUNDS], earlier_mbps[MAX_ROUNDS];
} throughputs[] = {
    {.name = "mean", .column = "ue_throughput_mbps_mean", .limit_percent = 1},
    {.name = "5th-percentile", .column = "ue_throughput_mbps_p5", .limit_percent = 3}};

static void note_throughputs(size_t round) {
    for (size_t i = 0; i < WS_COUNT_OF(throughputs); i++) {
        throughputs[i].ours_mbps[round] = stored_result(OUR_DATABASE, throughputs[i].column);
        throughputs[i].earlier_mbps[round] = stored_result(EARLIER_DATABASE, throughputs[i].column);
    }
}

static double difference_percent(double ours, double earlier) {
    return ours == earlier ? 0 : 100 * (ours / earlier - 1);
}

// Each round has its own seed, so the mean over the rounds shows a bias, and their range the noise.
static void print_throughputs(size_t rounds) {
    for (size_t i = 0; i < WS_COUNT_OF(throughputs); i++) {
        double ours_mbps = 0, earlier_mbps = 0, low_percent = INFINITY, high_percent = -INFINITY;
        for (size_t round = 0; round < rounds; round++) {
            const double percent = difference_percent(throughputs[i].ours_mbps[round],
                                                      throughputs[i].earlier_mbps[round]);
            low_percent = fmin(low_percent, percent);
            high_percent = fmax(high_percent, percent);
            ours_mbps += throughputs[i].ours_mbps[round] / (double)rounds;
            earlier_mbps += throughputs[i].earlier_mbps[round] / (double)rounds;
        }
        const double percent = difference_percent(ours_mbps, earlier_mbps);
        print_check(fabs(percent) <= throughputs[i].limit_percent,
                    "%s UE throughput: %.5g Mb/s, earlier %.5g: %+.2f %% (%+.2f to %+.2f); the "
                    "limit is %g %%",
                    throughputs[i].name, ours_mbps, earlier_mbps, percent, low_percent,
                    high_percent, throughputs[i].limit_percent);
    }
}

static void race_city(const plan_t *plan, earlier_job_t job, int full_slots) {
    char sweep[1024];
    snprintf(sweep, sizeof sweep, CITY " slots=%d", whole_length_of(plan, full_slots, QUICK_SLOTS));
    job.sweep = sweep;
    job.unit = &SLOTS_PER_S;
    race_earlier(plan, &job);
}

void run_earlier_city_races(const plan_t *plan) {
    const earlier_job_t one = {.name = "city, 1 worker",
                               .target = "at least 2",
                               .workers = 1,
                               .course = ON_ONE_CORE,
                               .after_round = note_throughputs};
    const earlier_job_t two = {.name = "city, 2 workers", .workers = 2, .course = IN_LONGEST_TURNS};
    if (is_earlier_chosen(plan, one.name, ALSO_QUICK)) {
        race_city(plan, one, CITY_SLOTS);
        print_throughputs(plan->rounds);
    }
    if (is_earlier_chosen(plan, two.name, FULL_ONLY))
        race_city(plan, two, CITY_RACE_SLOTS);
}
