// Whether a column of an overlay holds what an axis shows, and in which unit.
#pragma once

#include "report/plot/overlay/headings.h"

// What an axis shows: one column of the export, or several on the y axis.
typedef struct {
    const char *label;
    ws_heading_t by_label, names[16];
    unsigned count;
    bool is_share; // all its values lie from 0 to 1
} ws_axis_meaning_t;

// Describes an axis from the names of its columns, which may be a list, and its default label.
ws_axis_meaning_t ws_axis_meaning_of(const char *names, const char *label);

// Returns whether the heading names what the axis shows, whatever its unit.
bool ws_heading_suits(const ws_heading_t *heading, const ws_axis_meaning_t *axis);

// Returns the factor from the heading's unit to the axis's, or NaN if there is none.
double ws_factor_to_axis(const ws_heading_t *heading, const ws_axis_meaning_t *axis);

// Returns whether a text that names these quantities, as from ws_quantities_in, speaks of another
// quantity of the axis's sort and not of the axis's own.
bool ws_contradicts_axis(unsigned quantities, const ws_axis_meaning_t *axis);
