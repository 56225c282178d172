#include "coordinator/server/referee.h"

#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"
#include "seedtable/table.h"
#include "waveform/runtime/runner.h"

#include <stdlib.h>

struct ws_referee {
    const ws_point_t *point;
    uint64_t block;
    const ws_piece_t *piece;
    ws_buffer_t result;
    ws_background_t *background;
};

static void compute(ws_referee_t *referee) {
    ws_error_t ignored;
    ws_runner_t *runner = ws_runner_new(referee->point, &ignored);
    if (!runner)
        return;
    ws_runner_watch(runner, (ws_watcher_t){.is_abandoned = ws_background_abandon_flag()});
    const ws_xoshiro_t entry = ws_seed_entry(referee->point->seed, referee->block);
    bool ok = false;
    if (referee->piece) {
        ok = ws_runner_run_piece(runner, referee->block, &entry, referee->piece,
                                 (ws_span_limit_t){0}, &referee->result, &ignored);
    } else {
        ws_cell_t *tally = ws_alloc(ws_layout_bytes(&referee->point->layout), 1);
        ok = ws_runner_run(runner, referee->block, &entry, tally, &ignored);
        ws_buffer_append(&referee->result, tally, ws_layout_bytes(&referee->point->layout));
        free(tally);
    }
    if (!ok)
        ws_buffer_clear(&referee->result);
    ws_runner_destroy(runner);
}

// Users' code that is not reproducible could agree with one worker by chance. So it is run several
// times, and gives a verdict only if it agrees with itself.
static void judge(void *context) {
    enum { MOST_REPEATS = 16, REPEATING_MS = 2000 };
    ws_referee_t *referee = context;
    compute(referee);
    const int64_t end_ms = ws_clock_ms() + REPEATING_MS;
    for (size_t i = 0;
         ws_point_code(referee->point) && i < MOST_REPEATS && referee->result.length > 0 &&
         ws_clock_ms() < end_ms && !ws_background_is_abandoned();
         i++) {
        ws_buffer_t earlier = ws_referee_take_result(referee);
        compute(referee);
        if (!ws_reader_equal(ws_reader_of(&earlier), ws_reader_of(&referee->result)))
            ws_buffer_clear(&referee->result);
        ws_buffer_clear(&earlier);
    }
}

ws_referee_t *ws_referee_new(const ws_point_t *point, uint64_t block, const ws_piece_t *piece) {
    ws_referee_t *referee = ws_alloc(1, sizeof *referee);
    referee->point = point;
    referee->block = block;
    referee->piece = piece;
    referee->background = ws_background_new(judge, referee);
    return referee;
}

void ws_referee_destroy(ws_referee_t *referee) {
    if (!referee)
        return;
    ws_background_abandon(referee->background);
    ws_background_destroy(referee->background);
    ws_buffer_clear(&referee->result);
    free(referee);
}

bool ws_referee_is_done(const ws_referee_t *referee) {
    return ws_background_is_done(referee->background);
}

ws_buffer_t ws_referee_take_result(ws_referee_t *referee) {
    const ws_buffer_t result = referee->result;
    referee->result = (ws_buffer_t){0};
    return result;
}
