// One replica on a farm larger than this machine. The real run queue lends to simulated threads
// over a simulated LAN. Each piece, exchange and tick is really computed, and takes the processor
// time that it took here. Each message is really encoded, and takes the time of its encryption and
// of its bytes on the coordinator's link.
#pragma once

#include "sweep/sweep.h"

typedef struct {
    size_t machines, threads; // of each
    double gigabits_per_s, latency_us;
} lan_t;

typedef struct {
    double farm_s;     // of simulated time, from the workers' joining to the result
    double one_core_s; // for the same replica on one thread with no farm, measured in step with it
    double opening_s;  // the part of `farm_s` before the second window
    double coordinator_s, wire_bytes;
} lan_outcome_t;

// Runs a sweep of one point with one replica, in a new database. Ends the program if the farm's
// result is not that of the one thread.
lan_outcome_t simulate_lan(const lan_t *lan, ws_sweep_t *sweep, const char *database_path);
