// Richardson and Urbanke's method. Most parity bits follow one by one, each from a row in which it
// is the last unknown. Where no row is ready, a bit is put off and taken as known. The rows that
// are left over, the gap, then form a small dense system for the bits that were put off.
#include "waveform/ldpc/encoder.h"

#include "common/memory.h"
#include "waveform/ldpc/substitution.h"

#include <stdlib.h>
#include <string.h>

// The dense system takes time with the square of the gap to solve, and again for each batch.
enum { MAX_GAP = 4096 };

struct ws_ldpc_encoder {
    const ws_ldpc_matrix_t *matrix;
    ws_ldpc_step_t *steps;
    size_t step_count;
    ws_ldpc_substitution_t *substitution; // runs the steps
    uint32_t *gap_rows;
    size_t gap;
    // After the steps, column solved_columns[i] must change by the sum of the gap's rows whose bit
    // is set in line i of `inverse`.
    uint32_t *solved_columns;
    size_t solved_count;
    uint64_t *inverse;
    uint32_t *info_columns;
    size_t info_count;
};

static size_t words_for(size_t bits) {
    return WS_DIVIDE_UP(bits, 64);
}

static bool has_bit(const uint64_t *line, size_t bit) {
    return line[bit / 64] >> bit % 64 & 1;
}

static void set_bit(uint64_t *line, size_t bit) {
    line[bit / 64] |= (uint64_t)1 << bit % 64;
}

typedef struct {
    uint32_t row, below; // entry 0 is the bottom of every stack
} stacked_t;

typedef struct {
    const ws_ldpc_matrix_t *matrix;
    ws_ldpc_matrix_t *by_column;
    bool *is_known;
    uint32_t *unknowns; // of each row
    // A stack for each count of unknowns, with the rows that had so many when they were pushed.
    stacked_t *entries;
    uint32_t *tops;
    uint32_t entry_count;
    size_t fewest, most; // the stacks outside them are empty
} peeling_t;

static void push_row(peeling_t *peeling, uint32_t row) {
    const uint32_t unknowns = peeling->unknowns[row];
    if (unknowns == 0)
        return;
    peeling->entries[++peeling->entry_count] = (stacked_t){row, peeling->tops[unknowns]};
    peeling->tops[unknowns] = peeling->entry_count;
    peeling->fewest = WS_MIN(peeling->fewest, unknowns);
}

static void make_known(peeling_t *peeling, size_t column) {
    peeling->is_known[column] = true;
    const uint32_t *rows = ws_ldpc_row(peeling->by_column, column);
    for (size_t i = 0; i < ws_ldpc_row_weight(peeling->by_column, column); i++) {
        peeling->unknowns[rows[i]]--;
        push_row(peeling, rows[i]);
    }
}

// Finds a row with the fewest unknowns, but not none.
static bool next_row(peeling_t *peeling, uint32_t *row) {
    for (; peeling->fewest <= peeling->most; peeling->fewest++)
        for (uint32_t *top = &peeling->tops[peeling->fewest]; *top != 0;) {
            *row = peeling->entries[*top].row;
            *top = peeling->entries[*top].below;
            if (peeling->unknowns[*row] == peeling->fewest)
                return true;
        }
    return false;
}

// Returns the row's unknown column of the greatest weight, since knowing it helps the most rows.
static uint32_t best_unknown(const peeling_t *peeling, size_t row) {
    const uint32_t *columns = ws_ldpc_row(peeling->matrix, row);
    uint32_t best = 0;
    size_t most = 0;
    for (size_t i = 0; i < ws_ldpc_row_weight(peeling->matrix, row); i++) {
        const size_t weight = ws_ldpc_row_weight(peeling->by_column, columns[i]);
        if (!peeling->is_known[columns[i]] && weight > most) {
            best = columns[i];
            most = weight;
        }
    }
    return best;
}

// Finds the steps and the gap.
static void peel(ws_ldpc_encoder_t *encoder, size_t leading_columns) {
    const ws_ldpc_matrix_t *matrix = encoder->matrix;
    const size_t heaviest = ws_ldpc_matrix_heaviest_row(matrix);
    peeling_t peeling = {.matrix = matrix,
                         .by_column = ws_ldpc_matrix_transposed(matrix),
                         .is_known = ws_alloc(matrix->columns, sizeof(bool)),
                         .unknowns = ws_alloc(matrix->rows, sizeof(uint32_t)),
                         .entries = ws_alloc(ws_ldpc_matrix_ones(matrix) + 1, sizeof(stacked_t)),
                         .tops = ws_alloc(heaviest + 1, sizeof(uint32_t)),
                         .most = heaviest};
    bool *is_step = ws_alloc(matrix->rows, sizeof(bool));
    for (uint32_t row = 0; row < matrix->rows; row++) {
        peeling.unknowns[row] = (uint32_t)ws_ldpc_row_weight(matrix, row);
        push_row(&peeling, row);
    }
    for (size_t column = 0; column < leading_columns; column++)
        make_known(&peeling, column);
    for (uint32_t row = 0; next_row(&peeling, &row);) {
        const uint32_t column = best_unknown(&peeling, row);
        is_step[row] = peeling.unknowns[row] == 1;
        if (is_step[row])
            encoder->steps[encoder->step_count++] = (ws_ldpc_step_t){row, column};
        make_known(&peeling, column);
    }
    for (uint32_t row = 0; row < matrix->rows; row++)
        if (!is_step[row])
            encoder->gap_rows[encoder->gap++] = row;
    ws_ldpc_matrix_destroy(peeling.by_column);
    free(peeling.is_known);
    free(peeling.unknowns);
    free(peeling.entries);
    free(peeling.tops);
    free(is_step);
}

