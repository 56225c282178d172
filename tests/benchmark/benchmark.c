// Measures each job beside what it is compared with, and prints the medians.
// docs/performance.md has the method.
#include "common/isa.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "seedtable/stream.h"
#include "seedtable/table.h"
#include "tests/benchmark/abstraction_races.h"
#include "tests/benchmark/bridge_races.h"
#include "tests/benchmark/city/city_races.h"
#include "tests/benchmark/city/earlier_city_races.h"
#include "tests/benchmark/city/fault_races.h"
#include "tests/benchmark/city/lan_races.h"
#include "tests/benchmark/city/remote_races.h"
#include "tests/benchmark/code_races.h"
#include "tests/benchmark/earlier.h"
#include "tests/benchmark/ldpc_races.h"
#include "tests/benchmark/nr_races.h"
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
#include <sys/wait.h>
#include <unistd.h>

enum { JOB_S = 1, FARM_JOB_S = 10, QUICK_FARM_JOB_S = 3, IS95_NOISE_SAMPLES = 245760 };

#define BPSK "info_bits=4096 ebn0_db=10"
#define QAM16 "modulation=16qam info_bits=4096 ebn0_db=14"
#define IS95 "oversample=5 ebn0_db=3"

static plan_t plan;

static double job_s(void) {
    return length_of(&plan, JOB_S, JOB_S);
}

static double farm_job_s(void) {
    return length_of(&plan, FARM_JOB_S, QUICK_FARM_JOB_S);
}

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
    return loop("link", BPSK, blocks, WS_BITS);
}

static double qam16_bits(uint64_t blocks) {
    return loop("link", QAM16, blocks, WS_BITS);
}

static double is95_frames(uint64_t blocks) {
    return loop("is95", IS95, blocks, WS_FRAMES);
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
    const uint64_t blocks = racer_for(work, job_s()).count;
    const int64_t start_us = ws_clock_us();
    const double bits = work(blocks);
    const double megabits_per_s = bits / (double)(ws_clock_us() - start_us);
    return (speeds_t){megabits_per_s, run_aff3ct(plan.peers.aff3ct, options,
                                                 whole_length_of(&plan, JOB_S, JOB_S), 1)
                                          .megabits_per_s};
}

static speeds_t bpsk(void) {
    return against_aff3ct(bpsk_bits, "-C UNCODED -K 4096 -m 10 -M 10");
}

static speeds_t qam16(void) {
    return against_aff3ct(qam16_bits, "-C UNCODED -K 4096 -m 14 -M 14 --mdm-type QAM --mdm-bps 4");
}

static speeds_t k9(void) {
    const racer_t ours = racer_for(k9_bits, job_s());
    const racer_t absent = {libfec_bits, 1, NAN, 0};
    return race_of(ours, isnan(libfec_bits(1)) ? absent : racer_for(libfec_bits, job_s()),
                   ON_ONE_CORE, 1e6);
}

static speeds_t is95(void) {
    const speeds_t frames_per_us = race_of(racer_for(is95_frames, job_s()),
                                           racer_for(noise_frames, job_s()), ON_ONE_CORE, 1e6);
    return (speeds_t){1 / frames_per_us.ours, 1 / frames_per_us.theirs};
}

// Becomes `wavesweep run`, so its start, its database and its end all count.
static double run_farm(uint64_t blocks, int workers) {
    become("exec '" WS_PROGRAM_DIR "/wavesweep' run " K9 " frames=%" PRIu64
           " --workers %d --db %d.db >/dev/null 2>&1",
           blocks * k9_block_frames(), workers, getpid());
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
    const racer_t core = racer_for(k9_bits, farm_job_s());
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
    const racer_t work = racer_for(k9_bits, 4 * farm_job_s());
    return race_of((racer_t){unequal_workers, work.count, work.amount, 0},
                   (racer_t){unequal_loops, work.count, work.amount, 0}, IN_LONG_TURNS, 1e6);
}

static speeds_t beside_idle_worker(const char *options, course_t course) {
    double speeds[2];
    race_beside_idle_worker(racer_for(k9_bits, farm_job_s()), options, course, speeds);
    return (speeds_t){speeds[0] / 1e6, speeds[1] / 1e6};
}

static speeds_t owners_job(void) {
    return beside_idle_worker("--ignore logind,terminals,battery", ON_ALL_CORES);
}

// The worker never rests here, so only its priority protects the job.
static speeds_t owners_job_on_the_same_core(void) {
    return beside_idle_worker("--ignore logind,terminals,battery,load", ON_ONE_CORE);
}

static const speed_unit_t FRAMES_PER_S = {"frames/s", "frames", 1};

typedef struct {
    row_t row;
    speeds_t (*measure)(void);
    selection_t selection;
    struct {
        const char *sweep; // NULL if the job is not raced against an earlier program
        const speed_unit_t *unit;
        int workers;
    } earlier;
} job_t;

