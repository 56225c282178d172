// The options with which export, plot and compare name targets, in place of a sweep's own.
#pragma once

#include "common/params.h"

#define WS_TARGET_OPTION                                                                           \
    {                                                                                              \
        .name = "target", .type = WS_PARAM_TEXT, .default_help = "those of the sweep",             \
        .help =                                                                                    \
            "values of the figure, such as 0.1,0.01: give the SNR at which each curve has them"    \
    }

#define WS_TARGET_OF_OPTION                                                                        \
    {                                                                                              \
        .name = "target-of", .type = WS_PARAM_TEXT,                                                \
        .default_help = "that of the sweep, or else fer",                                          \
        .help = "the column that the targets are about"                                            \
    }

// Reads the values of --target, which may be "", into an array of WS_MAX_TARGETS.
bool ws_targets_parse(const char *text, double *values, size_t *count, ws_error_t *error);
