#include "tests/support/toy_model.h"

#include "common/memory.h"
#include "seedtable/table.h"
#include "tests/support/fading_model.h"
#include "tests/support/ring_model.h"
#include "waveform/runtime/runner.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SNR, FAIL_AT, CENTRE, SLOPE, FLOOR, OWN_NOISE, BLOCK_FRAMES, PARAM_COUNT };
enum { FRAME_BITS = 16 };

static const ws_param_t PARAMS[PARAM_COUNT] = {
    [SNR] = {.name = "snr", .type = WS_PARAM_REAL, .max = 99, .is_curve_axis = true},
    [FAIL_AT] = {.name = "fail_at", .type = WS_PARAM_INTEGER, .max = 1e9},
    [CENTRE] = {.name = "centre", .type = WS_PARAM_REAL, .min = -99, .max = 999},
    [SLOPE] = {.name = "slope", .type = WS_PARAM_REAL, .max = 1e9, .default_text = "2"},
    [FLOOR] = {.name = "floor", .type = WS_PARAM_REAL, .max = 1, .default_text = "0"},
    [OWN_NOISE] = {.name = "own_noise", WS_CHOICES("off", "on"), .default_text = "off"},
    [BLOCK_FRAMES] = {.name = "block_frames",
                      .type = WS_PARAM_INTEGER,
                      .min = 1,
                      .max = 1e6,
                      .default_text = "1"},
};

static const ws_field_t FIELDS[] = {
    {.name = "sum", .type = WS_FIELD_SUM},
    {.name = "draw", .type = WS_FIELD_HISTOGRAM, .bins = 4, .high = 1}};

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    *shape = (ws_shape_t){.block_frames = (uint64_t)ws_params_integer(params, BLOCK_FRAMES),
                          .burst_bits = FRAME_BITS};
    return ws_params_is_set(params, SNR) || ws_fail(error, "snr is missing");
}

void *toy_prepare(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    return ws_params_copy(params);
}

void toy_release(void *prepared) {
    ws_params_destroy(prepared);
}

static double fer_of(const ws_params_t *params) {
    const double snr = ws_params_real(params, SNR), least = ws_params_real(params, FLOOR);
    if (!ws_params_is_set(params, CENTRE))
        return pow(10, -snr);
    const double z = ws_params_real(params, SLOPE) * (snr - ws_params_real(params, CENTRE));
    return least + (1 - least) * erfc(z / sqrt(2)) / 2;
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    (void)params;
    *figures = 1 - (double)tally[WS_FRAME_ERRORS].count / (double)tally[WS_FRAMES].count;
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    if (ws_params_is_set(prepared, FAIL_AT) &&
        block->window == (uint64_t)ws_params_integer(prepared, FAIL_AT))
        return ws_fail(error, "the toy broke");
    ws_xoshiro_t random = block->entry;
    if (ws_params_integer(prepared, OWN_NOISE))
        random = ws_seed_entry(
            ws_xoshiro_next(&random) ^ (ws_cell_t){.sum = ws_params_real(prepared, SNR)}.count, 0);
    const double fer = fer_of(prepared);
    for (int64_t frame = ws_params_integer(prepared, BLOCK_FRAMES); frame > 0; frame--) {
        const double draw = (double)(ws_xoshiro_next(&random) >> 11) * 0x1p-53;
        const uint64_t burst = 1 + ws_xoshiro_next(&random) % 4;
        ws_tally_frame(block->tally, FRAME_BITS, draw < fer ? burst : 0, draw < fer);
        block->tally[WS_STANDARD_CELLS].sum += 1 / draw;
        ws_histogram_record(&FIELDS[1], block->tally + WS_STANDARD_CELLS + 1, draw);
    }
    return true;
}

const ws_model_t toy_model = {.name = "toy",
                              .revision = 1,
                              .probes = (const char *const[]){NULL},
                              .params = PARAMS,
                              .param_count = PARAM_COUNT,
                              .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
                              .resolve = resolve,
                              .prepare = toy_prepare,
                              .release = toy_release,
                              .run_block = run_block};

static const ws_model_t RISING_MODEL = {
    .name = "toy_rising",
    .revision = 1,
    .probes = (const char *const[]){NULL},
    .params = PARAMS,
    .param_count = PARAM_COUNT,
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = (const char *const[]){"delivered"},
    .figure_count = 1,
    .report = report,
    .resolve = resolve,
    .prepare = toy_prepare,
    .release = toy_release,
    .run_block = run_block};

const ws_model_t *const toy_models[] = {&toy_model, &RISING_MODEL, &ring_model, &fading_model,
                                        NULL};

