#include "waveform/ldpc/substitution.h"

#include "common/memory.h"
#include "waveform/ldpc/bit_kernels.h"

#include <stdbool.h>
#include <stdlib.h>

// Assignments that are made in turn: column targets[r] becomes the sum of the columns in row r.
typedef struct {
    ws_ldpc_matrix_t *sums;
    uint32_t *targets;
} assignments_t;

struct ws_ldpc_substitution {
    assignments_t whole;
    // A flip takes out of each bit what depends on the late columns, last step first, and then adds
    // it anew. That leaves out most of the ones, and needs no memory beside the codeword.
    assignments_t undo, redo;
    uint32_t *late_columns;
    size_t late_count;
};

typedef struct {
    ws_ldpc_step_t step;
    uint32_t depth; // the length of the longest chain of steps that it ends
} ranked_step_t;

static int by_depth_and_row(const void *left, const void *right) {
    const ranked_step_t *a = left, *b = right;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return (a->step.row > b->step.row) - (a->step.row < b->step.row);
}

// Returns the steps in an order in which neighbours seldom wait for each other, and in which the
// rows of a quasi-cyclic code come in runs of equal weight.
static ranked_step_t *ranked(const ws_ldpc_matrix_t *matrix, const ws_ldpc_step_t *steps,
                             size_t count) {
    ranked_step_t *order = ws_alloc(count, sizeof *order);
    uint32_t *depths = ws_alloc(matrix->columns, sizeof *depths);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *columns = ws_ldpc_row(matrix, steps[i].row);
        uint32_t depth = 0;
        for (size_t j = 0; j < ws_ldpc_row_weight(matrix, steps[i].row); j++)
            depth = WS_MAX(depth, depths[columns[j]] + 1);
        depths[steps[i].column] = depth;
        order[i] = (ranked_step_t){steps[i], depth};
    }
    free(depths);
    qsort(order, count, sizeof *order, by_depth_and_row);
    return order;
}

static assignments_t assignments_new(size_t columns, size_t max_count) {
    return (assignments_t){ws_ldpc_matrix_new(columns), ws_alloc(max_count, sizeof(uint32_t))};
}

static void assignments_destroy(assignments_t assignments) {
    ws_ldpc_matrix_destroy(assignments.sums);
    free(assignments.targets);
}

static void append(assignments_t assignments, uint32_t target, const uint32_t *terms,
                   size_t count) {
    assignments.targets[assignments.sums->rows] = target;
    ws_ldpc_matrix_add_row(assignments.sums, terms, count);
}

static void assign(assignments_t assignments, uint32_t *codewords) {
    ws_ldpc_bit_kernels()->assign_parities(assignments.sums, assignments.targets, codewords);
}

// Appends a step to `whole`, and also to `redo` if it depends on a late column. `is_late` marks
// those and what depends on them so far, and `terms` is room for a row.
static void add_step(ws_ldpc_substitution_t *self, const ws_ldpc_matrix_t *matrix,
                     ws_ldpc_step_t step, bool *is_late, uint32_t *terms) {
    const uint32_t *columns = ws_ldpc_row(matrix, step.row);
    size_t count = 0, late_count = 0;
    for (size_t i = 0; i < ws_ldpc_row_weight(matrix, step.row); i++)
        if (columns[i] != step.column)
            terms[count++] = columns[i];
    append(self->whole, step.column, terms, count);
    for (size_t i = 0; i < count; i++)
        if (is_late[terms[i]])
            terms[late_count++] = terms[i];
    if (late_count == 0)
        return;
    is_late[step.column] = true;
    terms[late_count] = step.column;
    append(self->redo, step.column, terms, late_count + 1);
}

ws_ldpc_substitution_t *ws_ldpc_substitution_new(const ws_ldpc_matrix_t *matrix,
                                                 const ws_ldpc_step_t *steps, size_t step_count,
                                                 const uint32_t *late_columns, size_t late_count) {
    ws_ldpc_substitution_t *self = ws_alloc(1, sizeof *self);
    *self = (ws_ldpc_substitution_t){.whole = assignments_new(matrix->columns, step_count),
                                     .undo = assignments_new(matrix->columns, step_count),
                                     .redo = assignments_new(matrix->columns, step_count),
                                     .late_columns = ws_alloc(late_count, sizeof *late_columns),
                                     .late_count = late_count};
    ranked_step_t *order = ranked(matrix, steps, step_count);
    uint32_t *terms = ws_alloc(ws_ldpc_matrix_heaviest_row(matrix), sizeof *terms);
    bool *is_late = ws_alloc(matrix->columns, sizeof *is_late);
    for (size_t i = 0; i < late_count; i++) {
        self->late_columns[i] = late_columns[i];
        is_late[late_columns[i]] = true;
    }
    for (size_t i = 0; i < step_count; i++)
        add_step(self, matrix, order[i].step, is_late, terms);
    for (size_t row = self->redo.sums->rows; row-- > 0;)
        append(self->undo, self->redo.targets[row], ws_ldpc_row(self->redo.sums, row),
               ws_ldpc_row_weight(self->redo.sums, row));
    free(order);
    free(terms);
    free(is_late);
    return self;
}

void ws_ldpc_substitution_destroy(ws_ldpc_substitution_t *substitution) {
    if (!substitution)
        return;
    assignments_destroy(substitution->whole);
    assignments_destroy(substitution->undo);
    assignments_destroy(substitution->redo);
    free(substitution->late_columns);
    free(substitution);
}

void ws_ldpc_substitution_run(const ws_ldpc_substitution_t *substitution, uint32_t *codewords) {
    assign(substitution->whole, codewords);
}

void ws_ldpc_substitution_flip(const ws_ldpc_substitution_t *substitution, const uint32_t *flips,
                               uint32_t *codewords) {
    assign(substitution->undo, codewords);
    for (size_t i = 0; i < substitution->late_count; i++)
        codewords[substitution->late_columns[i]] ^= flips[i];
    assign(substitution->redo, codewords);
}
