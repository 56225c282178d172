// This build beside an earlier wavesweep, each as a whole `wavesweep run` of the same sweep.
#pragma once

#include "tests/benchmark/plan.h"
#include "tests/benchmark/race.h"

// The databases in which a round leaves the two programs' results.
#define OUR_DATABASE "ours.db"
#define EARLIER_DATABASE "earlier.db"

// A speed is a column of the results, divided by `size` and by the seconds.
typedef struct {
    const char *name, *column;
    double size;
} speed_unit_t;

extern const speed_unit_t MEGABITS_PER_S;

typedef struct {
    const char *name;   // of the job; the row's has "earlier, " before it
    const char *target; // NULL if the job must merely not get slower
    const char *sweep;  // arguments of `run` that give one point, without a seed
    const speed_unit_t *unit;
    int workers;
    course_t course;
    void (*after_round)(size_t round); // may be NULL; it can read the two databases
} earlier_job_t;

// Returns a job for one worker on one core, without a target of its own.
earlier_job_t one_core_job(const char *name, const char *sweep, const speed_unit_t *unit);

// Fails unless the program is a wavesweep that uses the same kernels as this one.
bool check_earlier(const char *program, ws_error_t *error);

// Prints a line that says which wavesweep the program is.
void print_earlier_version(const char *program);

// Returns whether there is an earlier program, and the plan has its row for this job.
bool is_earlier_chosen(const plan_t *plan, const char *name, selection_t selection);

// Prints the row of a sweep that has a length of its own, and compares the programs' results.
void race_earlier(const plan_t *plan, const earlier_job_t *job);

// Does the same for a sweep without a stop rule, to which it gives frames for some seconds.
void race_earlier_frames(const plan_t *plan, earlier_job_t job);
