#include "tests/benchmark/earlier.h"

#include "common/isa.h"
#include "common/os/clock.h"
#include "tests/benchmark/rows.h"
#include "tests/benchmark/stored.h"
#include "tests/support/shell.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { JOB_S = 10, QUICK_JOB_S = 2, VERSION_LIMIT_S = 10, NAME_BYTES = 64, SWEEP_BYTES = 1024 };
enum { FIRST_TRIAL_FRAMES = 32, TRIAL_GROWTH = 4 };

static const double TRIAL_S = 0.25;

#define ROW_NAME "earlier, %s"

const speed_unit_t MEGABITS_PER_S = {"Mb/s", "bits", 1e6};

// A racer's work takes only a number, which here is the seed.
static const earlier_job_t *racing_job;
static const char *earlier_program;

earlier_job_t one_core_job(const char *name, const char *sweep, const speed_unit_t *unit) {
    return (earlier_job_t){
        .name = name, .sweep = sweep, .unit = unit, .workers = 1, .course = ON_ONE_CORE};
}

static bool ask_version(const char *program) {
    return shell("timeout -s KILL %d '%s' --version", VERSION_LIMIT_S, program) == 0;
}

bool check_earlier(const char *program, ws_error_t *error) {
    static const char NAME[] = "wavesweep ";
    if (!ask_version(program) || strncmp(shell_out(), NAME, strlen(NAME)) != 0)
        return ws_fail(error, "--earlier: %s is not a wavesweep: its --version does not say so",
                       program);
    char kernels[NAME_BYTES];
    snprintf(kernels, sizeof kernels, "%s kernels", ws_isa_name(ws_isa_active()));
    if (!strstr(shell_out(), kernels))
        return ws_fail(error,
                       "--earlier: this build uses the %s, and the other is %.*s; choose the same "
                       "for both with WAVESWEEP_ISA",
                       kernels, (int)strcspn(shell_out(), "\n"), shell_out());
    return true;
}

void print_earlier_version(const char *program) {
    if (ask_version(program))
        printf("the earlier one is %s", shell_out());
}

bool is_earlier_chosen(const plan_t *plan, const char *name, selection_t selection) {
    char row_name[NAME_BYTES];
    snprintf(row_name, sizeof row_name, ROW_NAME, name);
    return plan->peers.earlier && is_chosen(plan, row_name, selection);
}

// The shell is replaced, so that the run dies with the benchmark.
static double become_run(const char *program, const char *database, uint64_t seed) {
    become("exec '%s' run %s seed=%" PRIu64 " --workers %d --db %s >/dev/null 2>%s.log", program,
           racing_job->sweep, seed, racing_job->workers, database, database);
}

static double our_run(uint64_t seed) {
    return become_run(WS_PROGRAM_DIR "/wavesweep", OUR_DATABASE, seed);
}

static double earlier_run(uint64_t seed) {
    return become_run(earlier_program, EARLIER_DATABASE, seed);
}

static double amount_in(const char *database, const speed_unit_t *unit) {
    return stored_result(database, unit->column) / unit->size;
}

static long revision_in(const char *database) {
    return strtol(stored_text(database, "points", "revision"), NULL, 10);
}

static bool are_digests_equal(void) {
    char ours[2 * NAME_BYTES];
    snprintf(ours, sizeof ours, "%s", stored_text(OUR_DATABASE, "results", "digest"));
    return strcmp(ours, stored_text(EARLIER_DATABASE, "results", "digest")) == 0;
}

static void print_agreement(size_t equal_rounds, size_t rounds) {
    const long ours = revision_in(OUR_DATABASE), theirs = revision_in(EARLIER_DATABASE);
    if (ours == theirs)
        print_check(equal_rounds == rounds,
                    "both have revision %ld, and the digests are equal in %zu of %zu rounds", ours,
                    equal_rounds, rounds);
    else
        printf("    the digests are not compared: our revision is %ld, and the earlier is %ld\n",
               ours, theirs);
}

void race_earlier(const plan_t *plan, const earlier_job_t *job) {
    racing_job = job;
    earlier_program = plan->peers.earlier;
    speeds_t speeds[MAX_ROUNDS];
    size_t equal_rounds = 0;
    for (size_t round = 0; round < plan->rounds; round++) {
        shell("rm -f " OUR_DATABASE "* " EARLIER_DATABASE "*");
        double runs_per_s[2];
        race((racer_t[]){{our_run, round + 1, 1, 0}, {earlier_run, round + 1, 1, 0}}, job->course,
             runs_per_s);
        speeds[round] = (speeds_t){runs_per_s[0] * amount_in(OUR_DATABASE, job->unit),
                                   runs_per_s[1] * amount_in(EARLIER_DATABASE, job->unit)};
        equal_rounds += are_digests_equal();
        if (job->after_round)
            job->after_round(round);
    }
    racing_job = NULL;
    char name[NAME_BYTES];
    snprintf(name, sizeof name, ROW_NAME, job->name);
    print_row(&(row_t){name, "the earlier one", job->unit->name,
                       job->target ? job->target : "1, less the noise"},
              speeds, plan->rounds);
    print_agreement(equal_rounds, plan->rounds);
}

static double trial_time_s(const char *sweep, double frames) {
    shell("rm -f trial.db*");
    const int64_t start_us = ws_clock_us();
    if (shell("wavesweep run %s frames=%.0f --workers 1 --db trial.db", sweep, frames) != 0)
        give_up("%s failed:\n%s", sweep, shell_err());
    return (double)(ws_clock_us() - start_us) / 1e6;
}

// The first trial is little more than a run's start, whose time is taken off the others.
static double frames_per_s(const char *sweep) {
    const double start_s = trial_time_s(sweep, FIRST_TRIAL_FRAMES);
    for (uint64_t frames = FIRST_TRIAL_FRAMES;;) {
        frames *= TRIAL_GROWTH;
        const double computing_s = trial_time_s(sweep, (double)frames) - start_s;
        // A stall of the machine must not pass for the work of a few frames.
        if (computing_s >= TRIAL_S) {
            const double again_s = trial_time_s(sweep, (double)frames) - start_s;
            if (again_s >= TRIAL_S)
                return (double)frames / fmin(computing_s, again_s);
        }
    }
}

void race_earlier_frames(const plan_t *plan, earlier_job_t job) {
    char sweep[SWEEP_BYTES];
    snprintf(sweep, sizeof sweep, "%s frames=%.0f", job.sweep,
             ceil(frames_per_s(job.sweep) * job.workers * length_of(plan, JOB_S, QUICK_JOB_S)));
    job.sweep = sweep;
    race_earlier(plan, &job);
}
