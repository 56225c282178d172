// The base matrix of a quasi-cyclic code. Each cell is a block of Z rows and columns: empty for -1,
// or the sum of identity matrices that are shifted to the right. AFF3CT's .qc files have a first
// line "columns rows Z", and may end with a line of 1 for each block column that is sent, else 0.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/files/forms.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { HEADING_NUMBERS = 3 };

typedef struct {
    ws_number_table_t shifts;
    int64_t lifting;    // Z
    bool has_sent_line; // the row after the shifts
} base_t;

// Returns the Z that the text states under any of its usual names: 0 for none, or -1 if they
// disagree.
static int64_t stated_lifting(const char *text) {
    static const char *const NAMES[] = {"z",
                                        "zc",
                                        "lifting",
                                        "lifting size",
                                        "lifting factor",
                                        "circulant size",
                                        "block size",
                                        "blocksize",
                                        "subblock size",
                                        "submatrix size",
                                        "expansion factor"};
    int64_t lifting = 0;
    for (size_t i = 0; i < WS_COUNT_OF(NAMES); i++) {
        const int64_t stated = ws_stated_number(text, NAMES[i]);
        if (stated != 0)
            lifting = lifting == 0 || lifting == stated ? stated : -1;
    }
    return lifting;
}

static bool has_only_bits(const ws_number_table_t *table, size_t row) {
    for (size_t i = 0; i < table->rows[row].count; i++)
        if (ws_number_row(table, row)[i] < 0 || ws_number_row(table, row)[i] > 1)
            return false;
    return table->rows[row].cells == table->rows[row].count;
}

// The heading's sizes may be in either order, and count blocks or bits. Returns the block rows, or
// 0 if it does not fit the rows that follow.
static size_t rows_of_heading(const ws_number_table_t *table) {
    if (table->row_count < 2 || table->rows[0].count != HEADING_NUMBERS ||
        table->rows[0].cells != HEADING_NUMBERS || ws_number_row(table, 0)[2] < 1)
        return 0;
    const int32_t *heading = ws_number_row(table, 0);
    const int64_t columns = table->rows[1].cells, lines = (int64_t)table->row_count - 1;
    const int64_t units[] = {1, heading[2]};
    for (size_t i = 0; i < WS_COUNT_OF(units); i++)
        for (size_t side = 0; side < 2; side++)
            for (int64_t rows = lines; rows >= lines - 1; rows--)
                if (heading[side] == columns * units[i] && heading[1 - side] == rows * units[i] &&
                    (columns > HEADING_NUMBERS || rows < columns)) // else it is lists of rows
                    return (size_t)rows;
    return 0;
}

static bool starts_with_lifting(const ws_number_table_t *table) {
    return table->row_count > 1 && table->rows[0].count == 1 && table->rows[1].cells > 1 &&
           *ws_number_row(table, 0) > 1;
}

// A protograph gives the number of edges in each block, with 0 for none. Read as shifts, its few
// small values would give a code full of short cycles, which no author can have meant.
static bool is_protograph(const ws_number_table_t *table, const char *text) {
    enum { MOST_EDGES = 3, FEWEST_ROWS = 3, LEAST_LIFTING = 8 };
    const size_t first = rows_of_heading(table) > 0 || starts_with_lifting(table);
    const int64_t lifting =
        first ? ws_number_row(table, 0)[table->rows[0].count - 1] : stated_lifting(text);
    if (lifting < LEAST_LIFTING || table->row_count < first + FEWEST_ROWS)
        return false;
    for (size_t row = first; row < table->row_count; row++)
        for (size_t i = 0; i < table->rows[row].count; i++)
            if (ws_number_row(table, row)[i] < 0 || ws_number_row(table, row)[i] > MOST_EDGES)
                return false;
    return table->rows[first].count % lifting != 0 ||
           !ws_is_dense_matrix(table); // else it is already expanded
}

