// usage: limits [load|database|owner]
// Measures what one coordinator can take, and how soon an idle worker yields. docs/performance.md
// has the method.
#include "common/os/clock.h"
#include "protocol/wire.h"
#include "tests/benchmark/load.h"
#include "tests/support/office.h"

#include <glob.h>
#include <inttypes.h>
#include <pty.h>

enum { CONNECTIONS = 500, OWNER_TRIALS = 5, WAIT_LIMIT_MS = 60000, POLL_MS = 10 };

static double seconds_of(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static void measure_load(uint64_t blocks, size_t connections, uint64_t block_us) {
    shell("rm -f results.db");
    const int64_t start_ms = ws_clock_ms();
    const pid_t coordinator = start(
        "wavesweep run ebn0_db=0 block_frames=1 frames=%" PRIu64 LISTEN " >table 2>log", blocks);
    struct rusage usage;
    struct stat database;
    if (serve_load(coordinator, connections, block_us, &usage) != 0 ||
        stat("results.db", &database) != 0) {
        shell("tail log");
        printf("the run failed:\n%s", shell_out());
        return;
    }
    const double taken_s = (double)(ws_clock_ms() - start_ms) / 1000;
    shell("grep -c '^worker/.*[1-9].* %%' log");
    printf("%" PRIu64 " blocks of %g ms from %ld connections: %.0f blocks/s, %.1f us of the "
           "coordinator's CPU each, %.1f MB of memory, a database of %.1f MB\n",
           blocks, (double)block_us / 1000, strtol(shell_out(), NULL, 10), (double)blocks / taken_s,
           1e6 * (seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime)) / (double)blocks,
           (double)usage.ru_maxrss * 1024 / 1e6, (double)database.st_size / 1e6);
}

// Whether a thread at idle priority wants a core.
static bool is_computing(pid_t worker) {
    char pattern[64];
    snprintf(pattern, sizeof pattern, "/proc/%d/task/*/stat", worker);
    glob_t threads = {0};
    glob(pattern, 0, NULL, &threads);
    bool computes = false;
    for (size_t i = 0; i < threads.gl_pathc; i++) {
        char line[128] = "";
        FILE *file = fopen(threads.gl_pathv[i], "r");
        if (file && fgets(line, sizeof line, file) && strstr(line, ") R "))
            computes |= sched_getscheduler((pid_t)strtol(line, NULL, 10)) == SCHED_IDLE;
        if (file)
            fclose(file);
    }
    globfree(&threads);
    return computes;
}

// Returns when that state began, once it has lasted for a second.
static int64_t await_state(pid_t worker, bool computes) {
    int64_t since_ms = ws_clock_ms();
    for (const int64_t end_ms = since_ms + WAIT_LIMIT_MS; ws_clock_ms() < end_ms; sleep_ms(POLL_MS))
        if (is_computing(worker) != computes)
            since_ms = ws_clock_ms();
        else if (ws_clock_ms() - since_ms > 1000)
            return since_ms;
    shell("cat log worker");
    printf("\nthe worker never %s:\n%s", computes ? "computed" : "stopped", shell_out());
    exit(EXIT_FAILURE);
}

static void measure_owner(void) {
    int keyboard = -1, terminal = -1;
    if (openpty(&keyboard, &terminal, NULL, NULL, NULL) != 0)
        return;
    start("wavesweep run model=is95 ebn0_db=3 block_frames=1e5 frames=1e12 max_frames=1e12" LISTEN
          " 2>log");
    const pid_t worker =
        start("wavesweep worker --connect $FARM --key keys/worker.key --idle --away-s 9 2>worker");
    const char *const signs[] = {"a key in a terminal", "a busy program", "wavesweep pause"};
    for (size_t sign = 0; sign < WS_COUNT_OF(signs); sign++) {
        printf("an idle worker stops after %s in (ms):", signs[sign]);
        for (int trial = 0; trial < OWNER_TRIALS; trial++) {
            await_state(worker, true);
            sleep_ms(43 * trial); // to meet the worker's period at different places
            const int64_t start_ms = ws_clock_ms();
            char line[8];
            const bool has_typed =
                sign == 0 && write(keyboard, "\n", 1) == 1 && read(terminal, line, sizeof line) > 0;
            const pid_t owner = start("%s", has_typed   ? "true"
                                            : sign == 1 ? "sh -c 'while :; do :; done'"
                                                        : "wavesweep pause 2>paused");
            printf(" %" PRId64, await_state(worker, false) - start_ms);
            stop(owner, SIGKILL);
            shell("test ! -e paused || { wavesweep resume; rm paused; }");
        }
        printf("\n");
    }
}

int main(int argc, char **argv) {
    const char *only = argc > 1 ? argv[1] : "";
    setvbuf(stdout, NULL, _IOLBF, 0);
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    ws_wire_init();
    if (open_office(NULL) != 0)
        return EXIT_FAILURE;
    if (!*only || streq(only, "load")) {
        measure_load(5000000, CONNECTIONS, 10000);
        measure_load(500000, CONNECTIONS, 200000);
    }
    if (!*only || streq(only, "database"))
        measure_load(100000000, 16, 100);
    if (!*only || streq(only, "owner"))
        measure_owner();
    return close_office(NULL);
}
