#include "tests/benchmark/wifi_races.h"

#include "common/memory.h"
#include "common/text.h"
#include "tests/benchmark/earlier.h"
#include "tests/benchmark/rows.h"
#include "tests/support/simulate.h"

#include <stdio.h>

enum { PACKETS = 40000, SIONNA_S = 10, SETTINGS_BYTES = 256 };

#define TWO_STREAMS "rx_antennas=2 streams=2 "

typedef struct {
    row_t row;
    const char *settings;
    double snrs_db[3]; // for each user, near a PER of 0.1; the list may end with 0
    double paper_min;  // Table III of Jin, Roy and Henderson; 0 for Sionna's job
    selection_t selection;
} job_t;

static const job_t JOBS[] = {
    {{"wifi, 1x1", "published MATLAB", "s", "at most 3 s"}, "mcs=4", {19.2}, 44, FULL_ONLY},
    {{"wifi, 8x2", "published MATLAB", "s", "at most 8 s"},
     TWO_STREAMS "mcs=4 tx_antennas=8",
     {8.1},
     196,
     ALSO_QUICK},
    {{"wifi, 3 users of 8x2", "published MATLAB", "s", "at most 30 s"},
     TWO_STREAMS "mcs=4 tx_antennas=8 allocation=194",
     {19, 24.6, 21.3},
     365,
     FULL_ONLY},
    {{"wifi, 4x2", "Sionna", "Mb/s", "at least 50"},
     TWO_STREAMS "mcs=4 tx_antennas=4",
     {13.2},
     0,
     FULL_ONLY},
};

static const char *settings_of(const job_t *job, size_t user) {
    static char settings[SETTINGS_BYTES];
    snprintf(settings, sizeof settings, "%s channel=tgax-d snr_db=%g", job->settings,
             job->snrs_db[user]);
    if (job->snrs_db[1] != 0) // a sweep refuses the key where there is only one user
        ws_text_append(settings, sizeof settings, " user=%zu", user + 1);
    return settings;
}

// Every user's packets in turn, as one run.
static timed_run_t run_users(const job_t *job, uint64_t packets, unsigned seed) {
    timed_run_t all = {0};
    double microseconds = 0;
    for (size_t user = 0; user < WS_COUNT_OF(job->snrs_db) && job->snrs_db[user] != 0; user++) {
        ws_point_t *point = point_of("wifi", seed, "%s", settings_of(job, user));
        const timed_run_t run = run_ours(point, WS_DIVIDE_UP(packets, point->shape.block_frames));
        microseconds += 8000.0 * PACKETS / run.megabits_per_s;
        all.frames += run.frames;
        all.frame_errors += run.frame_errors;
    }
    all.megabits_per_s = 8000.0 * PACKETS / microseconds;
    return all;
}

static void race_peer(const plan_t *plan, const job_t *job) {
    const double sionna_snr_db = 11;
    timed_run_t ours[MAX_ROUNDS], theirs[MAX_ROUNDS] = {{0}};
    speeds_t speeds[MAX_ROUNDS];
    for (unsigned round = 0; round < plan->rounds; round++) {
        ours[round] = run_users(job, (uint64_t)whole_length_of(plan, PACKETS, PACKETS), round + 1);
        if (job->paper_min == 0)
            theirs[round] = run_sionna(plan->peers.sionna_python, "sionna_ofdm.py", sionna_snr_db,
                                       whole_length_of(plan, SIONNA_S, SIONNA_S), round + 1);
        speeds[round] =
            job->paper_min == 0
                ? (speeds_t){ours[round].megabits_per_s, theirs[round].megabits_per_s}
                : (speeds_t){8e-3 * PACKETS / ours[round].megabits_per_s, 60 * job->paper_min};
    }
    print_row(&job->row, speeds, plan->rounds);
    print_errors("our", ours, plan->rounds);
    print_errors("their", theirs, plan->rounds);
}

// The users of a job take the same path through the code, so the first stands for all.
static void race_earlier_program(const plan_t *plan, const job_t *job) {
    char sweep[2 * SETTINGS_BYTES];
    snprintf(sweep, sizeof sweep, "model=wifi %s", settings_of(job, 0));
    race_earlier_frames(plan, one_core_job(job->row.name, sweep, &MEGABITS_PER_S));
}

void run_wifi_races(const plan_t *plan) {
    for (const job_t *job = JOBS; job < JOBS + WS_COUNT_OF(JOBS); job++) {
        if (is_chosen(plan, job->row.name, job->selection))
            race_peer(plan, job);
        if (is_earlier_chosen(plan, job->row.name, job->selection))
            race_earlier_program(plan, job);
    }
}
