#include "tests/benchmark/portable_races.h"

#include "tests/benchmark/race.h"
#include "tests/benchmark/rows.h"
#include "tests/support/office.h"
#include "tests/support/simulate.h"

#include <inttypes.h>
#include <math.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { JOB_S = 10, QUICK_JOB_S = 3 };

#define LDPC "code=wifi-ldpc coded_bits=1944 info_bits=972 iterations=10 ebn0_db=2"
#define ORDINARY "'" WS_PROGRAM_DIR "/wavesweep'"

// The command that starts the program under test.
static char contender[1024];

static double ldpc_bits(uint64_t blocks) {
    return (double)simulate(point_of("link", 1, LDPC), blocks).tally[WS_BITS].count;
}

// Becomes the coordinator, so the worker's start, its known answers and its joining all count. The
// two farms of a race need a port each.
static double run_farm(const char *program, int port, uint64_t blocks) {
    if (fork() == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        become("until grep -qs listening %d.log; do sleep 0.01; done; FARM=${FARM%%:*}:%d; "
               "exec %s worker" AS_WORKER " </dev/null >/dev/null 2>&1",
               getppid(), port, program);
    }
    become("FARM=${FARM%%:*}:%d; exec " ORDINARY " run " LDPC " frames=%" PRIu64
           " max_frames=1e12" LISTEN " --db %d.db >/dev/null 2>%d.log",
           port, blocks * simulate(point_of("link", 1, LDPC), 0).shape.block_frames, getpid(),
           getpid());
}

static double contending_farm(uint64_t blocks) {
    return run_farm(contender, 7451, blocks);
}

static double ordinary_farm(uint64_t blocks) {
    return run_farm(ORDINARY, 7452, blocks);
}

static void run_race(const row_t *row, bool can_run, const plan_t *plan) {
    speeds_t speeds[MAX_ROUNDS];
    const racer_t job = racer_for(ldpc_bits, length_of(plan, JOB_S, QUICK_JOB_S));
    const racer_t racers[2] = {{contending_farm, job.count, job.amount, 0},
                               {ordinary_farm, job.count, job.amount, 0}};
    for (size_t round = 0; round < plan->rounds; round++) {
        double bits_per_s[2] = {NAN, NAN};
        if (can_run)
            race(racers, ON_ONE_CORE, bits_per_s);
        speeds[round] = (speeds_t){bits_per_s[0] / 1e6, bits_per_s[1] / 1e6};
    }
    print_row(row, speeds, plan->rounds);
}

// Wine takes a child out of its parent's process group, so a worker under its supervisor would
// compute during the other's turns too.
static bool is_one_process(void) {
    const pid_t worker = start("%s worker" AS_WORKER " </dev/null >alone.log 2>&1", contender);
    const bool is_one = is_logged("alone.log", "no answer") &&
                        shell("test \"$(pgrep -f \"worker --connect $FARM \")\" = %d", worker) == 0;
    stop(worker, SIGKILL);
    return is_one;
}

// Wine's own services are started beforehand, as those of Windows would be.
static void run_race_under_wine(const row_t *row, const plan_t *plan) {
    char folder[512], prefix[600];
    snprintf(prefix, sizeof prefix, "%s/wine", getcwd(folder, sizeof folder));
    setenv("WINEPREFIX", prefix, true);
    setenv("WINEDEBUG", "-all", true);
    setenv("WAVESWEEP_STOP_EVENT", "none", true); // the worker takes itself for supervised
    snprintf(contender, sizeof contender, "wine '%s'", plan->peers.windows);
    const bool has_wine = shell("mkdir wine && wineserver -p && wineboot >/dev/null 2>&1") == 0;
    run_race(row, has_wine && is_one_process(), plan);
    shell("wineserver -k; wineserver -w");
}

void run_portable_races(const plan_t *plan) {
    const peers_t *peers = &plan->peers;
    static const row_t linux_row = {"portable, Linux", "ordinary build", "Mb/s", "at least 0.97"},
                       windows_row = {"portable, Windows", "ordinary build", "Mb/s",
                                      "at least 0.9"};
    if (peers->portable && is_chosen(plan, linux_row.name, ALSO_QUICK)) {
        snprintf(contender, sizeof contender, "'%s'", peers->portable);
        run_race(&linux_row, true, plan);
    }
    if (peers->windows && is_chosen(plan, windows_row.name, FULL_ONLY))
        run_race_under_wine(&windows_row, plan);
}
