// Measures each job beside what it is compared with, turn about, and prints the medians.
// docs/performance.md has the method.
#include "common/clock.h"
#include "common/isa.h"
#include "common/memory.h"
#include "seedtable/stream.h"
#include "seedtable/table.h"
#include "tests/benchmark/peers.h"
#include "tests/support/shell.h"
#include "tests/support/simulate.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_ROUNDS = 99, TURN_S = 1, FARM_TURN_S = 4, IS95_NOISE_SAMPLES = 245760 };

static const char K9[] = "code=conv generators=753/561 info_bits=184 ebn0_db=3";

static const char *aff3ct;

typedef struct {
    double ours, theirs;
} speeds_t;

static double seconds_since(int64_t start_us) {
    return (double)(ws_clock_us() - start_us) / 1e6;
}

// A bare loop over the model's blocks, in units of one of the standard cells a second.
static double model_speed(const char *model, const char *settings, size_t cell) {
    for (uint64_t blocks = 8;;) {
        const int64_t start_us = ws_clock_us();
        const outcome_t outcome = simulate(point_of(model, 1, "%s", settings), blocks);
        const double seconds = seconds_since(start_us);
        if (seconds > 0.7 * TURN_S)
            return (double)outcome.tally[cell].count / seconds;
        blocks = (uint64_t)((double)blocks * TURN_S / seconds) + 1;
    }
}

static speeds_t bpsk(void) {
    return (speeds_t){model_speed("link", "info_bits=4096 ebn0_db=10", WS_BITS) / 1e6,
                      aff3ct_bits_per_s(aff3ct, "-C UNCODED -K 4096 -m 10 -M 10", TURN_S) / 1e6};
}

static speeds_t qam16(void) {
    const char *options = "-C UNCODED -K 4096 -m 14 -M 14 --mdm-type QAM --mdm-bps 4";
    return (speeds_t){model_speed("link", "modulation=16qam info_bits=4096 ebn0_db=14", WS_BITS) /
                          1e6,
                      aff3ct_bits_per_s(aff3ct, options, TURN_S) / 1e6};
}

static speeds_t k9(void) {
    return (speeds_t){model_speed("link", K9, WS_BITS) / 1e6, libfec_bits_per_s(TURN_S) / 1e6};
}

// Into a buffer that stays in the first-level cache, which is the fastest way.
static double noise_samples_per_s(void) {
    enum { ROWS = 128 };
    _Alignas(WS_CACHE_LINE_BYTES) float samples[ROWS * WS_ROW];
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, WS_STREAM_NOISE);
    const int64_t start_us = ws_clock_us();
    double count = 0;
    while (seconds_since(start_us) < TURN_S)
        for (size_t i = 0; i < 64; i++, count += ROWS * WS_ROW)
            ws_stream_gaussian(&stream, 1, samples, ROWS);
    return count / seconds_since(start_us);
}

static speeds_t is95(void) {
    return (speeds_t){1e6 / model_speed("is95", "oversample=5 ebn0_db=3", WS_FRAMES),
                      1e6 * IS95_NOISE_SAMPLES / noise_samples_per_s()};
}

// Blocks of the K=9 job that take one core a farm's turn.
static uint64_t farm_blocks(uint64_t *block_frames) {
    static uint64_t blocks;
    *block_frames = simulate(point_of("link", 1, "%s", K9), 0).shape.block_frames;
    if (blocks == 0)
        blocks = (uint64_t)model_speed("link", K9, WS_FRAMES) * FARM_TURN_S / *block_frames;
    return blocks;
}

// Both in thousands of frames a second, from the start of the processes to their end.
static double farm_speed(uint64_t workers) {
    uint64_t block_frames = 0;
    const uint64_t blocks = workers * farm_blocks(&block_frames);
    unlink("results.db");
    const int64_t start_us = ws_clock_us();
    if (shell("wavesweep run %s frames=%" PRIu64 " --workers %" PRIu64, K9, blocks * block_frames,
              workers) != 0) {
        fputs(shell_err(), stderr);
        exit(EXIT_FAILURE);
    }
    return (double)(blocks * block_frames) / seconds_since(start_us) / 1e3;
}

