// The closed form beside a curve, where there is one: the error rates of an uncoded link.
#pragma once

#include "report/plot/groups.h"

// Adds it to a curve that has its marks.
void ws_theory_add(ws_curve_t *curve, const ws_sheet_t *sheet, const ws_group_t *group, size_t x,
                   size_t y);
