// The values of a curve axis that a search may choose. They are whole numbers of steps, and a
// search takes the roundest that will do. So different searches, and plain grids, share points.
#pragma once

#include "common/params.h"

// A unit is 1 dB, or a power of ten that suits the range of a linear axis. On a logarithmic axis,
// the units are about 1 dB apart, and step 0 is the value 1.
enum { WS_STEPS_PER_UNIT = 1000 };

typedef struct {
    bool is_snr;         // so error rates fall along it
    bool is_logarithmic; // it is a positive quantity, whose distances are counted in dB
    int unit_exponent;   // unless it is logarithmic
    int32_t finest;      // the least distance between two points, in steps
    int32_t low, high;   // the ends
    int32_t start;       // where a search starts if the model has no guess
} ws_lattice_t;

// Sets up the lattice of a parameter. Fails unless it takes a range of numbers.
bool ws_lattice_of(ws_lattice_t *lattice, const ws_param_t *axis, ws_error_t *error);

// Returns the value of the axis at a step.
double ws_lattice_value(const ws_lattice_t *lattice, int32_t step);

// Returns the step, whole or not, at which the axis has a value.
double ws_lattice_step_of(const ws_lattice_t *lattice, double value);

// Returns the steps that make a distance, which on a logarithmic axis is in dB.
double ws_lattice_steps_in(const ws_lattice_t *lattice, double distance);

// Returns the distance between the values of the `nth` roundest kind, in steps, or 0 beyond the
// finest.
int32_t ws_lattice_spacing(const ws_lattice_t *lattice, size_t nth);