// Lists of rows have -1 only as padding at their ends, and no cell of several numbers. MATLAB and
// SciPy print a sparse matrix with such cells, though: (row,column) 1.
bool ws_is_base_matrix(const ws_number_table_t *table, const char *text) {
    const bool is_headed = starts_with_lifting(table);
    const int64_t lifting = is_headed ? *ws_number_row(table, 0) : stated_lifting(text);
    bool are_all_shifts = lifting > 0, has_inner_negative = false;
    bool has_shared_cell = false;
    for (size_t row = is_headed; row < table->row_count; row++) {
        const int32_t *numbers = ws_number_row(table, row);
        has_shared_cell |= table->rows[row].cells != table->rows[row].count;
        are_all_shifts &= table->rows[row].cells == table->rows[is_headed].cells;
        for (size_t i = 0; i < table->rows[row].count; i++) {
            are_all_shifts &= numbers[i] < lifting;
            has_inner_negative |= i > 0 && numbers[i - 1] < 0 && numbers[i] >= 0;
        }
    }
    has_shared_cell = has_shared_cell && !ws_is_coordinate_list(table);
    return rows_of_heading(table) > 0 || has_inner_negative || is_protograph(table, text) ||
           (!ws_is_dense_matrix(table) && (has_shared_cell || are_all_shifts));
}

static bool find_base(const ws_number_table_t *table, const char *text, base_t *base,
                      ws_error_t *error) {
    const int32_t *heading = ws_number_row(table, 0);
    const size_t rows = rows_of_heading(table), last = table->row_count - 1;
    if (rows > 0) {
        *base = (base_t){ws_number_table_rest(table), heading[2], rows < last};
        base->shifts.row_count = rows;
        return !base->has_sent_line ||
               (has_only_bits(table, last) && table->rows[last].cells == table->rows[1].cells) ||
               ws_fail_row(table, last, error,
                           "after the %zu rows of shifts, a line may only mark each of the %u "
                           "block columns with 1 (sent) or 0",
                           rows, table->rows[1].cells);
    }
    if (last > 0 && table->rows[0].count == HEADING_NUMBERS &&
        table->rows[1].cells > HEADING_NUMBERS)
        return ws_fail_row(table, 0, error,
                           "as 'columns rows Z', %d %d %d does not fit the %zu rows of %u shifts "
                           "that follow",
                           heading[0], heading[1], heading[2], last, table->rows[1].cells);
    *base = starts_with_lifting(table)
                ? (base_t){.shifts = ws_number_table_rest(table), .lifting = heading[0]}
                : (base_t){.shifts = *table, .lifting = stated_lifting(text)};
    if (base->shifts.row_count > base->shifts.rows[0].cells)
        return ws_fail_row(&base->shifts, 0, error,
                           "these %zu lines of %u cells are too many for the rows of a base "
                           "matrix; if each gives a row, a column and a shift, write the shifts as "
                           "a table with -1 for an empty block",
                           base->shifts.row_count, base->shifts.rows[0].cells);
    if (base->lifting <= 0)
        return ws_fail_row(table, 0, error,
                           "this looks like a quasi-cyclic base matrix, but the file gives %s "
                           "block size Z; put the line '%u %zu Z' above it, with the number for Z",
                           base->lifting ? "more than one" : "no", table->rows[0].cells,
                           table->row_count);
    return base->shifts.row_count == 1 || !has_only_bits(table, last) ||
           ws_fail_row(table, last, error,
                       "this line may hold shifts or mark the block columns that are sent; start "
                       "the file with the line 'columns rows Z'");
}

