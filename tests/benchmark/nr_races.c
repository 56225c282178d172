#include "tests/benchmark/nr_races.h"

#include "common/memory.h"
#include "seedtable/table.h"
#include "tests/benchmark/race.h"
#include "tests/benchmark/rows.h"
#include "tests/support/shell.h"
#include "tests/support/simulate.h"
#include "waveform/models/link/tally.h"
#include "waveform/models/nr/tally.h"

#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum { OUR_S = 4, SIONNA_S = 10, QUICK_S = 1 };

#define PDSCH "test=5.2.2.1.1-4/2-1 snr_db=15.4"
// The same transport blocks on AWGN, with the same first BLER.
#define LINK                                                                                       \
    "code=nr-ldpc mcs=19 info_bits=42016 coded_bits=82368 transport_block=on transmissions=4 "     \
    "esn0_db=10.57"
// The job of sionna_pusch.py, which also draws a channel for every slot.
#define PUSCH                                                                                      \
    "direction=uplink transmissions=1 detector=mmse estimator=ls scs_khz=30 prbs=6 mcs=10 "        \
    "rx_antennas=8 channel=tdl-a delay_spread_ns=300 doppler_hz=300 domain=frequency "             \
    "block_frames=1"

#define LARGEST "scs_khz=30 prbs=273 layers=4 mcs_table=2 mcs=27 snr_db=15"
#define WITH_EVERYTHING                                                                            \
    "tx_antennas=32 rx_antennas=8 channel=cdl-c doppler_hz=500 precoder=type1 backoff_db=6 "       \
    "inr_db=3/3"

static const double PUSCH_SNR_DB = -1.3, PUSCH_PAYLOAD_BITS = 1160;

// A point that is computed and timed block by block, since the blocks of `nr` differ in frames.
typedef struct {
    ws_point_t *point;
    ws_runner_t *runner;
    ws_seed_table_t *seeds;
    ws_cell_t *tally;
    size_t first_errors_cell;
    uint64_t blocks, frames, first_errors;
    double cpu_s;
} meter_t;

static double cpu_time_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

// Returns the processor time that the next block took.
static double compute_block_s(meter_t *meter) {
    const ws_xoshiro_t entry = ws_seed_table_entry(meter->seeds, meter->point->seed, meter->blocks);
    ws_error_t error;
    const double start_s = cpu_time_s();
    if (!ws_runner_run(meter->runner, meter->blocks++, &entry, meter->tally, &error))
        give_up("%s", error.text);
    return cpu_time_s() - start_s;
}

// Takes over the point. Its first block builds tables, and is not counted.
static meter_t start_meter(ws_point_t *point, size_t first_errors_cell) {
    ws_error_t error;
    meter_t meter = {.point = point,
                     .runner = ws_runner_new(point, &error),
                     .seeds = ws_seed_table_new(),
                     .tally = ws_alloc(ws_layout_bytes(&point->layout), 1),
                     .first_errors_cell = first_errors_cell};
    if (!meter.runner)
        give_up("%s", error.text);
    compute_block_s(&meter);
    return meter;
}

static void advance_meter(meter_t *meter) {
    meter->cpu_s += compute_block_s(meter);
    meter->frames += meter->tally[WS_FRAMES].count;
    meter->first_errors += meter->tally[meter->first_errors_cell].count;
}

// Adds the first transmissions to `total`, and returns the transport blocks a second.
static double finish_meter(meter_t *meter, timed_run_t *total) {
    total->frames += meter->frames;
    total->frame_errors += meter->first_errors;
    free(meter->tally);
    ws_seed_table_destroy(meter->seeds);
    ws_runner_destroy(meter->runner);
    ws_point_destroy(meter->point);
    return (double)meter->frames / meter->cpu_s;
}

// Whichever has had less time computes its next block, so both meet the same machine.
static void race_link(const plan_t *plan, const row_t *row, const char *settings) {
    const double job_s = length_of(plan, OUR_S, QUICK_S);
    timed_run_t ours = {0}, theirs = {0};
    speeds_t times_us[MAX_ROUNDS];
    for (unsigned round = 0; round < plan->rounds; round++) {
        meter_t nr = start_meter(point_of("nr", round + 1, "%s", settings), WS_NR_FIRST_ERRORS);
        meter_t link = start_meter(point_of("link", round + 1, LINK), WS_LINK_FIRST_ERRORS);
        while (nr.cpu_s < job_s || link.cpu_s < job_s)
            advance_meter(nr.cpu_s < link.cpu_s ? &nr : &link);
        times_us[round] =
            (speeds_t){1e6 / finish_meter(&nr, &ours), 1e6 / finish_meter(&link, &theirs)};
    }
    print_row(row, times_us, plan->rounds);
    print_errors("nr's first", &ours, 1);
    print_errors("link's first", &theirs, 1);
}

