// The values of a polynomial at successive powers of alpha, which are a word's syndromes or a Chien
// search.
//
// At those points, the term c * x^i runs through c, c * alpha^i, c * alpha^2i and so on. A table
// holds these cycles for each i, so a term costs one vector addition for many points and no
// product.
#pragma once

#include "waveform/fec/algebraic/field.h"

#include <stdatomic.h>

typedef struct ws_evaluator ws_evaluator_t;

// Creates an evaluator for `points` points from alpha^first_power on. The field must outlive it.
// Terms whose tables do not fit in `table_bytes` are worked out point by point.
ws_evaluator_t *ws_evaluator_new(const ws_gf_t *field, size_t max_degree, uint32_t first_power,
                                 size_t points, size_t table_bytes);

// Frees the evaluator. It takes NULL.
void ws_evaluator_destroy(ws_evaluator_t *evaluator);

// Tells it of a flag, which may be NULL. Once that is set, results no longer matter.
void ws_evaluator_watch(ws_evaluator_t *evaluator, const atomic_bool *is_abandoned);

// Returns the values of a polynomial that has its highest power first. They last until the next
// call.
const uint16_t *ws_evaluator_values(ws_evaluator_t *evaluator, const uint16_t *polynomial,
                                    size_t degree);

// Writes the numbers of the points at which such a polynomial is 0, in rising order, and returns
// their count. Its first coefficient must not be 0.
size_t ws_evaluator_roots(ws_evaluator_t *evaluator, const uint16_t *polynomial, size_t degree,
                          uint32_t *roots);