static bool check_row(const base_t *base, size_t row, uint64_t *blocks, int32_t *greatest,
                      ws_error_t *error) {
    enum { MOST_IN_A_CELL = 1000 };
    const ws_number_table_t *table = &base->shifts;
    const int32_t *shifts = ws_number_row(table, row);
    const bool *shares_cell = table->shares_cell + table->rows[row].first;
    if (table->rows[row].cells != table->rows[0].cells)
        return ws_fail_row(table, row, error, "this row has %u shifts, but line %u has %u",
                           table->rows[row].cells, table->rows[0].line, table->rows[0].cells);
    for (size_t i = 0, first = 0; i < table->rows[row].count; i++) {
        first = shares_cell[i] ? first : i;
        if (shifts[i] < -1)
            return ws_fail_row(table, row, error,
                               "%d is no shift; they count from 0, and -1 is an empty block",
                               shifts[i]);
        if (i - first == MOST_IN_A_CELL)
            return ws_fail_row(table, row, error, "a cell takes at most %d shifts", MOST_IN_A_CELL);
        for (size_t j = first; shifts[i] >= 0 && j < i; j++)
            if (shifts[j] >= 0 && (shifts[i] - shifts[j]) % base->lifting == 0)
                return ws_fail_row(table, row, error, "the shifts %d and %d of a cell cancel",
                                   shifts[j], shifts[i]);
        *blocks += shifts[i] >= 0;
        *greatest = WS_MAX(*greatest, shifts[i]);
    }
    return true;
}

static void expand_row(const base_t *base, size_t row, ws_ldpc_matrix_t *matrix) {
    const ws_number_table_t *table = &base->shifts;
    const size_t lifting = (size_t)base->lifting, count = table->rows[row].count;
    const int32_t *shifts = ws_number_row(table, row);
    uint32_t *row_ones = ws_alloc(count, sizeof *row_ones);
    size_t weight = 0;
    for (size_t i = 0, cells = 0; i < count; i++) {
        cells += !table->shares_cell[table->rows[row].first + i];
        if (shifts[i] >= 0)
            row_ones[weight++] = (uint32_t)((cells - 1) * lifting + (size_t)shifts[i] % lifting);
    }
    for (size_t turn = 0; turn < lifting; turn++) {
        ws_ldpc_matrix_add_row(matrix, row_ones, weight);
        for (size_t i = 0; i < weight; i++)
            if (++row_ones[i] % lifting == 0)
                row_ones[i] -= (uint32_t)lifting;
    }
    free(row_ones);
}

bool ws_read_base_matrix(const ws_number_table_t *table, const char *text,
                         ws_matrix_reading_t *reading, ws_error_t *error) {
    if (is_protograph(table, text))
        return ws_fail(error, "this looks like a protograph, which counts edges and gives no "
                              "shifts; lift it, and write each block's shifts, or -1 for none");
    base_t base;
    if (!find_base(table, text, &base, error))
        return false;
    const size_t rows = base.shifts.row_count, columns = base.shifts.rows[0].cells;
    const uint64_t lifting = (uint64_t)WS_MIN(base.lifting, INT32_MAX);
    uint64_t blocks = 0;
    int32_t greatest = 0;
    for (size_t row = 0; row < rows; row++)
        if (!check_row(&base, row, &blocks, &greatest, error))
            return false;
    if (!ws_matrix_reading_start(reading, rows * lifting, columns * lifting, blocks * lifting,
                                 error))
        return false;
    for (size_t row = 0; row < rows; row++)
        expand_row(&base, row, reading->matrix);
    if (base.has_sent_line) {
        reading->is_unsent = ws_alloc(columns * lifting, sizeof(bool));
        for (size_t column = 0; column < columns * lifting; column++)
            reading->is_unsent[column] = !ws_number_row(&base.shifts, rows)[column / lifting];
    }
    ws_text_append(reading->description, sizeof reading->description,
                   "a base matrix of %zu by %zu shifts to the right, with Z = %" PRIu64, rows,
                   columns, lifting);
    if (greatest >= base.lifting)
        ws_text_append(reading->description, sizeof reading->description,
                       " (shifts up to %d are taken modulo Z, as in 5G, and not scaled as in "
                       "802.16)",
                       greatest);
    return true;
}
