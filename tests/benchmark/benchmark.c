// Measures each job beside what it is compared with, and prints the medians.
// docs/performance.md has the method.
#include "common/isa.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "seedtable/stream.h"
#include "seedtable/table.h"
#include "tests/benchmark/abstraction_races.h"
#include "tests/benchmark/bridge_races.h"
#include "tests/benchmark/city_races.h"
#include "tests/benchmark/ldpc_races.h"
#include "tests/benchmark/office_races.h"
#include "tests/benchmark/portable_races.h"
#include "tests/benchmark/rows.h"
#include "tests/benchmark/wifi_races.h"
#include "tests/support/office.h"
#include "tests/support/simulate.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { JOB_S = 1, FARM_JOB_S = 10, IS95_NOISE_SAMPLES = 245760 };

static peers_t peers;

static speeds_t race_of(racer_t ours, racer_t theirs, course_t course, double unit) {
    double speeds[2];
    race((const racer_t[]){ours, theirs}, course, speeds);
    return (speeds_t){speeds[0] / unit, speeds[1] / unit};
}

// A bare loop over a model's blocks; it returns one of the standard cells.
static double loop(const char *model, const char *settings, uint64_t blocks, size_t cell) {
    return (double)simulate(point_of(model, 1, "%s", settings), blocks).tally[cell].count;
}

static double bpsk_bits(uint64_t blocks) {
    return loop("link", "info_bits=4096 ebn0_db=10", blocks, WS_BITS);
}

static double qam16_bits(uint64_t blocks) {
    return loop("link", "modulation=16qam info_bits=4096 ebn0_db=14", blocks, WS_BITS);
}

static double is95_frames(uint64_t blocks) {
    return loop("is95", "oversample=5 ebn0_db=3", blocks, WS_FRAMES);
}

// Into a buffer that stays in the first-level cache, which is the fastest way.
static double noise_frames(uint64_t frames) {
    enum { ROWS = 128 };
    _Static_assert(IS95_NOISE_SAMPLES % (ROWS * WS_ROW) == 0, "a frame is whole buffers");
    _Alignas(WS_CACHE_LINE_BYTES) float samples[ROWS * WS_ROW];
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, WS_STREAM_NOISE);
    for (uint64_t drawn = 0; drawn < frames * IS95_NOISE_SAMPLES; drawn += WS_COUNT_OF(samples))
        ws_stream_gaussian(&stream, 1, samples, ROWS);
    return (double)frames;
}

// AFF3CT times itself, so it cannot be stopped for turns; it runs whole, after ours.
static speeds_t against_aff3ct(work_fn *work, const char *options) {
    const uint64_t blocks = racer_for(work, JOB_S).count;
    const int64_t start_us = ws_clock_us();
    const double bits = work(blocks);
    const double megabits_per_s = bits / (double)(ws_clock_us() - start_us);
    return (speeds_t){megabits_per_s, run_aff3ct(peers.aff3ct, options, JOB_S, 1).megabits_per_s};
}

static speeds_t bpsk(void) {
    return against_aff3ct(bpsk_bits, "-C UNCODED -K 4096 -m 10 -M 10");
}

static speeds_t qam16(void) {
    return against_aff3ct(qam16_bits, "-C UNCODED -K 4096 -m 14 -M 14 --mdm-type QAM --mdm-bps 4");
}

static speeds_t k9(void) {
    const racer_t ours = racer_for(k9_bits, JOB_S);
    const racer_t absent = {libfec_bits, 1, NAN, 0};
    return race_of(ours, isnan(libfec_bits(1)) ? absent : racer_for(libfec_bits, JOB_S),
                   ON_ONE_CORE, 1e6);
}

static speeds_t is95(void) {
    const speeds_t frames_per_us =
        race_of(racer_for(is95_frames, JOB_S), racer_for(noise_frames, JOB_S), ON_ONE_CORE, 1e6);
    return (speeds_t){1 / frames_per_us.ours, 1 / frames_per_us.theirs};
}

// Becomes `wavesweep run`, so its start, its database and its end all count.
static double run_farm(uint64_t blocks, int workers) {
    char command[1024];
    snprintf(command, sizeof command,
             "exec '" WS_PROGRAM_DIR "/wavesweep' run " K9 " frames=%" PRIu64
             " --workers %d --db %d.db >/dev/null 2>&1",
             blocks * k9_block_frames(), workers, getpid());
    execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    _exit(EXIT_FAILURE);
}

static double one_worker(uint64_t blocks) {
    return run_farm(blocks, 1);
}

static double two_workers(uint64_t blocks) {
    return run_farm(blocks, 2);
}

static double two_loops(uint64_t blocks) {
    const pid_t other = fork();
    const double bits = k9_bits(blocks / 2);
    if (other == 0)
        _exit(EXIT_SUCCESS);
    if (other < 0 || waitpid(other, NULL, 0) != other)
        _exit(EXIT_FAILURE);
    return 2 * bits;
}

// Both do the K=9 job, with as much for each core.
static speeds_t farm_race(work_fn *ours, uint64_t our_cores, work_fn *theirs) {
    const racer_t core = racer_for(k9_bits, FARM_JOB_S);
    return race_of((racer_t){ours, our_cores * core.count, (double)our_cores * core.amount, 0},
                   (racer_t){theirs, core.count, core.amount, 0},
                   our_cores == 1 ? ON_ONE_CORE : ON_ALL_CORES, 1e6);
}

