// What a model requires of a curve's throughput, such as a conformance test's 70 % at some SNR.
#pragma once

#include "report/plot/curves.h"

// Adds the requirement of the chart's last curve, which shows the group's column `y` against `x`.
// It adds none unless that is a throughput against the curve axis, or if the chart has it already.
void ws_requirement_add(const ws_drawing_t *drawing, const ws_group_t *group, size_t x, size_t y);
