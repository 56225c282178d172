// Matrices that are listed entry by entry: MatrixMarket files, and bare lists of their ones.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/files/forms.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    uint32_t row, column;
    uint32_t source; // the row of the table
} one_t;

typedef struct {
    ws_number_table_t entries;
    int64_t rows, columns;
    int32_t origin;       // the first row's number
    size_t entry_numbers; // 2, or 3 with a value
    bool is_symmetric;    // only one half is listed
    one_t *ones;
    size_t count;
} listing_t;

static bool add_entry(listing_t *listing, size_t source, int64_t row, int64_t column, int32_t value,
                      ws_error_t *error) {
    if (row < 0 || row >= listing->rows || column < 0 || column >= listing->columns)
        return ws_fail_row(&listing->entries, source, error,
                           "this entry is outside the %d rows and %d columns, which count from %d",
                           (int)listing->rows, (int)listing->columns, listing->origin);
    if (value != 0 && value != 1)
        return ws_fail_row(&listing->entries, source, error,
                           "this entry is %d, but a binary matrix has only 0 and 1", value);
    const one_t both[] = {{(uint32_t)row, (uint32_t)column, (uint32_t)source},
                          {(uint32_t)column, (uint32_t)row, (uint32_t)source}};
    for (int i = 0; value && i <= (listing->is_symmetric && row != column); i++) {
        listing->ones = ws_grow(listing->ones, listing->count, sizeof(one_t));
        listing->ones[listing->count++] = both[i];
    }
    return true;
}

static bool check_count(const ws_number_table_t *table, size_t row, size_t count,
                        ws_error_t *error) {
    return table->rows[row].count == count ||
           ws_fail_row(table, row, error, "expected %zu number%s, not %u", count,
                       count == 1 ? "" : "s", table->rows[row].count);
}

static bool add_coordinates(listing_t *listing, ws_error_t *error) {
    for (size_t i = 0; i < listing->entries.row_count; i++) {
        const int32_t *entry = ws_number_row(&listing->entries, i);
        if (!check_count(&listing->entries, i, listing->entry_numbers, error) ||
            !add_entry(listing, i, entry[0] - listing->origin, entry[1] - listing->origin,
                       listing->entry_numbers == 3 ? entry[2] : 1, error))
            return false;
    }
    return true;
}

// The values go down each column in turn; in a symmetric matrix, from the diagonal.
static bool add_array(listing_t *listing, ws_error_t *error) {
    int64_t row = 0, column = 0;
    for (size_t i = 0; i < listing->entries.row_count; i++) {
        if (!check_count(&listing->entries, i, 1, error) ||
            !add_entry(listing, i, row, column, *ws_number_row(&listing->entries, i), error))
            return false;
        if (++row == listing->rows) {
            column++;
            row = listing->is_symmetric ? column : 0;
        }
    }
    return true;
}

static int compare_ones(const void *a, const void *b) {
    const one_t *x = a, *y = b;
    if (x->row != y->row)
        return x->row > y->row ? 1 : -1;
    if (x->column != y->column)
        return x->column > y->column ? 1 : -1;
    return (x->source > y->source) - (x->source < y->source);
}

static bool build(const listing_t *listing, ws_matrix_reading_t *reading, ws_error_t *error) {
    if (!ws_matrix_reading_start(reading, (uint64_t)listing->rows, (uint64_t)listing->columns,
                                 listing->count, error) ||
        !listing->ones)
        return false;
    one_t *ones = listing->ones;
    qsort(ones, listing->count, sizeof *ones, compare_ones);
    for (size_t i = 1; i < listing->count; i++)
        if (ones[i].row == ones[i - 1].row && ones[i].column == ones[i - 1].column)
            return ws_fail_row(&listing->entries, ones[i].source, error,
                               "this entry is also on line %u",
                               listing->entries.rows[ones[i - 1].source].line);
    uint32_t *row_ones = ws_alloc((size_t)listing->columns, sizeof *row_ones);
    for (size_t row = 0, i = 0; row < (size_t)listing->rows; row++) {
        size_t weight = 0;
        for (; i < listing->count && ones[i].row == row; i++)
            row_ones[weight++] = ones[i].column;
        ws_ldpc_matrix_add_row(reading->matrix, row_ones, weight);
    }
    free(row_ones);
    return true;
}

static bool is_word(const char *word, const char *wanted) {
    return strcasecmp(word, wanted) == 0;
}

static bool read_banner(const char *banner, listing_t *listing, bool *is_array, ws_error_t *error) {
    char line[128], object[16] = "", format[16] = "", field[16] = "", symmetry[16] = "";
    snprintf(line, sizeof line, "%.*s", (int)WS_MIN(strcspn(banner, "\n"), sizeof line), banner);
    for (char *mark = line; (mark = strpbrk(mark, ",;\""));)
        *mark = ' ';
    const int words = sscanf(line, "%*s %15s %15s %15s %15s", object, format, field, symmetry);
    *is_array = is_word(format, "array");
    listing->is_symmetric = is_word(symmetry, "symmetric");
    listing->entry_numbers = is_word(field, "pattern") ? 2 : 3;
    return (words == 4 && is_word(object, "matrix") &&
            (*is_array || is_word(format, "coordinate")) && !is_word(field, "complex") &&
            (listing->is_symmetric || is_word(symmetry, "general"))) ||
           ws_fail(error,
                   "a MatrixMarket file must hold a matrix, coordinate or array, of pattern, "
                   "integer or real entries, that is general or symmetric");
}