ws_sweep_t *toy_sweep(const double *snrs, size_t count, ws_stop_rule_t rule) {
    ws_sweep_t *sweep = ws_sweep_new();
    ws_sweep_add_axis(sweep, "snr");
    for (size_t i = 0; i < count; i++) {
        char settings[64];
        snprintf(settings, sizeof settings, "snr=%g\n", snrs[i]);
        ws_error_t error;
        ws_sweep_add(sweep, "", ws_point_parse(&toy_model, 1, settings, &error), &rule)
            ->next_on_curve = i + 1 < count ? i + 1 : WS_NO_POSITION;
    }
    return sweep;
}

void toy_tally(const ws_point_t *point, uint64_t block, ws_cell_t tally[TOY_CELLS]) {
    static ws_seed_table_t *table;
    table = table ? table : ws_seed_table_new();
    for (size_t i = 0; i < TOY_CELLS; i++)
        tally[i].count = 0;
    const ws_block_t work = {
        .entry = ws_seed_table_entry(table, point->seed, block), .window = block, .tally = tally};
    ws_error_t error;
    if (!point->model->run_block(point->params, &work, &error))
        abort();
}

// What one faultless worker would find.
typedef struct {
    uint64_t blocks;
    ws_hash_t digest;
    ws_stop_reason_t reason;
    double rounded_sum;
} toy_outcome_t;

static toy_outcome_t toy_outcome(const ws_sweep_point_t *entry) {
    ws_cell_t total[TOY_CELLS] = {{0}}, tally[TOY_CELLS];
    ws_prefix_t prefix = {0, total, entry->point->identity};
    ws_stop_reason_t reason = WS_INCOMPLETE;
    while (reason == WS_INCOMPLETE) {
        toy_tally(entry->point, prefix.blocks++, tally);
        ws_tally_add(&toy_model.layout, total, tally);
        prefix.digest = ws_hash(&prefix.digest, tally, sizeof tally);
        reason = ws_stop_rule_judge(&entry->rule, &entry->point->shape, &prefix);
    }
    return (toy_outcome_t){prefix.blocks, prefix.digest, reason, total[WS_STANDARD_CELLS].sum};
}

uint64_t toy_advance(ws_job_t *job, uint64_t most) {
    uint64_t computed = 0;
    for (; computed < most && ws_job_open_count(job) > 0; computed++) {
        const size_t position = ws_job_first_open(job);
        const uint64_t block = ws_fold_next_free(ws_job_fold(job, position));
        ws_cell_t tally[TOY_CELLS];
        ws_fold_lend(ws_job_fold(job, position), 1);
        toy_tally(ws_job_sweep(job)->points[position].point, block, tally);
        ws_job_add(job, position, block, 1, tally);
    }
    return computed;
}

static bool is_ring_right(const ws_job_t *job, size_t position) {
    const ws_point_t *point = ws_job_sweep(job)->points[position].point;
    const ws_fold_t *fold = ws_job_fold(job, position);
    const size_t bytes = ws_layout_bytes(&point->layout);
    ws_cell_t *tally = ws_alloc(bytes, 1);
    ws_prefix_t expected = {0, ws_alloc(bytes, 1), point->identity};
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    bool is_right = ws_fold_reason(fold) == WS_REPLICAS_DONE;
    for (uint64_t replica = 0; is_right && replica < point->shape.replicas; replica++) {
        const ws_xoshiro_t entry = ws_seed_entry(point->seed, replica);
        is_right = ws_runner_run(runner, replica, &entry, tally, &error) &&
                   tally[WS_BITS].count == ring_lock_step_bits(point, replica);
        ws_prefix_extend(&expected, &point->layout, tally);
    }
    is_right = is_right && ws_hash_equal(&ws_fold_prefix(fold)->digest, &expected.digest) &&
               ws_job_read_tally(job, position, tally) && memcmp(tally, expected.tally, bytes) == 0;
    ws_runner_destroy(runner);
    free(expected.tally);
    free(tally);
    return is_right;
}

bool toy_job_is_right(const ws_job_t *job) {
    const ws_sweep_t *sweep = ws_job_sweep(job);
    bool is_right = true, is_skipping = false;
    for (size_t i = 0; is_right && i < sweep->point_count; i++) {
        const ws_fold_t *fold = ws_job_fold(job, i);
        if (is_skipping) {
            is_right = ws_fold_reason(fold) == WS_SKIPPED;
            continue;
        }
        if (sweep->points[i].point->model->plan) {
            is_right = is_ring_right(job, i);
            continue;
        }
        const toy_outcome_t expected = toy_outcome(&sweep->points[i]);
        const ws_prefix_t *prefix = ws_fold_prefix(fold);
        ws_cell_t tally[TOY_CELLS];
        is_right = ws_fold_reason(fold) == expected.reason && prefix->blocks == expected.blocks &&
                   ws_hash_equal(&prefix->digest, &expected.digest) &&
                   ws_job_read_tally(job, i, tally) &&
                   tally[WS_STANDARD_CELLS].sum == expected.rounded_sum;
        is_skipping = ws_stop_rule_ends_curve(&sweep->points[i].rule, prefix->tally);
    }
    return is_right;
}
