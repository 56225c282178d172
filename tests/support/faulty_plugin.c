// A plug-in that goes wrong in the way that `fault` says, and takes a file.
#include "waveform/plugin.h"

#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

enum { FAULT, MATRIX };
enum { NONE, CRASH, ASSERT, HANG, EXIT, FAIL, PREPARE, MISCOUNT, SLOW, RESOLVE, REPORT, OVERRUN };

static const ws_param_t PARAMS[] = {
    {.name = "fault",
     WS_CHOICES("none", "crash", "assert", "hang", "exit", "fail", "prepare", "miscount", "slow",
                "resolve", "report", "overrun"),
     .default_text = "none"},
    {.name = "code_matrix", .type = WS_PARAM_FILE, .format = &ws_alist_format}};

static int *volatile nowhere;

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    *shape = (ws_shape_t){.block_frames = 1, .caution = "handle with care"};
    return ws_params_integer(params, FAULT) != RESOLVE ||
           ws_fail_key(error, "fault", "not with this fault");
}

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    ws_error_set(error, NULL, "no tables today");
    return ws_params_integer(params, FAULT) == PREPARE ? NULL : ws_params_copy(params);
}

static void release(void *prepared) {
    ws_params_destroy(prepared);
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    const int64_t fault = block->window > 0 ? ws_params_integer(prepared, FAULT) : NONE;
    if (fault == CRASH)
        *nowhere = 1;
    assert(fault != ASSERT);
    if (fault == HANG || fault == SLOW)
        usleep(fault == HANG ? 1000000000 : 10000);
    if (fault == EXIT)
        exit(7);
    if (fault == OVERRUN)
        block->tally[WS_STANDARD_CELLS].count++;
    if (fault != MISCOUNT)
        ws_block_frame(block, 0, 0, block->window % 2);
    return fault != FAIL || ws_fail(error, "my own words");
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    (void)tally;
    if (ws_params_integer(params, FAULT) == REPORT)
        *nowhere = 1;
    ws_attachment_t *file = ws_params_attachment(params, MATRIX);
    ws_error_t error;
    const ws_alist_code_t *code =
        file ? ws_attachment_contents(file, &ws_alist_format, &error) : NULL;
    figures[0] = code ? (double)code->info_bits : 0;
}

static const ws_model_t MODEL = {.name = "faulty",
                                 .params = PARAMS,
                                 .param_count = WS_COUNT_OF(PARAMS),
                                 .figures = (const char *const[]){"matrix_bits"},
                                 .figure_count = 1,
                                 .report = report,
                                 .resolve = resolve,
                                 .prepare = prepare,
                                 .release = release,
                                 .run_block = run_block};
WS_PLUGIN(MODEL);