bool ws_read_matrix_market(const ws_number_table_t *table, const char *banner,
                           ws_matrix_reading_t *reading, ws_error_t *error) {
    listing_t listing = {.entries = ws_number_table_rest(table), .origin = 1};
    bool is_array = false;
    if (!read_banner(banner, &listing, &is_array, error) ||
        !check_count(table, 0, is_array ? 2 : 3, error))
        return false;
    const int32_t *sizes = ws_number_row(table, 0);
    listing.rows = sizes[0];
    listing.columns = sizes[1];
    if (sizes[0] < 1 || sizes[1] < 1 || (listing.is_symmetric && sizes[0] != sizes[1]))
        return ws_fail_row(table, 0, error, "a%s matrix cannot have %d rows and %d columns",
                           listing.is_symmetric ? " symmetric" : "", sizes[0], sizes[1]);
    const int64_t in_array = listing.is_symmetric ? listing.rows * (listing.rows + 1) / 2
                                                  : listing.rows * listing.columns;
    const long long expected = is_array ? in_array : sizes[2];
    if (expected != (long long)listing.entries.row_count)
        return ws_fail_row(table, 0, error, "this line gives %lld entries, but %zu follow",
                           expected, listing.entries.row_count);
    const bool ok = (is_array ? add_array(&listing, error) : add_coordinates(&listing, error)) &&
                    build(&listing, reading, error);
    free(listing.ones);
    ws_text_append(reading->description, sizeof reading->description, "a MatrixMarket file");
    return ok;
}

// Returns a listing with the least sizes that hold all entries, or an empty one if some line is not
// an entry.
static listing_t measure_entries(ws_number_table_t entries) {
    listing_t listing = {.entries = entries, .origin = 1};
    listing.entry_numbers = listing.entries.rows[0].count;
    for (size_t i = 0; i < listing.entries.row_count; i++) {
        const int32_t *entry = ws_number_row(&listing.entries, i);
        const size_t count = listing.entries.rows[i].count;
        if (count != listing.entry_numbers || count < 2 || count > 3 || entry[0] < 0 ||
            entry[1] < 0 || (count == 3 && entry[2] != 0 && entry[2] != 1))
            return (listing_t){0};
        listing.rows = WS_MAX(listing.rows, entry[0]);
        listing.columns = WS_MAX(listing.columns, entry[1]);
        listing.origin &= entry[0] > 0 && entry[1] > 0;
    }
    listing.rows += 1 - listing.origin;
    listing.columns += 1 - listing.origin;
    return listing;
}

// Returns whether the entries run from the top left to the bottom right. If they run backwards, a
// first line that looks like the sizes may instead be a one in the matrix's last corner.
static bool runs_forwards(const ws_number_table_t *entries) {
    const int32_t *first = ws_number_row(entries, 0),
                  *last = ws_number_row(entries, entries->row_count - 1);
    return first[0] + first[1] < last[0] + last[1];
}

// A first line may give the rows, the columns and the count of entries, as in MatrixMarket, or just
// the two sizes in either order.
static listing_t bare_listing(const ws_number_table_t *table) {
    const int32_t *sizes = ws_number_row(table, 0);
    listing_t below =
        table->row_count > 1 ? measure_entries(ws_number_table_rest(table)) : (listing_t){0};
    if (below.rows > 0 && table->rows[0].count == 3 && sizes[2] > 1 &&
        (size_t)sizes[2] == below.entries.row_count) {
        below.rows = sizes[0];
        below.columns = sizes[1];
        return below;
    }
    for (size_t side = 0; below.rows > 0 && table->rows[0].count == 2 && side < 2; side++)
        if (sizes[side] == below.rows && sizes[1 - side] == below.columns &&
            runs_forwards(&below.entries))
            return below;
    return measure_entries(*table);
}

// The table could also be lists of rows, but so many checks of two bits each would leave a
// repetition code at best.
bool ws_is_coordinate_list(const ws_number_table_t *table) {
    const listing_t listing = bare_listing(table);
    return listing.rows > 0 && listing.columns > 0 &&
           (int64_t)listing.entries.row_count > WS_MAX(listing.rows, listing.columns);
}

bool ws_read_coordinate_list(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                             ws_error_t *error) {
    listing_t listing = bare_listing(table);
    const bool ok = add_coordinates(&listing, error) && build(&listing, reading, error);
    free(listing.ones);
    ws_text_append(reading->description, sizeof reading->description,
                   "the row and the column of each one, counted from %d%s", listing.origin,
                   listing.entries.row_count < table->row_count ? ", below a line of sizes" : "");
    return ok;
}
