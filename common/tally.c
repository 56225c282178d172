#include "common/tally.h"

#include <math.h>

static size_t field_cells(const ws_field_t *field) {
    return field->type == WS_FIELD_HISTOGRAM ? 1 + field->bins : 1;
}

size_t ws_layout_offset(const ws_layout_t *layout, size_t field) {
    size_t offset = WS_STANDARD_CELLS;
    for (size_t i = 0; i < field; i++)
        offset += field_cells(&layout->fields[i]);
    return offset;
}

size_t ws_layout_cells(const ws_layout_t *layout) {
    return ws_layout_offset(layout, layout->field_count);
}

void ws_tally_add(const ws_layout_t *layout, ws_cell_t *total, const ws_cell_t *addend) {
    size_t cell = 0;
    for (; cell < WS_BIT_ERRORS_SQUARED; cell++)
        total[cell].count += addend[cell].count;
    total[cell].sum += addend[cell].sum;
    cell++;
    for (size_t i = 0; i < layout->field_count; i++) {
        const ws_field_t *field = &layout->fields[i];
        const size_t end = cell + field_cells(field);
        if (field->type != WS_FIELD_COUNTER) {
            total[cell].sum += addend[cell].sum;
            cell++;
        }
        for (; cell < end; cell++)
            total[cell].count += addend[cell].count;
    }
}

void ws_histogram_record(const ws_field_t *field, ws_cell_t *cells, double value) {
    const double position = (value - field->low) / (field->high - field->low) * (double)field->bins;
    cells[0].sum += value;
    cells[1 + (size_t)fmin(fmax(position, 0), (double)field->bins - 1)].count++;
}

static double histogram_total(const ws_field_t *field, const ws_cell_t *cells) {
    uint64_t total = 0;
    for (size_t bin = 0; bin < field->bins; bin++)
        total += cells[1 + bin].count;
    return (double)total;
}

double ws_histogram_mean(const ws_field_t *field, const ws_cell_t *cells) {
    const double total = histogram_total(field, cells);
    return total > 0 ? cells[0].sum / total : NAN;
}

double ws_histogram_quantile(const ws_field_t *field, const ws_cell_t *cells, double share) {
    double rank = share * histogram_total(field, cells);
    for (size_t bin = 0; bin < field->bins; bin++) {
        const double count = (double)cells[1 + bin].count;
        if (count > 0 && rank <= count)
            return field->low +
                   (field->high - field->low) * ((double)bin + rank / count) / (double)field->bins;
        rank -= count;
    }
    return NAN;
}
