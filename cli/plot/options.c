#include "cli/plot/options.h"

#include "cli/shared/targets.h"

#define TEXT .type = WS_PARAM_TEXT

const ws_param_t ws_plot_options[WS_PLOT_OPTION_COUNT] = {
    [WS_PLOT_OUTPUT] = {"output", TEXT, .default_help = "the terminal",
                        .help = "or -o: FILE.svg, FILE.png or FILE.pdf"},
    [WS_PLOT_X] = {"x", TEXT, .default_help = "the SNR, or else the swept axis",
                   .help = "a column of the export; time_s gives the time series"},
    [WS_PLOT_Y] = {"y", TEXT, .default_help = "what suits the model",
                   .help = "columns of the export, such as ber,fer; a histogram's name gives its "
                           "CDF, and 'threshold' the thresholds"},
    [WS_PLOT_WHERE] = WS_WHERE_OPTION,
    [WS_PLOT_SWEEP] = WS_SWEEPS_OPTION,
    [WS_PLOT_TARGET] = WS_TARGET_OPTION,
    [WS_PLOT_TARGET_OF] = WS_TARGET_OF_OPTION,
    [WS_PLOT_LOG] = {"log", WS_CHOICES("none", "x", "y", "xy"),
                     .default_help = "that of an error rate, and of a CDF that spans decades",
                     .help = "the logarithmic axes"},
    [WS_PLOT_TITLE] = {"title", TEXT, .default_help = "what the curves have in common",
                       .help = "above the plot; '' for none"},
    [WS_PLOT_X_LABEL] = {"x-label", TEXT, .help = "the text under the x axis"},
    [WS_PLOT_Y_LABEL] = {"y-label", TEXT, .help = "the text beside the y axis"},
    [WS_PLOT_X_RANGE] = {"x-range", TEXT,
                         .help = "LOW:HIGH, such as 0:10; either end may be left out"},
    [WS_PLOT_Y_RANGE] = {"y-range", TEXT, .help = "the same for the y axis, such as 1e-5:1"},
    [WS_PLOT_LEGEND] = {"legend", TEXT, .default_help = "the settings that differ",
                        .help = "the curves' names in order, as 'A;B' or with one --legend each"},
    [WS_PLOT_LEGEND_POSITION] = {"legend-position", // in the order of ws_legend_position_t
                                 WS_CHOICES("auto", "right", "below", "top-right", "bottom-left",
                                            "top-left", "bottom-right", "none"),
                                 .default_text = "auto",
                                 .help = "beside the plot, or in a corner of it"},
    [WS_PLOT_SIZE] = {"size", TEXT, .default_help = "what the plot and its legend need",
                      .help = "of the picture, such as 8.8x6.6cm, 3.5x2.6in or 1200x800"},
    [WS_PLOT_FONT] = {"font", TEXT, .default_help = "DejaVu Sans, in a size that suits the picture",
                      .help = "a family, a size in points, or both, such as Times,9"},
    [WS_PLOT_OVERLAY] =
        {"overlay", TEXT,
         .help = "FILE.csv with points to add; FILE.csv:x=COLUMN:y=COLUMN names its columns"},
    [WS_PLOT_LIMITS] = WS_LIMITS_OPTION,
    [WS_PLOT_DATA] = {"data", TEXT, .help = "write the plotted numbers to FILE.csv"},
    [WS_PLOT_SCRIPT] = {"script", TEXT,
                        .help = "write a gnuplot script for the picture to FILE.gp"},
    [WS_PLOT_ACCEPT_MODELS] = {"accept-models", WS_FLAG,
                               .help =
                                   "run the database's plug-ins, for their own plots and theory"},
    [WS_PLOT_XLABEL] = {"xlabel", TEXT, .instead_of = "x-label"},
    [WS_PLOT_YLABEL] = {"ylabel", TEXT, .instead_of = "y-label"},
    [WS_PLOT_XRANGE] = {"xrange", TEXT, .instead_of = "x-range"},
    [WS_PLOT_YRANGE] = {"yrange", TEXT, .instead_of = "y-range"},
};

const char *ws_plot_option(const ws_params_t *options, ws_plot_option_t option) {
    if (option >= WS_PLOT_X_LABEL && option <= WS_PLOT_Y_RANGE &&
        !ws_params_is_set(options, option))
        option += WS_PLOT_XLABEL - WS_PLOT_X_LABEL;
    return ws_params_is_set(options, option) ? ws_params_text(options, option) : NULL;
}
