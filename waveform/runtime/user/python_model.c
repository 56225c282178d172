// A Python model gets a block's index and asks for its noise, which is drawn here, straight into
// shared memory. It answers with arrays, which are tallied here.
#include "common/memory.h"
#include "seedtable/stream.h"
#include "seedtable/table.h"
#include "waveform/runtime/user/user_model.h"

#include <math.h>
#include <stdlib.h>

// The blocks of the answer. BITS, BIT_ERRORS and FRAME_ERRORS have an item for each frame. VALUES
// has the values of all means and histograms, one after another, and VALUE_COUNTS how many each
// has.
enum { BITS = WS_DATA_BLOCK, BIT_ERRORS, FRAME_ERRORS, VALUES, VALUE_COUNTS };

enum { DRAW_WORDS, DRAW_GAUSSIAN, DRAW_COMPLEX_GAUSSIAN, DRAW_KINDS };
enum { STREAM, KIND, ROWS, OFFSET, QUESTION_NUMBERS };

// A mean has two fields, its sum and its count. The histograms follow.
enum { FIELDS_PER_MEAN = 2 };

typedef struct {
    const ws_params_t *params;
    const ws_block_t *block;
    ws_stream_t *streams[WS_STREAMS_PER_BLOCK]; // NULL until it is drawn from
} run_t;

static const ws_model_t *model_of(const ws_params_t *params) {
    return &ws_user_model_of(params)->description.model;
}

static size_t mean_count(const ws_description_t *description) {
    return description->model.figure_count - description->ratio_count;
}

static int find_block_frames(const ws_model_t *model) {
    return ws_param_find(model->params, model->param_count, "block_frames");
}

static uint64_t block_frames(const ws_params_t *params) {
    return (uint64_t)ws_params_integer(params, (size_t)find_block_frames(model_of(params)));
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    const ws_model_t *model = model_of(params);
    for (size_t i = 0; i < model->param_count; i++)
        if (!ws_params_is_set(params, i) && !model->params[i].default_help)
            return ws_fail(error, "model %s needs %s, which has no default", model->name,
                           model->params[i].name);
    *shape = (ws_shape_t){.block_frames = block_frames(params), .burst_bits = WS_WHOLE_FRAMES};
    return true;
}

static void close_streams(run_t *run) {
    for (size_t i = 0; i < WS_STREAMS_PER_BLOCK; i++) {
        free(run->streams[i]);
        run->streams[i] = NULL;
    }
}

// The seed is for NumPy's own generators, and comes from the last stream.
static void put_block(void *context, ws_bridge_t *bridge) {
    run_t *run = context;
    close_streams(run);
    ws_xoshiro_t last = ws_stream_start(&run->block->entry, WS_STREAMS_PER_BLOCK - 1);
    uint64_t *numbers = ws_bridge_write(bridge, WS_NUMBERS_BLOCK, WS_UINT64, 3);
    numbers[0] = run->block->window;
    numbers[1] = ws_xoshiro_next(&last);
    numbers[2] = ws_xoshiro_next(&last);
}

// As pairs of a real and an imaginary part, with unit power.
static void draw_complex(ws_stream_t *stream, float *pairs, size_t rows) {
    enum { BATCH_ROWS = 16 };
    float real[BATCH_ROWS * WS_ROW], imaginary[BATCH_ROWS * WS_ROW];
    for (size_t row = 0; row < rows; row += BATCH_ROWS) {
        const size_t count = WS_MIN(rows - row, (size_t)BATCH_ROWS);
        ws_stream_complex_gaussian(stream, (float)sqrt(0.5), real, imaginary, count);
        for (size_t i = 0; i < count * WS_ROW; i++) {
            *pairs++ = real[i];
            *pairs++ = imaginary[i];
        }
    }
}

static bool draw(void *context, ws_bridge_t *bridge, uint32_t question) {
    run_t *run = context;
    uint64_t asked[QUESTION_NUMBERS];
    const void *numbers =
        ws_bridge_read_exactly(bridge, WS_NUMBERS_BLOCK, WS_UINT64, QUESTION_NUMBERS);
    if (question != WS_ASK_DRAW || !numbers)
        return false;
    memcpy(asked, numbers, sizeof asked);
    size_t room = 0;
    uint8_t *draws = ws_bridge_read(bridge, WS_DRAWS_BLOCK, WS_UINT8, &room);
    const size_t row_bytes =
        (asked[KIND] == DRAW_COMPLEX_GAUSSIAN ? 2 : 1) * sizeof(float) * WS_ROW;
    if (!draws || asked[STREAM] >= WS_STREAMS_PER_BLOCK || asked[KIND] >= DRAW_KINDS ||
        asked[OFFSET] > room || asked[OFFSET] % WS_CACHE_LINE_BYTES != 0 ||
        asked[ROWS] > (room - asked[OFFSET]) / row_bytes)
        return false;
    ws_stream_t **stream = &run->streams[asked[STREAM]];
    if (!*stream) {
        *stream = ws_alloc(1, sizeof **stream);
        ws_stream_open(*stream, &run->block->entry, (unsigned)asked[STREAM]);
    }
    void *to = draws + asked[OFFSET];
    if (asked[KIND] == DRAW_WORDS)
        ws_stream_words(*stream, to, asked[ROWS] * WS_ROW);
    else if (asked[KIND] == DRAW_GAUSSIAN)
        ws_stream_gaussian(*stream, 1, to, asked[ROWS]);
    else
        draw_complex(*stream, to, asked[ROWS]);
    return true;
}

