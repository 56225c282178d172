#include "tests/benchmark/abstraction_races.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "tests/benchmark/rows.h"
#include "tests/support/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MODEL "model=wifi channel=tgax-d mcs=4 "
#define EIGHT_BY_TWO MODEL "tx_antennas=8 rx_antennas=2 streams=2 "

typedef struct {
    row_t row;
    const char *setup, *calibrated_snrs_db;
    double snr_db;  // between two of those, and near a PER of 0.1
    double paper_s; // for 40,000 packets: Tables IV and V of Jin, Roy and Henderson
} job_t;

#define ROW(name, target)                                                                          \
    { name, "published MATLAB", "million/s", target }

static const job_t JOBS[] = {
    {ROW("log-sgn, 1x1", "at least 50 M/s"), MODEL, "18,20", 19, 0.6},
    {ROW("log-sgn, 8x2", "at least 50 M/s"), EIGHT_BY_TWO, "7.5,8.5", 8, 0.6},
    {ROW("log-sgn, 3 users of 8x2", "at least 50 M/s"), EIGHT_BY_TWO "allocation=194", "18,20", 19,
     0.6},
    {ROW("log-sgn, 2 interferers", ""), EIGHT_BY_TWO "interferers=2 sir_db=16", "9,11", 10, 1.8},
};

// The whole command counts, with its start and its database.
static double seconds_of(const char *arguments) {
    const int64_t start_us = ws_clock_us();
    if (shell("rm -f results.db*; wavesweep %s", arguments) != 0) {
        fputs(shell_err(), stderr);
        exit(EXIT_FAILURE);
    }
    return (double)(ws_clock_us() - start_us) / 1e6;
}

static void race_draws(const job_t *job, size_t rounds) {
    const double packets = 5e8;
    char arguments[512];
    snprintf(arguments, sizeof arguments, "calibrate %s snr_db=%s --packets 4000 -o race.cal",
             job->setup, job->calibrated_snrs_db);
    seconds_of(arguments);
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++) {
        snprintf(arguments, sizeof arguments,
                 "run %s snr_db=%g fidelity=log-sgn calibration=race.cal frames=%g --workers 1",
                 job->setup, job->snr_db, packets);
        speeds[round] = (speeds_t){packets / 1e6 / seconds_of(arguments), 0.04 / job->paper_s};
    }
    print_row(&job->row, speeds, rounds);
}

void run_abstraction_races(const char *only, size_t rounds) {
    for (const job_t *job = JOBS; job < JOBS + WS_COUNT_OF(JOBS); job++)
        if (strstr(job->row.name, only))
            race_draws(job, rounds);
    const row_t row = {"calibrate, 8x2", "published MATLAB", "s", "at most 180 s"};
    if (!strstr(row.name, only))
        return;
    const double paper_s = 8 * 196 * 60; // of the full PHY alone
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++)
        speeds[round] = (speeds_t){
            seconds_of("calibrate " EIGHT_BY_TWO "snr_db=5:0.75:10.25 --workers 2 -o race.cal"),
            paper_s};
    print_row(&row, speeds, rounds);
}
