// The values of a curve axis that a search may choose. They are whole numbers of steps, and a
// search takes the roundest that will do. So different searches, and plain grids, share points.
#pragma once

#include "common/params.h"

// A unit is 1 dB, or a power of ten that suits the range of another axis.
enum { WS_STEPS_PER_UNIT = 1000 };

typedef struct {
    int unit_exponent;
    int32_t finest;    // the least distance between two points, in steps
    int32_t low, high; // the ends
    int32_t start;     // where a search starts if the model has no guess
} ws_lattice_t;

// Sets up the lattice of a parameter. Fails unless it takes a range of numbers.
bool ws_lattice_of(ws_lattice_t *lattice, const ws_param_t *axis, ws_error_t *error);

// Returns the value of the axis at a step.
double ws_lattice_value(const ws_lattice_t *lattice, int32_t step);

// Returns the steps, whole or not, that make a value or a distance on the axis.
double ws_lattice_steps(const ws_lattice_t *lattice, double value);

// Returns the distance between the values of the `nth` roundest kind, in steps, or 0 beyond the
// finest.
int32_t ws_lattice_spacing(const ws_lattice_t *lattice, size_t nth);
