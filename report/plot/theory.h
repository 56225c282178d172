// The theory curve beside a simulated one, if the model offers one.
#pragma once

#include "report/plot/curves.h"

// Fills in the theory of a curve that has its marks, from its first x to its last. It stays empty
// unless `x` is the model's curve axis, and no other setting changes along the curve.
void ws_theory_add(ws_curve_t *curve, const ws_drawing_t *drawing, const ws_group_t *group,
                   size_t x, size_t y);