static speeds_t farm_cost(void) {
    return farm_race(one_worker, 1, k9_bits);
}

static speeds_t farm_scaling(void) {
    return farm_race(two_workers, 2, one_worker);
}

static speeds_t loop_scaling(void) {
    return farm_race(two_loops, 2, k9_bits);
}

static speeds_t unequal_farm(void) {
    const racer_t work = racer_for(k9_bits, 4 * FARM_JOB_S);
    return race_of((racer_t){unequal_workers, work.count, work.amount, 0},
                   (racer_t){unequal_loops, work.count, work.amount, 0}, IN_LONG_TURNS, 1e6);
}

static speeds_t beside_idle_worker(const char *options, course_t course) {
    double speeds[2];
    race_beside_idle_worker(racer_for(k9_bits, FARM_JOB_S), options, course, speeds);
    return (speeds_t){speeds[0] / 1e6, speeds[1] / 1e6};
}

static speeds_t owners_job(void) {
    return beside_idle_worker("--ignore logind,terminals,battery", ON_ALL_CORES);
}

// The worker never rests here, so only its priority protects the job.
static speeds_t owners_job_on_the_same_core(void) {
    return beside_idle_worker("--ignore logind,terminals,battery,load", ON_ONE_CORE);
}

static const struct {
    row_t row;
    speeds_t (*measure)(void);
} JOBS[] = {
    {{"uncoded BPSK", "AFF3CT", "Mb/s", "at least 1.5"}, bpsk},
    {{"uncoded 16-QAM", "AFF3CT", "Mb/s", "at least 10"}, qam16},
    {{"K=9, 184 bits", "libfec's decoder", "Mb/s", "at least 40"}, k9},
    {{"is95, 5 samples a chip", "its noise alone", "us/frame", "at most 3"}, is95},
    {{"farm, 1 worker", "a bare loop", "Mb/s", "at least 0.97"}, farm_cost},
    {{"farm, 2 workers", "1 worker", "Mb/s", "1.9, or the next row"}, farm_scaling},
    {{"farm-free, 2 loops", "1 loop", "Mb/s", ""}, loop_scaling},
    {{"farm, unequal workers", "5 bare loops", "Mb/s", "at least 0.95"}, unequal_farm},
    {{"beside an idle worker", "alone", "Mb/s", "at least 0.97"}, owners_job},
    {{"idle priority alone", "alone", "Mb/s", "at least 0.97"}, owners_job_on_the_same_core},
};

static void run_job(size_t job, size_t rounds) {
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++)
        speeds[round] = JOBS[job].measure();
    print_row(&JOBS[job].row, speeds, rounds);
}

// The benchmark leaves the working folder. Links stay, since they make a Python's environment.
static bool find_program(const char *path, const char **whole_path) {
    char *folder = getcwd(NULL, 0), *joined = NULL;
    const bool ok = folder && asprintf(&joined, "%s/%s", *path == '/' ? "" : folder, path) > 0;
    free(folder);
    *whole_path = joined;
    return ok && access(joined, X_OK) == 0;
}

int main(int argc, char **argv) {
    const char *only = "";
    size_t rounds = 5;
    ws_error_t error;
    bool ok = argc % 2 == 1 && ws_isa_cap_from_environment(&error);
    for (int i = 1; ok && i < argc; i += 2)
        if (strcmp(argv[i], "--aff3ct") == 0)
            ok = find_program(argv[i + 1], &peers.aff3ct);
        else if (strcmp(argv[i], "--sionna") == 0)
            ok = find_program(argv[i + 1], &peers.sionna_python);
        else if (strcmp(argv[i], "--python") == 0)
            ok = find_program(argv[i + 1], &peers.python);
        else if (strcmp(argv[i], "--portable") == 0)
            ok = find_program(argv[i + 1], &peers.portable);
        else if (strcmp(argv[i], "--windows") == 0)
            ok = find_program(argv[i + 1], &peers.windows);
        else if (strcmp(argv[i], "--only") == 0)
            only = argv[i + 1];
        else
            ok = strcmp(argv[i], "--rounds") == 0 &&
                 (rounds = strtoul(argv[i + 1], NULL, 10)) > 0 && rounds <= MAX_ROUNDS;
    if (!ok || open_office(NULL) != 0) {
        fputs("usage: benchmark [--aff3ct PROGRAM] [--sionna PYTHON] [--python PYTHON]\n"
              "    [--portable PROGRAM] [--windows PROGRAM] [--only PART_OF_A_NAME] "
              "[--rounds 1..99]\n",
              stderr);
        return 2;
    }
    print_heading(rounds);
    run_ldpc_races(&peers, only, rounds);
    run_portable_races(&peers, only, rounds);
    run_wifi_races(&peers, only, rounds);
    run_abstraction_races(only, rounds);
    run_bridge_races(peers.python, only, rounds);
    for (size_t job = 0; job < WS_COUNT_OF(JOBS); job++)
        if (strstr(JOBS[job].row.name, only))
            run_job(job, rounds);
    run_city_races(only, rounds);
    return close_office(NULL);
}
