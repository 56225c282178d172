// Times two jobs under the same conditions. A shared machine's speed swings by tens of percent from
// one second to the next, so the jobs take turns, and each is stopped while the other
// runs.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

// Does `count` pieces of some work, and returns how much that was in the unit of its speed.
typedef double work_fn(uint64_t count);

typedef struct {
    work_fn *work; // runs in a process group of its own, and may start more processes
    uint64_t count;
    double amount;   // what `work` does for that count
    pid_t companion; // 0, or a process that runs only in this racer's turns
} racer_t;

// Runs `work` in this process to find the count that takes about `seconds`.
racer_t racer_for(work_fn *work, double seconds);

typedef enum {
    ON_ONE_CORE, // all their processes share it
    ON_ALL_CORES,
    // Turns of a second, not 50 ms. Short turns halve a farm's leases, which go by the clock, and
    // wake each of its threads, which counts against a farm of many workers.
    IN_LONG_TURNS,
    // Turns of 5 s. A stop upsets the timings by which the shards of a window are lent.
    IN_LONGEST_TURNS,
} course_t;

// Replaces a racer's process with a shell that runs the command.
_Noreturn void become(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Says why the benchmark cannot go on, and ends it.
_Noreturn void give_up(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Gives each racer's amount over the time of its turns, from its start to its end.
void race(const racer_t racers[2], course_t course, double speeds[2]);