static void add_line(uint64_t *to, const uint64_t *line, size_t words) {
    for (size_t word = 0; word < words; word++)
        to[word] ^= line[word];
}

// Returns a bit vector for each column: the gap's rows whose parity changes with that column,
// directly or through later steps.
static uint64_t *effects_on_gap(const ws_ldpc_encoder_t *encoder) {
    const ws_ldpc_matrix_t *matrix = encoder->matrix;
    const size_t words = words_for(encoder->gap);
    uint64_t *effects = ws_alloc(matrix->columns * words, sizeof *effects);
    for (size_t i = 0; i < encoder->gap; i++)
        for (size_t j = 0; j < ws_ldpc_row_weight(matrix, encoder->gap_rows[i]); j++)
            set_bit(effects + ws_ldpc_row(matrix, encoder->gap_rows[i])[j] * words, i);
    for (size_t i = encoder->step_count; i-- > 0;) {
        const ws_ldpc_step_t step = encoder->steps[i];
        const uint32_t *columns = ws_ldpc_row(matrix, step.row);
        for (size_t j = 0; j < ws_ldpc_row_weight(matrix, step.row); j++)
            if (columns[j] != step.column)
                add_line(effects + columns[j] * words, effects + step.column * words, words);
    }
    return effects;
}

// Gauss-Jordan elimination, a column at a time. Each line of `basis` is an effect on the gap, then
// the solved columns that together have it. Line i alone has bit pivots[i] set.
typedef struct {
    uint64_t *basis;
    size_t *pivots;
    uint32_t *columns; // that were solved, in turn
    size_t rank, words;
} elimination_t;

// Adds a column's effect to the basis if it is independent of those in it, and returns whether it
// was.
static bool eliminate(elimination_t *system, const uint64_t *effect) {
    const size_t words = system->words;
    uint64_t *line = system->basis + system->rank * 2 * words;
    memset(line, 0, 2 * words * sizeof *line);
    memcpy(line, effect, words * sizeof *line);
    for (size_t i = 0; i < system->rank; i++)
        if (has_bit(effect, system->pivots[i]))
            add_line(line, system->basis + i * 2 * words, 2 * words);
    size_t word = 0;
    while (word < words && line[word] == 0)
        word++;
    if (word == words)
        return false;
    const size_t pivot = 64 * word + (size_t)__builtin_ctzll(line[word]);
    set_bit(line + words, system->rank);
    for (size_t i = 0; i < system->rank; i++)
        if (has_bit(system->basis + i * 2 * words, pivot))
            add_line(system->basis + i * 2 * words, line, 2 * words);
    system->pivots[system->rank++] = pivot;
    return true;
}

static bool *columns_of_steps(const ws_ldpc_encoder_t *encoder) {
    bool *is_parity = ws_alloc(encoder->matrix->columns, sizeof(bool));
    for (size_t i = 0; i < encoder->step_count; i++)
        is_parity[encoder->steps[i].column] = true;
    return is_parity;
}

// Takes the last columns first, so that the first are left for the information. It gives up once
// the rank is over MAX_GAP.
static elimination_t eliminate_gap(const ws_ldpc_encoder_t *encoder, const bool *is_parity) {
    const size_t words = words_for(encoder->gap);
    uint64_t *effects = effects_on_gap(encoder);
    elimination_t system = {.basis = ws_alloc(encoder->gap * 2 * words, sizeof(uint64_t)),
                            .pivots = ws_alloc(encoder->gap, sizeof(size_t)),
                            .columns = ws_alloc(encoder->gap, sizeof(uint32_t)),
                            .words = words};
    for (size_t column = encoder->matrix->columns;
         system.rank < encoder->gap && system.rank <= MAX_GAP && column-- > 0;)
        if (!is_parity[column] && eliminate(&system, effects + column * words))
            system.columns[system.rank - 1] = (uint32_t)column;
    free(effects);
    return system;
}

// Keeps only those of the gap's rows that the steps and the other rows do not imply. It takes them
// in a part at a time, to bound the dense system, and stops if more than MAX_GAP remain.
static void drop_redundant_rows(ws_ldpc_encoder_t *encoder) {
    bool *is_parity = columns_of_steps(encoder);
    uint32_t *rows = encoder->gap_rows;
    const size_t total = encoder->gap;
    size_t kept = 0;
    for (size_t next = 0, count = 0; next < total && kept <= MAX_GAP; next += count) {
        count = WS_MIN(total - next, (size_t)MAX_GAP + 1);
        memmove(rows + kept, rows + next, count * sizeof *rows);
        encoder->gap = kept + count;
        elimination_t system = eliminate_gap(encoder, is_parity);
        bool *is_pivot = ws_alloc(encoder->gap, sizeof(bool));
        for (size_t i = 0; i < system.rank; i++)
            is_pivot[system.pivots[i]] = true;
        kept = 0;
        for (size_t i = 0; i < encoder->gap; i++)
            if (is_pivot[i])
                rows[kept++] = rows[i];
        free(is_pivot);
        free(system.basis);
        free(system.pivots);
        free(system.columns);
    }
    encoder->gap = kept;
    free(is_parity);
}

