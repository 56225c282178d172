#include "tests/support/reference.h"

#include "tests/support/check.h"

#include <ctype.h>

static const char *heading = "";

static bool starts_with_number(const char *text) {
    return isdigit((unsigned char)*text) || *text == '-';
}

// A heading is in lower case, and has words in its first three fields.
static bool is_data(const char *line) {
    const char *comma = strchr(line, ',');
    const char *second_comma = comma ? strchr(comma + 1, ',') : NULL;
    return *line != '#' && ((second_comma && isdigit((unsigned char)second_comma[1])) ||
                            starts_with_number(line) || isupper((unsigned char)*line) ||
                            (comma && (comma[1] == ',' || starts_with_number(comma + 1))));
}

const reference_row_t *read_reference(const char *name, size_t *count) {
    static reference_row_t rows[1024];
    static char text[1 << 20];
    char path[1024];
    snprintf(path, sizeof path, WS_SOURCE_DIR "/../shared/%s", name);
    *count = 0;
    FILE *file = fopen(path, "r");
    if (!file) {
        print_message("%s is not there\n", path);
        skip();
        return rows;
    }
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    for (char *rest = text; rest;) {
        char *line = strsep(&rest, "\n");
        if (*count == 0 && !is_data(line))
            heading = line;
        if (!is_data(line))
            continue;
        assert_true(*count < WS_COUNT_OF(rows));
        reference_row_t *row = &rows[(*count)++];
        for (size_t i = 0; i < MAX_REFERENCE_FIELDS; i++) {
            row->texts[i] = line ? strsep(&line, ",") : "";
            row->numbers[i] = strtod(row->texts[i], NULL);
        }
    }
    assert_true(*count >= 2);
    return rows;
}

int reference_field(const char *name) {
    const char *at = heading;
    for (int field = 0; *at; field++) {
        const size_t length = strcspn(at, ",");
        if (length == strlen(name) && strncmp(at, name, length) == 0)
            return field;
        at += length + (at[length] == ',');
    }
    return -1;
}

double loss_db(const reference_curve_t *curve, size_t row, double rate) {
    const double *before = curve->rows[row > 0 ? row - 1 : 0].numbers;
    const double *after = curve->rows[WS_MIN(row + 1, curve->count - 1)].numbers;
    return log(rate / curve->rows[row].numbers[curve->rate_field]) /
           log(before[curve->rate_field] / after[curve->rate_field]) *
           (after[curve->snr_db_field] - before[curve->snr_db_field]);
}
