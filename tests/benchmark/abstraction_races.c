#include "tests/benchmark/abstraction_races.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "tests/benchmark/earlier.h"
#include "tests/benchmark/rows.h"
#include "tests/support/shell.h"

#include <stdio.h>

enum { PACKETS = 500000000, ARGUMENTS_BYTES = 512 };

#define OURS WS_PROGRAM_DIR "/wavesweep"
#define MODEL "model=wifi channel=tgax-d mcs=4 "
#define EIGHT_BY_TWO MODEL "tx_antennas=8 rx_antennas=2 streams=2 "

typedef struct {
    row_t row;
    const char *setup, *calibrated_snrs_db;
    double snr_db;  // between two of those, and near a PER of 0.1
    double paper_s; // for 40,000 packets: Tables IV and V of Jin, Roy and Henderson
    selection_t selection;
} job_t;

#define ROW(name, target)                                                                          \
    { name, "published MATLAB", "million/s", target }

static const job_t JOBS[] = {
    {ROW("log-sgn, 1x1", "at least 50 M/s"), MODEL, "18,20", 19, 0.6, ALSO_QUICK},
    {ROW("log-sgn, 8x2", "at least 50 M/s"), EIGHT_BY_TWO, "7.5,8.5", 8, 0.6, FULL_ONLY},
    {ROW("log-sgn, 3 users of 8x2", "at least 50 M/s"), EIGHT_BY_TWO "allocation=194", "18,20", 19,
     0.6, FULL_ONLY},
    {ROW("log-sgn, 2 interferers", ""), EIGHT_BY_TWO "interferers=2 sir_db=16", "9,11", 10, 1.8,
     FULL_ONLY},
};

// The whole command counts, with its start and its database.
static double seconds_of(const char *program, const char *arguments) {
    const int64_t start_us = ws_clock_us();
    if (shell("rm -f results.db*; '%s' %s", program, arguments) != 0)
        give_up("%s %s failed:\n%s", program, arguments, shell_err());
    return (double)(ws_clock_us() - start_us) / 1e6;
}

// Has the program calibrate the job, and returns the sweep that draws from that calibration.
static const char *calibrated_sweep(const char *program, const job_t *job) {
    static char arguments[ARGUMENTS_BYTES];
    snprintf(arguments, sizeof arguments, "calibrate %s snr_db=%s --packets 4000 -o race.cal",
             job->setup, job->calibrated_snrs_db);
    seconds_of(program, arguments);
    snprintf(arguments, sizeof arguments, "%s snr_db=%g fidelity=log-sgn calibration=race.cal",
             job->setup, job->snr_db);
    return arguments;
}

static void race_draws(const plan_t *plan, const job_t *job) {
    const int packets = whole_length_of(plan, PACKETS, PACKETS);
    char arguments[2 * ARGUMENTS_BYTES];
    snprintf(arguments, sizeof arguments, "run %s frames=%d --workers 1",
             calibrated_sweep(OURS, job), packets);
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++)
        speeds[round] =
            (speeds_t){packets / 1e6 / seconds_of(OURS, arguments), 0.04 / job->paper_s};
    print_row(&job->row, speeds, plan->rounds);
}

// The earlier program writes the calibration, so that both can read it.
static void race_earlier_program(const plan_t *plan, const job_t *job) {
    const speed_unit_t unit = {job->row.unit, "frames", 1e6};
    race_earlier_frames(
        plan, one_core_job(job->row.name, calibrated_sweep(plan->peers.earlier, job), &unit));
}

void run_abstraction_races(const plan_t *plan) {
    for (const job_t *job = JOBS; job < JOBS + WS_COUNT_OF(JOBS); job++) {
        if (is_chosen(plan, job->row.name, job->selection))
            race_draws(plan, job);
        if (is_earlier_chosen(plan, job->row.name, job->selection))
            race_earlier_program(plan, job);
    }
    const row_t row = {"calibrate, 8x2", "published MATLAB", "s", "at most 180 s"};
    if (!is_chosen(plan, row.name, FULL_ONLY))
        return;
    const double paper_s = 8 * 196 * 60; // of the full PHY alone
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < plan->rounds; round++)
        speeds[round] = (speeds_t){seconds_of(OURS, "calibrate " EIGHT_BY_TWO
                                                    "snr_db=5:0.75:10.25 --workers 2 -o race.cal"),
                                   paper_s};
    print_row(&row, speeds, plan->rounds);
}