static void race_sionna(const plan_t *plan, const row_t *row, const char *settings) {
    timed_run_t ours = {0}, theirs[MAX_ROUNDS];
    speeds_t speeds[MAX_ROUNDS];
    for (unsigned round = 0; round < plan->rounds; round++) {
        meter_t nr = start_meter(point_of("nr", round + 1, "%s snr_db=%g", settings, PUSCH_SNR_DB),
                                 WS_NR_FIRST_ERRORS);
        while (nr.cpu_s < length_of(plan, OUR_S, QUICK_S))
            advance_meter(&nr);
        theirs[round] = run_sionna(plan->peers.sionna_python, "sionna_pusch.py", PUSCH_SNR_DB,
                                   whole_length_of(plan, SIONNA_S, QUICK_S), round + 1);
        speeds[round] = (speeds_t){finish_meter(&nr, &ours),
                                   1e6 * theirs[round].megabits_per_s / PUSCH_PAYLOAD_BITS};
    }
    print_row(row, speeds, plan->rounds);
    print_errors("our", &ours, 1);
    print_errors("their", theirs, plan->rounds);
}

static atomic_bool is_abandoned;
static volatile double abandoned_s;

static void abandon(int signal_number) {
    (void)signal_number;
    abandoned_s = cpu_time_s();
    is_abandoned = true;
}

// Abandons blocks at moments spread over their first slots, and returns the longest that one went
// on.
static double longest_stop_ms(const char *settings, int moments) {
    meter_t meter =
        start_meter(point_of("nr", 1, LARGEST " block_frames=1 transmissions=1 %s", settings),
                    WS_NR_FIRST_ERRORS);
    const double block_s = compute_block_s(&meter);
    double longest_s = 0;
    ws_runner_watch(meter.runner, (ws_watcher_t){.is_abandoned = &is_abandoned});
    signal(SIGALRM, abandon);
    for (int i = 0; i < moments; i++) {
        const long delay_us = 1 + (long)(1e6 * block_s * i / moments);
        is_abandoned = false;
        setitimer(ITIMER_REAL,
                  &(struct itimerval){.it_value = {delay_us / 1000000, delay_us % 1000000}}, NULL);
        advance_meter(&meter);
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
        longest_s = is_abandoned ? fmax(longest_s, cpu_time_s() - abandoned_s) : longest_s;
    }
    signal(SIGALRM, SIG_DFL);
    finish_meter(&meter, &(timed_run_t){0});
    return 1e3 * longest_s;
}

static void time_stops(const plan_t *plan, const row_t *row, const char *settings) {
    speeds_t times_ms[MAX_ROUNDS];
    for (unsigned round = 0; round < plan->rounds; round++)
        times_ms[round] =
            (speeds_t){fmax(longest_stop_ms(settings, 12),
                            longest_stop_ms("layers=2 mcs_table=4 mcs=23 detector=ml", 12)),
                       100};
    print_row(row, times_ms, plan->rounds);
}

static double resident_mb(void) {
    malloc_trim(0);
    return (double)memory_kb(getpid(), "VmRSS") * 1024 / 1e6;
}

// Each of the 32 HARQ processes gets a transport block, so all their buffers count.
static void measure_memory(const plan_t *plan, const row_t *row, const char *settings) {
    (void)plan;
    const double before_mb = resident_mb();
    meter_t meter = start_meter(
        point_of("nr", 1, LARGEST " harq_processes=32 block_frames=32 transmissions=1 %s",
                 settings),
        WS_NR_FIRST_ERRORS);
    print_row(row, &(speeds_t){resident_mb() - before_mb, 300}, 1);
    finish_meter(&meter, &(timed_run_t){0});
}

typedef struct {
    row_t row;
    void (*race)(const plan_t *plan, const row_t *row, const char *settings);
    const char *settings;
    selection_t selection;
} job_t;

static const job_t JOBS[] = {
    {{"nr, PDSCH", "link on AWGN", "us/TB", "at most 2"}, race_link, PDSCH, ALSO_QUICK},
    {{"nr, PDSCH in the time domain", "link on AWGN", "us/TB", "at most 4"},
     race_link,
     PDSCH " domain=time",
     FULL_ONLY},
    {{"nr, PUSCH", "Sionna", "TB/s", "at least 300"}, race_sionna, PUSCH, FULL_ONLY},
    {{"nr, memory", "its limit", "MB", "at most 1"}, measure_memory, "", FULL_ONLY},
    {{"nr, memory with everything", "its limit", "MB", "at most 1"},
     measure_memory,
     WITH_EVERYTHING,
     FULL_ONLY},
    {{"nr, stopping a block", "its limit", "ms", "at most 1"},
     time_stops,
     WITH_EVERYTHING,
     FULL_ONLY},
};

// Sionna's process inherits the core.
static void race_on_one_core(const plan_t *plan, const job_t *job) {
    cpu_set_t allowed, one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 ||
        sched_setaffinity(0, sizeof one, &one) != 0)
        give_up("cannot keep a job on one core");
    job->race(plan, &job->row, job->settings);
    sched_setaffinity(0, sizeof allowed, &allowed);
}

void run_nr_races(const plan_t *plan) {
    for (const job_t *job = JOBS; job < JOBS + WS_COUNT_OF(JOBS); job++)
        if (is_chosen(plan, job->row.name, job->selection))
            race_on_one_core(plan, job);
}
