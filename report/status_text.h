// Prints the status structures of protocol/status.h for people. Scripts may read the tables of
// sweeps and of workers, so those keep their columns.
#pragma once

#include "protocol/status.h"

#include <stdio.h>

typedef struct {
    char text[80];
} ws_phrase_t;

// Returns a duration in the unit that suits it, such as "40 s", "12 min" or "3.5 h".
ws_phrase_t ws_describe_duration(double seconds);

// Returns a phrase such as "about 40 s left, at most 12 min". It is empty if nothing is known.
ws_phrase_t ws_describe_time_left(ws_time_left_t left);

// Prints a table of the sweeps, a table of the workers that are present, what holds sweeps up, and
// a table of the desks with their versions and systems.
void ws_print_farm_status(FILE *to, const ws_farm_status_t *status, bool with_time_left);

// Prints a line on the progress of each sweep in the status, followed by what holds it up.
void ws_print_sweep_status(FILE *to, const ws_farm_status_t *status, bool with_time_left);

// Prints a table of the workers. It leaves out those that have gone, unless `with_absent` is set.
void ws_print_workers(FILE *to, const ws_farm_status_t *status, bool with_absent);
