#include "report/compare/contrast.h"

#include "common/memory.h"
#include "common/quantiles.h"
#include "coordinator/store/stored_point.h"
#include "report/plot/models.h"
#include "sweep/figures/shares.h"
#include "waveform/registry.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    // With fewer, Student's quantile takes back much of what the pairing gains. Replicas are so
    // costly that any two are used.
    LEAST_PAIRED_BLOCKS = 6,
    LEAST_PAIRED_REPLICAS = 2,
    // Variants that have never differed may yet differ in so many frames, by the rule of three.
    UNSEEN_ERRORS = 3,
};

// What is known of a term's point.
typedef struct {
    ws_database_t *database;
    sqlite3_int64 point_id, seed;
    uint64_t blocks;
    double frames, block_frames;
    bool is_coupled, has_correlated_frames;
    ws_point_t *point; // NULL for the FER and the BER, which need no model
} source_t;

typedef struct {
    const ws_contrast_t *contrast;
    const ws_sheet_t *sheet;
    size_t figure;
    source_t sources[WS_MAX_TERMS];
    uint64_t ends[WS_MAX_BATCHES]; // of the batches that all terms share, as far as each goes
    size_t end_count;
} evaluation_t;

static double number_named(const evaluation_t *evaluation, size_t term, const char *name) {
    return ws_row_number(evaluation->contrast->terms[term].row,
                         ws_sheet_find(evaluation->sheet, name, ""));
}

static void read_source(evaluation_t *evaluation, size_t term, ws_database_t *database) {
    const ws_row_t *row = evaluation->contrast->terms[term].row;
    source_t *source = &evaluation->sources[term];
    *source = (source_t){.database = database, .frames = number_named(evaluation, term, "frames")};
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT point_id, o.blocks, p.seed FROM outcomes AS o JOIN points AS p ON p.id = point_id"
        " WHERE sweep_id = %lld AND position = %lld",
        row->sweep_id, row->position);
    if (ws_database_step(database, read)) {
        source->point_id = sqlite3_column_int64(read, 0);
        source->blocks = (uint64_t)sqlite3_column_int64(read, 1);
        source->seed = sqlite3_column_int64(read, 2);
    }
    sqlite3_finalize(read);
    source->is_coupled =
        row->model ? row->model->plan != NULL : !isnan(number_named(evaluation, term, "replicas"));
    source->has_correlated_frames = row->model && ws_has_correlated_frames(row->model);
    ws_point_t *point = source->has_correlated_frames ? ws_row_point(row, database) : NULL;
    source->block_frames =
        point ? (double)point->shape.block_frames : source->frames / (double)source->blocks;
    ws_point_destroy(point);
}

static ws_pairing_t pairing_of(const evaluation_t *evaluation) {
    const source_t *first = evaluation->sources;
    ws_pairing_t pairing = WS_PAIRED;
    for (const source_t *source = first; source < first + evaluation->contrast->term_count;
         source++) {
        const bool has_same_blocks =
            source->is_coupled == first->is_coupled &&
            (source->is_coupled || source->block_frames == first->block_frames);
        const uint64_t least = source->is_coupled ? LEAST_PAIRED_REPLICAS : LEAST_PAIRED_BLOCKS;
        const ws_pairing_t own = source->seed != first->seed       ? WS_OTHER_SEED
                                 : !has_same_blocks                ? WS_OTHER_BLOCK_FRAMES
                                 : source->blocks < least          ? WS_FEW_BLOCKS
                                 : source->blocks != first->blocks ? WS_PARTLY_PAIRED
                                                                   : WS_PAIRED;
        pairing = WS_MAX(pairing, own);
    }
    return pairing;
}

// The few blocks after a point's last regularly stored prefix are left out of its spread.
static uint64_t stored_blocks(const source_t *source) {
    const uint64_t spacing = ws_stored_spacing(source->blocks);
    return source->blocks / spacing * spacing;
}