static void solve_gap(ws_ldpc_encoder_t *encoder) {
    const size_t columns = encoder->matrix->columns, words = words_for(encoder->gap);
    bool *is_parity = columns_of_steps(encoder);
    const elimination_t system = eliminate_gap(encoder, is_parity);
    encoder->solved_columns = system.columns;
    encoder->solved_count = system.rank;
    for (size_t i = 0; i < system.rank; i++)
        is_parity[system.columns[i]] = true;
    encoder->inverse = ws_alloc(system.rank * words, sizeof(uint64_t));
    for (size_t i = 0; i < system.rank; i++)
        for (size_t solved = 0; solved < system.rank; solved++)
            if (has_bit(system.basis + (2 * i + 1) * words, solved))
                set_bit(encoder->inverse + solved * words, system.pivots[i]);
    for (size_t column = 0; column < columns; column++)
        if (!is_parity[column])
            encoder->info_columns[encoder->info_count++] = (uint32_t)column;
    free(system.basis);
    free(system.pivots);
    free(is_parity);
}

static ws_ldpc_encoder_t *peeled(const ws_ldpc_matrix_t *matrix, size_t leading_columns) {
    ws_ldpc_encoder_t *encoder = ws_alloc(1, sizeof *encoder);
    encoder->matrix = matrix;
    encoder->steps = ws_alloc(matrix->rows, sizeof(ws_ldpc_step_t));
    encoder->gap_rows = ws_alloc(matrix->rows, sizeof(uint32_t));
    encoder->info_columns = ws_alloc(matrix->columns, sizeof(uint32_t));
    peel(encoder, leading_columns);
    return encoder;
}

// Solves the encoder's gap and returns the encoder. If the gap is too large, it frees the encoder
// and returns NULL.
static ws_ldpc_encoder_t *completed(ws_ldpc_encoder_t *encoder, ws_error_t *error) {
    if (encoder->gap <= MAX_GAP) {
        solve_gap(encoder);
        encoder->substitution =
            ws_ldpc_substitution_new(encoder->matrix, encoder->steps, encoder->step_count,
                                     encoder->solved_columns, encoder->solved_count);
        return encoder;
    }
    ws_error_set(error, NULL,
                 "no encoder can be derived: more than %d rows are left outside the matrix's "
                 "triangular part",
                 MAX_GAP);
    ws_ldpc_encoder_destroy(encoder);
    return NULL;
}

ws_ldpc_encoder_t *ws_ldpc_encoder_new(const ws_ldpc_matrix_t *matrix, size_t leading_columns,
                                       ws_error_t *error) {
    return completed(peeled(matrix, leading_columns), error);
}

ws_ldpc_encoder_t *ws_ldpc_encoder_of_redundant(const ws_ldpc_matrix_t *matrix, ws_error_t *error) {
    ws_ldpc_encoder_t *encoder = peeled(matrix, 0);
    drop_redundant_rows(encoder);
    return completed(encoder, error);
}

void ws_ldpc_encoder_destroy(ws_ldpc_encoder_t *encoder) {
    if (!encoder)
        return;
    free(encoder->steps);
    ws_ldpc_substitution_destroy(encoder->substitution);
    free(encoder->gap_rows);
    free(encoder->solved_columns);
    free(encoder->inverse);
    free(encoder->info_columns);
    free(encoder);
}

const uint32_t *ws_ldpc_encoder_info_columns(const ws_ldpc_encoder_t *encoder, size_t *count) {
    *count = encoder->info_count;
    return encoder->info_columns;
}

void ws_ldpc_encode(const ws_ldpc_encoder_t *encoder, uint32_t *codewords) {
    ws_ldpc_substitution_run(encoder->substitution, codewords);
    if (encoder->solved_count == 0)
        return;
    uint32_t failures[MAX_GAP], flips[MAX_GAP];
    for (size_t i = 0; i < encoder->gap; i++)
        failures[i] = ws_ldpc_row_parity(encoder->matrix, encoder->gap_rows[i], codewords);
    const size_t words = words_for(encoder->gap);
    for (size_t i = 0; i < encoder->solved_count; i++) {
        uint32_t flip = 0;
        for (size_t word = 0; word < words; word++)
            for (uint64_t bits = encoder->inverse[i * words + word]; bits; bits &= bits - 1)
                flip ^= failures[64 * word + (size_t)__builtin_ctzll(bits)];
        flips[i] = flip;
    }
    ws_ldpc_substitution_flip(encoder->substitution, flips, codewords);
}
