#include "tests/benchmark/office_races.h"

#include "seedtable/table.h"
#include "tests/support/office.h"
#include "tests/support/simulate.h"

#include <inttypes.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SLOW_WORKERS = 4 };

double k9_bits(uint64_t blocks) {
    return (double)simulate(point_of("link", 1, K9), blocks).tally[WS_BITS].count;
}

uint64_t k9_block_frames(void) {
    return simulate(point_of("link", 1, K9), 0).shape.block_frames;
}

// To the first or the second of the cores that this process may use.
static void pin(size_t nth) {
    cpu_set_t cores;
    sched_getaffinity(0, sizeof cores, &cores);
    for (size_t core = 0, seen = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &cores) && seen++ != nth)
            CPU_CLR(core, &cores);
    sched_setaffinity(0, sizeof cores, &cores);
}

// Becomes the coordinator, so its start, the joining and its end all count.
double unequal_workers(uint64_t blocks) {
    for (size_t i = 0; i <= SLOW_WORKERS; i++) {
        if (fork() != 0)
            continue;
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        pin(i > 0);
        become("sleep 0.02; exec '" WS_PROGRAM_DIR "/wavesweep' worker" AS_WORKER
               " --name %s 2>/dev/null",
               i > 0 ? "slow" : "fast");
    }
    become("exec '" WS_PROGRAM_DIR "/wavesweep' run " K9 " frames=%" PRIu64 LISTEN
           " --db %d.db >/dev/null 2>unequal.log",
           blocks * k9_block_frames(), getpid());
}

double unequal_loops(uint64_t blocks) {
    _Atomic uint64_t *next =
        mmap(NULL, sizeof *next, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    bool is_slow = false;
    for (size_t i = 0; i < SLOW_WORKERS && !is_slow; i++)
        is_slow = fork() == 0;
    pin(is_slow);
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point_of("link", 1, K9), &error);
    ws_seed_table_t *table = ws_seed_table_new();
    outcome_t outcome;
    for (uint64_t block = 0; (block = (*next)++) < blocks;) {
        const ws_xoshiro_t entry = ws_seed_table_entry(table, 1, block);
        ws_runner_run(runner, block, &entry, outcome.tally, &error);
    }
    while (wait(NULL) > 0)
        continue;
    _exit(EXIT_SUCCESS);
}

void race_beside_idle_worker(racer_t loop, const char *options, course_t course, double speeds[2]) {
    cpu_set_t all_cores;
    sched_getaffinity(0, sizeof all_cores, &all_cores);
    if (course == ON_ONE_CORE)
        pin(0);
    const pid_t coordinator =
        start("wavesweep run " K9 " frames=1e12 max_frames=1e12" LISTEN " >/dev/null 2>&1");
    racer_t beside = loop;
    beside.companion =
        start("wavesweep worker --connect $FARM --key keys/worker.key --idle --away-s 1 %s "
              "2>worker.log",
              options);
    sleep_ms(4000);
    if (shell("ps -L -o cls,stat -p %d | grep 'IDL R'", beside.companion) == 0)
        race((const racer_t[]){beside, loop}, course, speeds);
    else
        speeds[0] = speeds[1] = NAN;
    stop(beside.companion, SIGKILL);
    stop(coordinator, SIGKILL);
    sched_setaffinity(0, sizeof all_cores, &all_cores);
}
