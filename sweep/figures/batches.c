#include "sweep/figures/batches.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/quantiles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Large tallies get fewer batches, which bounds the memory and the time to load them. So do
// plug-ins, whose `report` runs for each batch and may be slow.
enum { LARGE_TALLY_BYTES = 64 << 10, FEW_BATCHES = 16 };

bool ws_model_is_plugin(const ws_model_t *model) {
    return model->code && ws_code_is_plugin(model->code);
}

void ws_batches_cut(ws_batches_t *batches, uint64_t blocks, const ws_point_t *point) {
    const uint64_t spacing = ws_stored_spacing(blocks), stored = blocks / spacing;
    const uint64_t most =
        ws_layout_bytes(&point->layout) > LARGE_TALLY_BYTES || ws_model_is_plugin(point->model)
            ? FEW_BATCHES
            : WS_MAX_BATCHES;
    batches->count = (size_t)WS_MIN(stored, most);
    for (size_t i = 0; i < batches->count; i++)
        batches->ends[i] = (i + 1) * stored / batches->count * spacing;
    batches->ends[batches->count - 1] = blocks;
}

static ws_cell_t *prefix_at(const ws_batches_t *batches, size_t index) {
    return batches->prefixes + index * batches->cells;
}

static bool load(const ws_batches_t *batches, size_t index, const ws_prefix_source_t *source) {
    ws_prefix_t prefix = {.blocks = batches->ends[index], .tally = prefix_at(batches, index)};
    return source->load(source->context, source->position, &prefix);
}

bool ws_batches_load(ws_batches_t *batches, const ws_layout_t *layout, const ws_cell_t *total,
                     const ws_prefix_source_t *source) {
    const size_t last = batches->count - 1, bytes = ws_layout_bytes(layout);
    batches->cells = ws_layout_cells(layout);
    batches->prefixes = ws_alloc(batches->count, bytes);
    if (total)
        memcpy(prefix_at(batches, last), total, bytes);
    else if (!load(batches, last, source))
        return false;
    for (size_t i = 0; i < last; i++)
        if (!load(batches, i, source)) {
            memcpy(prefix_at(batches, 0), prefix_at(batches, last), bytes);
            batches->ends[0] = batches->ends[last];
            batches->count = 1;
            return false;
        }
    return true;
}

void ws_batches_clear(ws_batches_t *batches) {
    free(batches->prefixes);
    *batches = (ws_batches_t){0};
}

const ws_cell_t *ws_batches_total(const ws_batches_t *batches) {
    return prefix_at(batches, batches->count - 1);
}

uint64_t ws_batch_blocks(const ws_batches_t *batches, size_t index) {
    return batches->ends[index] - (index > 0 ? batches->ends[index - 1] : 0);
}

// It spoils the moments of a coupled point, which no figure's value depends on.
static void subtract(const ws_layout_t *layout, const ws_cell_t *a, const ws_cell_t *b,
                     ws_cell_t *difference) {
    for (size_t i = 0, count = ws_layout_cells(layout); i < count; i++)
        difference[i].count = a[i].count - b[i].count;
    difference[WS_BIT_ERRORS_SQUARED].sum =
        a[WS_BIT_ERRORS_SQUARED].sum - b[WS_BIT_ERRORS_SQUARED].sum;
    for (size_t i = 0; i < layout->field_count; i++) {
        const ws_field_t *field = &layout->fields[i];
        const size_t cell = ws_layout_offset(layout, i);
        if (field->type != WS_FIELD_COUNTER && field->sum_unit == 0)
            difference[cell].sum = a[cell].sum - b[cell].sum;
    }
}

void ws_batches_without(const ws_batches_t *batches, const ws_layout_t *layout, size_t index,
                        ws_cell_t *tally) {
    subtract(layout, ws_batches_total(batches), prefix_at(batches, index), tally);
    if (index > 0)
        ws_tally_add(layout, tally, prefix_at(batches, index - 1));
}

static double share_of(const ws_batches_t *batches, size_t index) {
    return (double)ws_batch_blocks(batches, index) / (double)batches->ends[batches->count - 1];
}

// For a mean, a part is the batch's share of the blocks times its distance from that mean. Centring
// the parts makes them right for a total too.
void ws_jackknife_parts(const ws_batches_t *batches, double value, double parts[WS_MAX_BATCHES]) {
    double sum = 0;
    for (size_t i = 0; i < batches->count; i++) {
        parts[i] = (value - parts[i]) * (1 - share_of(batches, i));
        sum += parts[i];
    }
    for (size_t i = 0; i < batches->count; i++)
        parts[i] -= sum * share_of(batches, i);
}

double ws_jackknife_half_width(const ws_batches_t *batches, const double parts[WS_MAX_BATCHES]) {
    if (batches->count < 2)
        return NAN;
    double variance = 0;
    for (size_t i = 0; i < batches->count; i++)
        variance += parts[i] * parts[i] / (1 - share_of(batches, i));
    return ws_student_quantile((double)batches->count - 1) * sqrt(variance);
}
