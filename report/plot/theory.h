// The theory curve beside a simulated one, if the model offers one.
#pragma once

#include "report/plot/curves.h"

// Returns the model's key in column `x`, or NULL if there is none, or if another setting changes
// along the group too.
const ws_param_t *ws_sole_axis(const ws_drawing_t *drawing, const ws_group_t *group, size_t x);

// Fills in the theory of a curve that has its marks and its source, from its first x to its last.
// It stays empty unless the source's axis is the model's curve axis.
void ws_theory_add(ws_curve_t *curve, const ws_drawing_t *drawing, size_t x);
