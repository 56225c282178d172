// The closed form beside a curve, where there is one: the error rates of an uncoded link.
#pragma once

#include "cli/plot/chart.h"

// Adds it to a curve that has its marks. `row` is any of the curve's points.
void ws_theory_add(ws_curve_t *curve, const ws_sheet_t *sheet, const ws_row_t *row, size_t x,
                   size_t y);
