// A plug-in with a theory curve and default plots: frames fail with a chance that halves with each
// step of `margin`. Loading it leaves a file "loaded" in the working folder.
//
// To stand for a plug-in of another age, it can be built with more initializers in MORE_MODEL,
// MORE_PLOT and MORE_SHAPE, and with a statement for the start of a block in MORE_BLOCK.
#include "waveform/plugin.h"

#include <stdlib.h>

#ifndef MORE_MODEL
#define MORE_MODEL
#endif
#ifndef MORE_PLOT
#define MORE_PLOT
#endif
#ifndef MORE_SHAPE
#define MORE_SHAPE
#endif
#ifndef MORE_BLOCK
#define MORE_BLOCK
#endif

enum { MARGIN, LOSS, THEORY, FRAMES = 128 * WS_BATCH };
enum { THEORY_WORKS, THEORY_CRASHES };

static const ws_param_t PARAMS[] = {
    [MARGIN] = {"margin", WS_PARAM_REAL, .max = 9, .default_text = "1", .is_curve_axis = true},
    [LOSS] = {"loss", WS_PARAM_REAL, .max = 1, .default_help = "from margin"},
    [THEORY] = {"theory", WS_CHOICES("works", "crashes"), .default_text = "works"}};

__attribute__((constructor)) static void leave_mark(void) {
    FILE *mark = fopen("loaded", "w");
    if (mark)
        fclose(mark);
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    (void)error;
    ws_params_set_real(params, LOSS, ws_exp(-ws_log(2) * ws_params_real(params, MARGIN)));
    *shape = (ws_shape_t){.block_frames = FRAMES, .burst_bits = 1, MORE_SHAPE};
    return true;
}

static bool run_block(void *params, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    MORE_BLOCK
    uint32_t words[FRAMES];
    ws_stream_t noise;
    ws_stream_open(&noise, &block->entry, WS_STREAM_NOISE);
    ws_stream_words(&noise, words, FRAMES);
    for (size_t i = 0; i < FRAMES; i++) {
        const bool is_lost = words[i] < ws_params_real(params, LOSS) * 0x1p32;
        ws_block_frame(block, 1, is_lost, is_lost);
    }
    return true;
}

static double theory(const ws_params_t *params, const char *column) {
    if (ws_params_integer(params, THEORY) == THEORY_CRASHES)
        abort();
    return strcmp(column, "fer") == 0 ? ws_params_real(params, LOSS) : NAN;
}

static const ws_plot_t PLOTS[] = {{WS_PLOT_HISTOGRAM, "absent", NULL},
                                  {WS_PLOT_FIGURE, "fer", "share of packets lost", MORE_PLOT}};

// It has the name of a built-in model, for which the plots must not take it.
static const ws_model_t MODEL = {.name = "wifi",
                                 .params = PARAMS,
                                 .param_count = WS_COUNT_OF(PARAMS),
                                 .resolve = resolve,
                                 .run_block = run_block,
                                 .theory = theory,
                                 .plots = PLOTS,
                                 .plot_count = WS_COUNT_OF(PLOTS),
                                 MORE_MODEL};
WS_PLUGIN(MODEL);