static double bare_speed(uint64_t loops) {
    uint64_t block_frames = 0;
    const uint64_t blocks = farm_blocks(&block_frames);
    const int64_t start_us = ws_clock_us();
    pid_t pids[2];
    for (uint64_t i = 0; i < loops; i++)
        if ((pids[i] = fork()) == 0) {
            simulate(point_of("link", 1, "%s", K9), blocks);
            _exit(EXIT_SUCCESS);
        }
    for (uint64_t i = 0; i < loops; i++)
        finish(pids[i]);
    return (double)(loops * blocks * block_frames) / seconds_since(start_us) / 1e3;
}

// These ratios are judged to a percent, so the turns go A, B, B, A, which cancels a steady drift.
static speeds_t mirrored(double (*ours)(uint64_t), uint64_t our_cores, double (*theirs)(uint64_t)) {
    speeds_t speeds = {0};
    speeds.ours += ours(our_cores) / 2;
    speeds.theirs += theirs(1) / 2;
    speeds.theirs += theirs(1) / 2;
    speeds.ours += ours(our_cores) / 2;
    return speeds;
}

static speeds_t farm_against_loop(void) {
    return mirrored(farm_speed, 1, bare_speed);
}

static speeds_t two_workers(void) {
    return mirrored(farm_speed, 2, farm_speed);
}

static speeds_t two_loops(void) {
    return mirrored(bare_speed, 2, bare_speed);
}

static const struct {
    const char *name, *against, *unit, *target;
    speeds_t (*measure)(void);
} JOBS[] = {
    {"uncoded BPSK", "AFF3CT", "Mb/s", "at least 1.5", bpsk},
    {"uncoded 16-QAM", "AFF3CT", "Mb/s", "at least 10", qam16},
    {"K=9, 184 bits", "libfec's decoder", "Mb/s", "at least 40", k9},
    {"is95, 5 samples a chip", "its noise alone", "us/frame", "at most 3", is95},
    {"farm, 1 worker", "a bare loop", "kframes/s", "at least 0.97", farm_against_loop},
    {"farm, 2 workers", "1 worker", "kframes/s", "1.9, or the next row", two_workers},
    {"farm-free, 2 loops", "1 loop", "kframes/s", "", two_loops},
};

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof values[0], compare);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static void run_job(size_t job, size_t rounds) {
    double ours[MAX_ROUNDS], theirs[MAX_ROUNDS], ratios[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++) {
        const speeds_t speeds = JOBS[job].measure();
        ours[round] = speeds.ours;
        theirs[round] = speeds.theirs;
        ratios[round] = speeds.ours / speeds.theirs;
    }
    printf("%-23s %8.1f %-9s  %-17s", JOBS[job].name, median(ours, rounds), JOBS[job].unit,
           JOBS[job].against);
    const double ratio = median(ratios, rounds);
    if (isnan(ratio))
        printf("not installed\n");
    else
        printf("%7.2f %7.3f (%.3f to %.3f)  %s\n", median(theirs, rounds), ratio, ratios[0],
               ratios[rounds - 1], JOBS[job].target);
    fflush(stdout);
}

int main(int argc, char **argv) {
    const char *only = "";
    size_t rounds = 5;
    ws_error_t error;
    bool ok = argc % 2 == 1 && ws_isa_cap_from_environment(&error);
    for (int i = 1; ok && i < argc; i += 2)
        if (strcmp(argv[i], "--aff3ct") == 0)
            ok = (aff3ct = realpath(argv[i + 1], NULL)) != NULL;
        else if (strcmp(argv[i], "--only") == 0)
            only = argv[i + 1];
        else
            ok = strcmp(argv[i], "--rounds") == 0 &&
                 (rounds = strtoul(argv[i + 1], NULL, 10)) > 0 && rounds <= MAX_ROUNDS;
    if (!ok || enter_scratch(NULL) != 0) {
        fputs("usage: benchmark [--aff3ct PROGRAM] [--only PART_OF_A_NAME] [--rounds 1..99]\n",
              stderr);
        return 2;
    }
    printf("%s kernels; medians of %zu rounds\n%-23s %8s %-9s  %-17s%7s %7s %-16s  %s\n",
           ws_isa_name(ws_isa_active()), rounds, "job", "ours", "", "against", "theirs", "ratio",
           "(range)", "target");
    for (size_t job = 0; job < WS_COUNT_OF(JOBS); job++)
        if (strstr(JOBS[job].name, only))
            run_job(job, rounds);
    return leave_scratch(NULL);
}
