// A table of the packet error rate (PER) against the SINR on AWGN, and its interpolation.
#pragma once

#include <stddef.h>

enum { WS_MAX_PER_POINTS = 128 };

// At least two points. The SINR rises and the PER, which lies between 0 and 1, falls.
typedef struct {
    size_t count;
    double sinrs_db[WS_MAX_PER_POINTS], pers[WS_MAX_PER_POINTS];
} ws_per_table_t;

// Returns the log hazard ln(-ln(1 - per)). It is near ln(per) for a low PER, and a change of packet
// length only adds a constant to it.
double ws_log_hazard(double per);

// Returns the PER at this SINR for packets `length_ratio` times as long as the table's, which is 1
// - (1 - per)^ratio. It interpolates the log hazard linearly, and extrapolates it beyond the
// table's ends.
double ws_per_table_at(const ws_per_table_t *table, double sinr_db, double length_ratio);