// Cuts the blocks that all terms have into batches, then those that all but the shortest have, and
// so on.
static void cut(evaluation_t *evaluation, bool has_one_length) {
    const size_t terms = evaluation->contrast->term_count;
    for (uint64_t start = 0;;) {
        uint64_t end = UINT64_MAX;
        for (size_t i = 0; i < terms; i++)
            if (stored_blocks(&evaluation->sources[i]) > start)
                end = WS_MIN(end, stored_blocks(&evaluation->sources[i]));
        if (end == UINT64_MAX)
            return;
        const uint64_t spacing = ws_stored_spacing(end), first = start / spacing;
        const uint64_t stored = end / spacing - first;
        const uint64_t count = WS_MIN(stored, WS_MAX_BATCHES / (has_one_length ? 1 : terms));
        for (uint64_t i = 1; i <= count; i++)
            evaluation->ends[evaluation->end_count++] = (first + i * stored / count) * spacing;
        start = end;
    }
}

static bool load(void *context, size_t position, ws_prefix_t *prefix) {
    (void)position;
    const source_t *source = context;
    return ws_stored_prefix_of(source->database, source->point_id, source->point, prefix);
}

static double value_of(const source_t *source, size_t estimate, const ws_cell_t *tally) {
    if (!source->point) {
        const size_t trials = estimate == WS_ESTIMATE_FER ? WS_FRAMES : WS_BITS;
        return (double)tally[trials + 1].count / (double)tally[trials].count;
    }
    const ws_point_t *point = source->point;
    double *values = ws_estimates_new(point->model, point->params, &point->layout, tally);
    const double value = values[estimate];
    free(values);
    return value;
}

// Adds the term's part in the contrast's error to that of each batch. Returns how many batches the
// term has, or 0 if one cannot be loaded.
static size_t add_parts(evaluation_t *evaluation, size_t term, size_t estimate,
                        double sums[WS_MAX_BATCHES]) {
    source_t *source = &evaluation->sources[term];
    const ws_layout_t *layout = source->point ? &source->point->layout : &(ws_layout_t){0};
    ws_batches_t batches = {0};
    for (size_t i = 0; i < evaluation->end_count && evaluation->ends[i] <= stored_blocks(source);
         i++)
        batches.ends[batches.count++] = evaluation->ends[i];
    const bool is_loaded =
        ws_batches_load(&batches, layout, NULL, &(ws_prefix_source_t){load, source, 0});
    const size_t count = is_loaded ? batches.count : 0;
    ws_cell_t *tally = ws_alloc(ws_layout_bytes(layout), 1);
    double parts[WS_MAX_BATCHES];
    for (size_t i = 0; i < count; i++) {
        ws_batches_without(&batches, layout, i, tally);
        parts[i] = value_of(source, estimate, tally);
    }
    if (is_loaded)
        ws_jackknife_parts(&batches, value_of(source, estimate, ws_batches_total(&batches)), parts);
    for (size_t i = 0; i < count; i++)
        sums[i] += evaluation->contrast->terms[term].weight * parts[i];
    free(tally);
    ws_batches_clear(&batches);
    return count;
}

// Returns the figure's number in a term's model, and makes the term's point if that is needed.
static int find_estimate(evaluation_t *evaluation, size_t term) {
    const char *name = evaluation->sheet->names[evaluation->figure];
    if (strcmp(name, "fer") == 0 || strcmp(name, "ber") == 0)
        return *name == 'f' ? WS_ESTIMATE_FER : WS_ESTIMATE_BER;
    source_t *source = &evaluation->sources[term];
    ws_error_t ignored;
    source->point = ws_stored_point(source->database, source->point_id, ws_models, &ignored);
    return source->point ? ws_figure_find(source->point->model, name) : -1;
}

// Returns how far the errors that have not been seen could move the contrast.
static double unseen_error(const evaluation_t *evaluation) {
    const char *name = evaluation->sheet->names[evaluation->figure];
    double most = 0;
    for (size_t i = 0; ws_is_error_rate(name) && i < evaluation->contrast->term_count; i++) {
        const ws_term_t *term = &evaluation->contrast->terms[i];
        const double errors = number_named(evaluation, i, "frame_errors");
        const double each = errors > 0 && strcmp(name, "first_fer") != 0
                                ? ws_row_number(term->row, evaluation->figure) / errors
                                : 1 / evaluation->sources[i].frames;
        most = fmax(most, fabs(term->weight) * each * UNSEEN_ERRORS);
    }
    return most;
}

