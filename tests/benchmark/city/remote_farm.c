#include "tests/benchmark/city/remote_farm.h"

#include "common/os/clock.h"
#include "tests/benchmark/city/city_races.h"
#include "tests/benchmark/race.h"
#include "tests/support/office.h"

#include <sys/wait.h>

enum { LISTEN_LIMIT_S = 60 };

#define COORDINATOR_LOG "remote.log"
#define WORKER_LOG "remote.desk%zu.log"

static _Noreturn void fail_with_logs(const char *what) {
    shell("tail remote.*log");
    give_up("the city on remote workers %s:\n%s", what, shell_out());
}

static double age_of_run_s(const remote_farm_t *farm) {
    return (double)(ws_clock_us() - farm->start_us) / 1e6;
}

// Without a shell, whose starts would take time from the run.
static bool is_listening(void) {
    char text[1024] = "";
    FILE *log = fopen(COORDINATOR_LOG, "r");
    if (!log)
        return false;
    text[fread(text, 1, sizeof text - 1, log)] = '\0';
    fclose(log);
    return strstr(text, "listening on") != NULL;
}

// A worker that found nobody listening would wait for a random time before it tried again.
remote_farm_t remote_farm_start(int slots, size_t worker_count, const char *address) {
    shell("rm -f remote.*");
    remote_farm_t farm = {
        .address = address, .worker_count = worker_count, .start_us = ws_clock_us()};
    farm.coordinator = start("wavesweep run " CITY " slots=%d" LISTEN " --db " REMOTE_DATABASE
                             " >/dev/null 2>" COORDINATOR_LOG,
                             slots);
    while (!is_listening())
        if (!remote_farm_lasts(&farm, age_of_run_s(&farm) + REMOTE_POLL_MS / 1e3) ||
            age_of_run_s(&farm) > LISTEN_LIMIT_S)
            fail_with_logs("does not listen");
    for (size_t place = 0; place < worker_count; place++)
        remote_farm_add_worker(&farm, place);
    return farm;
}

// With names of their own, the workers count as so many machines.
void remote_farm_add_worker(remote_farm_t *farm, size_t place) {
    farm->workers[place] = start("wavesweep worker --connect %s --key keys/worker.key --threads 1"
                                 " --name desk%zu 2>>" WORKER_LOG,
                                 farm->address, place, place);
}

void remote_farm_kill_worker(remote_farm_t *farm, size_t place) {
    if (farm->workers[place] > 0)
        stop(farm->workers[place], SIGKILL);
    farm->workers[place] = 0;
}

bool remote_farm_lasts(remote_farm_t *farm, double age_s) {
    for (; farm->coordinator; sleep_ms(REMOTE_POLL_MS)) {
        int status = 0;
        if (waitpid(farm->coordinator, &status, WNOHANG) != 0) {
            farm->end_us = ws_clock_us();
            farm->coordinator = 0;
            if (status != 0)
                fail_with_logs("failed");
        } else if (age_of_run_s(farm) > REMOTE_RUN_LIMIT_S) {
            fail_with_logs("does not end");
        } else if (age_of_run_s(farm) >= age_s) {
            return true;
        }
    }
    return false;
}

double remote_farm_finish(remote_farm_t *farm) {
    remote_farm_lasts(farm, INFINITY);
    for (size_t place = 0; place < farm->worker_count; place++)
        remote_farm_kill_worker(farm, place);
    for (size_t place = 0; place < farm->worker_count; place++)
        if (shell("grep joined " WORKER_LOG, place) != 0)
            fail_with_logs("has a worker that never joined");
    return (double)(farm->end_us - farm->start_us) / 1e6;
}
