#include "report/plot/overlay/axis_match.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

ws_axis_meaning_t ws_axis_meaning_of(const char *names, const char *label) {
    ws_axis_meaning_t axis = {.label = label, .by_label = ws_heading_of(label), .is_share = true};
    char *list = ws_strdup(names), *rest = NULL;
    for (const char *name = strtok_r(list, ", ", &rest);
         name && axis.count < WS_COUNT_OF(axis.names); name = strtok_r(NULL, ", ", &rest)) {
        ws_heading_t *heading = &axis.names[axis.count++];
        *heading = ws_heading_of(name);
        if (heading->unit == WS_NO_UNIT) {
            heading->unit = axis.by_label.unit;
            heading->scale = axis.by_label.scale;
        }
        axis.is_share &= ws_is_rate_of_errors(heading->quantity) ||
                         heading->quantity == WS_CUMULATIVE_SHARE ||
                         ws_text_ends_with(name, "_share");
    }
    free(list);
    return axis;
}

static bool is_named_as(const ws_heading_t *heading, const ws_heading_t *name) {
    return *heading->letters && strcmp(heading->letters, name->letters) == 0;
}

// A throughput without a unit could be in any of several.
static bool has_quantity_of(const ws_heading_t *heading, const ws_heading_t *name) {
    if (heading->quantity == WS_THROUGHPUT && heading->unit == WS_NO_UNIT)
        return false;
    if (name->quantity == WS_NO_QUANTITY || name->quantity == WS_TALLY)
        return *heading->stem && strcmp(heading->stem, name->stem) == 0;
    return heading->quantity == name->quantity;
}

bool ws_heading_suits(const ws_heading_t *heading, const ws_axis_meaning_t *axis) {
    for (unsigned i = 0; i < axis->count; i++)
        if (is_named_as(heading, &axis->names[i]) || has_quantity_of(heading, &axis->names[i]))
            return true;
    return is_named_as(heading, &axis->by_label);
}

double ws_factor_to_axis(const ws_heading_t *heading, const ws_axis_meaning_t *axis) {
    const ws_heading_t *name = &axis->names[0];
    if (heading->unit == WS_NO_UNIT || (heading->unit == WS_LINEAR && name->unit != WS_DECIBELS))
        return 1;
    if (heading->unit == WS_PERCENT && axis->is_share)
        return 0.01;
    if (heading->unit == WS_OTHER_UNIT)
        return is_named_as(heading, name) || is_named_as(heading, &axis->by_label) ? 1 : NAN;
    return heading->unit == name->unit ? heading->scale / name->scale : NAN;
}

bool ws_contradicts_axis(unsigned quantities, const ws_axis_meaning_t *axis) {
    unsigned own = 0, others = 0;
    for (unsigned i = 0; i < axis->count; i++)
        own |= 1U << axis->names[i].quantity;
    const ws_quantity_t first = axis->names[0].quantity;
    for (ws_quantity_t other = WS_EBN0; first != WS_NO_QUANTITY && other < WS_TALLY; other++)
        if (ws_is_signal_ratio(other) == ws_is_signal_ratio(first))
            others |= 1U << other;
    return (quantities & others) && !(quantities & own);
}