static bool take_frames(const run_t *run, ws_bridge_t *bridge) {
    const size_t frames = block_frames(run->params);
    const uint64_t *bits = ws_bridge_read_exactly(bridge, BITS, WS_UINT64, frames);
    const uint64_t *errors = ws_bridge_read_exactly(bridge, BIT_ERRORS, WS_UINT64, frames);
    const uint8_t *is_wrong = ws_bridge_read_exactly(bridge, FRAME_ERRORS, WS_UINT8, frames);
    if (!bits || !errors || !is_wrong)
        return false;
    for (size_t i = 0; i < frames; i++)
        ws_block_frame(run->block, bits[i], errors[i], is_wrong[i]);
    return true;
}

static bool take_values(const run_t *run, ws_bridge_t *bridge) {
    const ws_model_t *model = model_of(run->params);
    const size_t means = mean_count(&ws_user_model_of(run->params)->description);
    const size_t kinds = model->layout.field_count - means;
    const uint64_t *counts = ws_bridge_read_exactly(bridge, VALUE_COUNTS, WS_UINT64, kinds);
    size_t left = 0;
    const double *value = ws_bridge_read(bridge, VALUES, WS_FLOAT64, &left);
    for (size_t kind = 0; kind < kinds; kind++) {
        const size_t count = counts ? counts[kind] : SIZE_MAX;
        if (!value || count > left)
            return false;
        const size_t field = kind < means ? FIELDS_PER_MEAN * kind : means + kind;
        ws_cell_t *cells = run->block->tally + ws_layout_offset(&model->layout, field);
        for (size_t i = 0; i < count; i++)
            if (kind < means)
                cells[0].sum += value[i];
            else
                ws_histogram_record(&model->layout.fields[field], cells, value[i]);
        if (kind < means)
            cells[1].count = count;
        value += count;
        left -= count;
    }
    return true;
}

static bool take_counts(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    return (take_frames(context, bridge) && take_values(context, bridge)) ||
           ws_fail(error, "the model's counts are damaged");
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    run_t run = {.params = prepared, .block = block};
    const bool ok = ws_user_model_call(prepared,
                                       (ws_call_t){.word = WS_RUN_BLOCK,
                                                   .is_abandoned = block->watcher.is_abandoned,
                                                   .context = &run,
                                                   .put = put_block,
                                                   .answer = draw,
                                                   .take = take_counts},
                                       error);
    close_streams(&run);
    return ok;
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const ws_description_t *description = &ws_user_model_of(params)->description;
    const ws_cell_t *fields = tally + WS_STANDARD_CELLS;
    for (size_t i = 0; i < mean_count(description); i++) {
        const ws_cell_t *cells = fields + FIELDS_PER_MEAN * i;
        *figures++ = cells[1].count > 0 ? cells[0].sum / (double)cells[1].count : NAN;
    }
    for (size_t i = 0; i < description->ratio_count; i++) {
        const double numerator = fields[(size_t)FIELDS_PER_MEAN * description->ratios[i][0]].sum;
        const double denominator = fields[(size_t)FIELDS_PER_MEAN * description->ratios[i][1]].sum;
        *figures++ = denominator != 0 ? numerator / denominator : NAN;
    }
}

bool ws_python_model_complete(ws_description_t *description, ws_error_t *error) {
    ws_model_t *model = &description->model;
    model->resolve = resolve;
    model->run_block = run_block;
    model->report = report;
    const int frames = find_block_frames(model);
    const size_t mean_fields = FIELDS_PER_MEAN * mean_count(description);
    bool ok = frames >= 0 && model->params[frames].type == WS_PARAM_INTEGER &&
              model->params[frames].min >= 1 && model->params[frames].default_text &&
              mean_fields <= model->layout.field_count;
    for (size_t i = 0; i < model->layout.field_count; i++)
        ok &= (model->layout.fields[i].type == WS_FIELD_HISTOGRAM) == (i >= mean_fields);
    if (!ok)
        return ws_fail(error, "the model's description is damaged");
    return ws_layout_cells(&model->layout) <= WS_MAX_OWN_TALLY_CELLS ||
           ws_fail(error, "the histograms may have %d bins in all", WS_MAX_OWN_TALLY_CELLS);
}
