#include "cli/shared/targets.h"

#include "sweep/axis.h"
#include "sweep/question.h"

#include <math.h>
#include <stdlib.h>

bool ws_targets_parse(const char *text, double *values, size_t *count, ws_error_t *error) {
    const ws_param_t target = {"--target", WS_PARAM_REAL, .min = -INFINITY, .max = INFINITY};
    ws_axis_t axis = {0};
    const bool ok = (!*text || ws_axis_parse(&axis, &target, text, error)) &&
                    (axis.count <= WS_MAX_TARGETS ||
                     ws_fail(error, "--target takes up to %d values", WS_MAX_TARGETS));
    for (*count = 0; ok && *count < axis.count; ++*count)
        values[*count] = strtod(axis.values[*count], NULL);
    ws_axis_clear(&axis);
    return ok;
}
