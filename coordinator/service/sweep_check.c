#include "coordinator/service/sweep_check.h"

#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"

#include <stdlib.h>

// An input takes several times its length: it is kept, the sweep keeps its text, and the files in
// it are parsed.
enum { INPUT_COPIES = 4 };

struct ws_sweep_check {
    ws_background_t *background;
    ws_point_budget_t *budget;
    size_t taken_bytes;
    ws_sweep_input_t input;
    ws_sweep_t *sweep;
    char *warnings;
    ws_error_t error;
    bool lacks_room;
};

static void return_to_budget(ws_sweep_check_t *check) {
    check->budget->used_bytes -= check->taken_bytes;
    check->taken_bytes = 0;
}

static bool may_grow(void *context, const ws_sweep_t *sweep, ws_error_t *error) {
    if (ws_background_is_abandoned())
        return ws_fail(error, "the sweep was given up");
    ws_sweep_check_t *check = context;
    const size_t bytes = sweep->bytes + INPUT_COPIES * check->input.length;
    if (bytes <= check->taken_bytes) // a paired sweep is expanded a second time
        return true;
    const size_t more = bytes - check->taken_bytes;
    const size_t used = atomic_fetch_add(&check->budget->used_bytes, more) + more;
    const size_t limit = check->budget->limit_bytes;
    check->taken_bytes = bytes;
    if (used + bytes <= limit)
        return true;
    check->lacks_room = used > bytes;
    return ws_fail(error,
                   "the coordinator's memory has room for only %zu points of this sweep%s; its "
                   "sweeps may take %zu MB, and none more than half of what the others leave",
                   sweep->point_count - 1, check->lacks_room ? " until others have ended" : "",
                   limit >> 20);
}

static void expand(void *context) {
    ws_sweep_check_t *check = context;
    const int64_t start_ms = ws_clock_ms();
    check->sweep = ws_sweep_input_expand_watched(
        &check->input, (ws_grid_watcher_t){may_grow, check}, &check->error);
    if (!check->sweep) {
        return_to_budget(check);
        return;
    }
    check->sweep->submitted_ms = start_ms;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&check->warnings, &length);
    ws_sweep_print_cautions(to, check->sweep);
    ws_text_stream_close(to);
}

ws_sweep_check_t *ws_sweep_check_new(ws_sweep_input_t input, ws_point_budget_t *budget) {
    ws_sweep_check_t *check = ws_alloc(1, sizeof *check);
    check->input = input;
    check->budget = budget;
    check->background = ws_background_new(expand, check);
    return check;
}

void ws_sweep_check_destroy(ws_sweep_check_t *check) {
    if (!check)
        return;
    ws_background_abandon(check->background);
    ws_background_destroy(check->background);
    ws_sweep_destroy(check->sweep);
    return_to_budget(check);
    free(check->warnings);
    free(check->input.bytes);
    free(check);
}

void ws_sweep_check_abandon(ws_sweep_check_t *check) {
    ws_background_abandon(check->background);
}

// It joins the thread at once. That frees its stack, which would otherwise last as long as the
// sweep.
bool ws_sweep_check_is_done(ws_sweep_check_t *check) {
    if (check->background && ws_background_is_done(check->background)) {
        ws_background_destroy(check->background);
        check->background = NULL;
    }
    return !check->background;
}

ws_sweep_t *ws_sweep_check_sweep(const ws_sweep_check_t *check) {
    return check->sweep;
}

const ws_error_t *ws_sweep_check_error(const ws_sweep_check_t *check) {
    return &check->error;
}

bool ws_sweep_check_lacks_room(const ws_sweep_check_t *check) {
    return check->lacks_room;
}

const char *ws_sweep_check_warnings(const ws_sweep_check_t *check) {
    return check->warnings;
}

const ws_sweep_input_t *ws_sweep_check_input(const ws_sweep_check_t *check) {
    return &check->input;
}