static const job_t JOBS[] = {
    {{"uncoded BPSK", "AFF3CT", "Mb/s", "at least 1.5"},
     bpsk,
     ALSO_QUICK,
     {BPSK, &MEGABITS_PER_S, 1}},
    {{"uncoded 16-QAM", "AFF3CT", "Mb/s", "at least 10"},
     qam16,
     FULL_ONLY,
     {QAM16, &MEGABITS_PER_S, 1}},
    {{"K=9, 184 bits", "libfec's decoder", "Mb/s", "at least 40"},
     k9,
     ALSO_QUICK,
     {K9, &MEGABITS_PER_S, 1}},
    {{"is95, 5 samples a chip", "its noise alone", "us/frame", "at most 3"},
     is95,
     ALSO_QUICK,
     {"model=is95 " IS95, &FRAMES_PER_S, 1}},
    {{"farm, 1 worker", "a bare loop", "Mb/s", "at least 0.97"}, farm_cost, ALSO_QUICK, {0}},
    {{"farm, 2 workers", "1 worker", "Mb/s", "1.9, or the next row"},
     farm_scaling,
     ALSO_QUICK,
     {K9, &MEGABITS_PER_S, 2}},
    {{"farm-free, 2 loops", "1 loop", "Mb/s", ""}, loop_scaling, ALSO_QUICK, {0}},
    {{"farm, unequal workers", "5 bare loops", "Mb/s", "at least 0.95"},
     unequal_farm,
     FULL_ONLY,
     {0}},
    {{"beside an idle worker", "alone", "Mb/s", "at least 0.97"}, owners_job, ALSO_QUICK, {0}},
    {{"idle priority alone", "alone", "Mb/s", "at least 0.97"},
     owners_job_on_the_same_core,
     FULL_ONLY,
     {0}},
};

static void run_job(const job_t *job) {
    if (is_chosen(&plan, job->row.name, job->selection)) {
        speeds_t speeds[MAX_ROUNDS];
        for (size_t round = 0; round < plan.rounds; round++)
            speeds[round] = job->measure();
        print_row(&job->row, speeds, plan.rounds);
    }
    if (job->earlier.sweep && is_earlier_chosen(&plan, job->row.name, job->selection))
        race_earlier_frames(
            &plan,
            (earlier_job_t){.name = job->row.name,
                            .sweep = job->earlier.sweep,
                            .unit = job->earlier.unit,
                            .workers = job->earlier.workers,
                            .course = job->earlier.workers == 1 ? ON_ONE_CORE : ON_ALL_CORES});
}

static bool run_rows(ws_error_t *error) {
    if (plan.peers.earlier && !check_earlier(plan.peers.earlier, error))
        return false;
    if (!plan.is_listing) {
        if (plan.peers.earlier)
            print_earlier_version(plan.peers.earlier);
        print_heading(plan.rounds);
    }
    run_ldpc_races(&plan);
    run_code_races(&plan);
    run_portable_races(&plan);
    run_wifi_races(&plan);
    run_abstraction_races(&plan);
    run_nr_races(&plan);
    run_bridge_races(&plan);
    for (size_t i = 0; i < WS_COUNT_OF(JOBS); i++)
        run_job(&JOBS[i]);
    run_city_races(&plan);
    run_earlier_city_races(&plan);
    run_remote_races(&plan);
    run_fault_races(&plan);
    run_lan_races(&plan);
    return was_any_chosen() ||
           ws_fail(error, "with these options no row has '%s' in its name; --list names the rows",
                   plan.only);
}

int main(int argc, char **argv) {
    enum { BAD_INPUT = 2 };
    setvbuf(stdout, NULL, _IOLBF, 0);
    ws_error_t error;
    if (!ws_isa_cap_from_environment(&error) || !read_plan(&plan, argc, argv, &error)) {
        fprintf(stderr,
                "benchmark: %s\n"
                "usage: benchmark [--quick] [--only PART_OF_A_NAME] [--rounds N] [--scale FACTOR]\n"
                "    [--list] [--earlier PROGRAM] [--aff3ct PROGRAM] [--sionna PYTHON]\n"
                "    [--python PYTHON] [--portable PROGRAM] [--windows PROGRAM]\n",
                error.text);
        return BAD_INPUT;
    }
    if (open_office(NULL) != 0)
        give_up("cannot make a scratch folder with keys\n%s", shell_err());
    const bool is_input_good = run_rows(&error);
    if (!is_input_good)
        fprintf(stderr, "benchmark: %s\n", error.text);
    const bool is_closed = close_office(NULL) == 0;
    if (!is_input_good)
        return BAD_INPUT;
    return is_closed && have_checks_passed() ? EXIT_SUCCESS : EXIT_FAILURE;
}