// With correlated frames it is whole blocks that may not have been seen, and each can differ by the
// figure's whole range. That matters only while few batches have shown a difference.
static double unseen_block_error(const evaluation_t *evaluation, const double *sums) {
    const char *name = evaluation->sheet->names[evaluation->figure];
    double most = 0;
    for (size_t i = 0; i < evaluation->contrast->term_count; i++) {
        const source_t *source = &evaluation->sources[i];
        if (!source->has_correlated_frames)
            continue;
        const double range =
            ws_is_error_rate(name)
                ? 1
                : ws_throughput_of(source->point,
                                   (size_t)ws_figure_find(source->point->model, name))
                      .peak;
        most = fmax(most, fabs(evaluation->contrast->terms[i].weight) * range * UNSEEN_ERRORS /
                              (double)source->blocks);
    }
    return most * ws_unseen_weight(sums, evaluation->end_count);
}

// Returns NaN, and lowers the pairing, if the batches are not at hand.
static double paired_error(evaluation_t *evaluation, ws_pairing_t *pairing) {
    cut(evaluation, *pairing == WS_PAIRED);
    double sums[WS_MAX_BATCHES] = {0};
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < evaluation->contrast->term_count; i++) {
        const int estimate = find_estimate(evaluation, i);
        const size_t count = estimate >= 0 ? add_parts(evaluation, i, (size_t)estimate, sums) : 0;
        if (count == 0) {
            *pairing = estimate >= 0 ? WS_NOT_STORED : WS_NO_MODEL;
            return NAN;
        }
        fewest = WS_MIN(fewest, count);
    }
    double squares = 0;
    for (size_t i = 0; i < evaluation->end_count; i++)
        squares += sums[i] * sums[i];
    const double degrees = (double)fewest - 1;
    const double unseen = fmax(unseen_error(evaluation), unseen_block_error(evaluation, sums));
    const double seen = ws_student_quantile(degrees) * sqrt(squares * (double)fewest / degrees);
    return sqrt(seen * seen + unseen * unseen);
}

// The errors of one curve's points add up in full, and those of the two variants in quadrature.
// With one point each, that is Newcombe's interval for a difference.
static double independent_error(const evaluation_t *evaluation, bool is_upwards) {
    double errors[2] = {0};
    for (size_t i = 0; i < evaluation->contrast->term_count; i++) {
        const ws_term_t *term = &evaluation->contrast->terms[i];
        const ws_interval_t y = ws_row_figure(evaluation->sheet, term->row, evaluation->figure);
        errors[term->is_of_baseline] +=
            fabs(term->weight) *
            ((term->weight > 0) == is_upwards ? y.high - y.value : y.value - y.low);
    }
    return sqrt(errors[0] * errors[0] + errors[1] * errors[1]);
}

ws_difference_t ws_contrast_evaluate(const ws_contrast_t *contrast, const ws_sheet_t *sheet,
                                     size_t figure, ws_database_t *database, ws_point_t **kept) {
    evaluation_t evaluation = {.contrast = contrast, .sheet = sheet, .figure = figure};
    for (size_t i = 0; i < contrast->term_count; i++)
        read_source(&evaluation, i, database);
    ws_difference_t difference = {.pairing = pairing_of(&evaluation), .relative_width = NAN};
    double down = independent_error(&evaluation, false), up = independent_error(&evaluation, true);
    const double paired = difference.pairing <= WS_PARTLY_PAIRED
                              ? paired_error(&evaluation, &difference.pairing)
                              : NAN;
    // Variants that are alike in every batch leave the spread unknown, rather than 0.
    if (paired > 0) {
        difference.relative_width = 2 * paired / (down + up);
        down = up = paired;
    }
    for (size_t i = 0; i < contrast->term_count; i++)
        if (evaluation.sources[i].point) {
            ws_point_destroy(*kept);
            *kept = evaluation.sources[i].point;
        }
    const double shape = contrast->shape_error * contrast->shape_error;
    difference.interval =
        (ws_interval_t){contrast->value, contrast->value - sqrt(down * down + shape),
                        contrast->value + sqrt(up * up + shape)};
    return difference;
}
