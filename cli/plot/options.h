// The options of `plot`.
#pragma once

#include "cli/shared/command.h"

typedef enum {
    WS_PLOT_OUTPUT,
    WS_PLOT_X,
    WS_PLOT_Y,
    WS_PLOT_WHERE,
    WS_PLOT_SWEEP,
    WS_PLOT_TARGET,
    WS_PLOT_TARGET_OF,
    WS_PLOT_LOG,
    WS_PLOT_TITLE,
    WS_PLOT_X_LABEL,
    WS_PLOT_Y_LABEL,
    WS_PLOT_X_RANGE,
    WS_PLOT_Y_RANGE,
    WS_PLOT_LEGEND,
    WS_PLOT_LEGEND_POSITION,
    WS_PLOT_SIZE,
    WS_PLOT_FONT,
    WS_PLOT_OVERLAY,
    WS_PLOT_LIMITS,
    WS_PLOT_DATA,
    WS_PLOT_SCRIPT,
    WS_PLOT_ACCEPT_MODELS,
    // The spellings of gnuplot, in the order of those above.
    WS_PLOT_XLABEL,
    WS_PLOT_YLABEL,
    WS_PLOT_XRANGE,
    WS_PLOT_YRANGE,
    WS_PLOT_OPTION_COUNT
} ws_plot_option_t;

// `report` has this option too.
#define WS_LIMITS_OPTION                                                                           \
    {                                                                                              \
        .name = "limits", .type = WS_PARAM_TEXT, .default_help = "none",                           \
        .help = "lines of theory to add for model link: any of capacity,bicm,normal,union"         \
    }

extern const ws_param_t ws_plot_options[WS_PLOT_OPTION_COUNT];

// Returns the text of an option in either of its spellings, or NULL if it is not given.
const char *ws_plot_option(const ws_params_t *options, ws_plot_option_t option);
