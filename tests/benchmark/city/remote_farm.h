// One replica of the city on workers of one thread that join over loopback TCP. It uses nothing but
// the command line, and needs the office of tests/support/office.h.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum { MAX_REMOTE_WORKERS = 4, REMOTE_RUN_LIMIT_S = 900, REMOTE_POLL_MS = 5 };

#define REMOTE_DATABASE "remote.db"

typedef struct {
    const char *address; // to which the workers connect
    size_t worker_count;
    pid_t coordinator, workers[MAX_REMOTE_WORKERS]; // 0 for one that is not there
    int64_t start_us, end_us;
} remote_farm_t;

// Starts the coordinator at $FARM and, as soon as it listens, workers that connect to `address`.
remote_farm_t remote_farm_start(int slots, size_t worker_count, const char *address);

// Starts a worker in a place that is empty.
void remote_farm_add_worker(remote_farm_t *farm, size_t place);

// Ends the worker in that place with SIGKILL.
void remote_farm_kill_worker(remote_farm_t *farm, size_t place);

// Waits until the run is `age_s` old, and returns false if it has ended before.
bool remote_farm_lasts(remote_farm_t *farm, double age_s);

// Waits for the run's end, kills the workers, and returns the seconds from the coordinator's start
// to its end. It gives up if the run fails or takes too long, or if a worker never joined.
double remote_farm_finish(remote_farm_t *farm);
