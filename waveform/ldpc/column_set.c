#include "waveform/ldpc/column_set.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool mark_range(char *range, bool *is_member, size_t columns) {
    int64_t parts[3] = {0};
    size_t count = 0;
    const char *separator = strchr(range, ':') ? ":" : "-";
    for (; range; count++)
        if (count == (*separator == ':' ? 3 : 2) ||
            !ws_parse_integer(ws_text_trim(strsep(&range, separator)), &parts[count]) ||
            parts[count] < 1 || parts[count] > (int64_t)columns)
            return false;
    const int64_t first = parts[0], step = count == 3 ? parts[1] : 1, last = parts[count - 1];
    for (int64_t column = first; column <= last; column += step)
        is_member[column - 1] = true;
    return first <= last;
}

bool ws_column_set_parse(const char *text, bool *is_member, size_t columns, ws_error_t *error) {
    if (strcasecmp(text, "none") == 0)
        return true;
    char *copy = ws_strdup(text);
    bool ok = true;
    for (char *rest = copy; ok && rest;)
        ok = mark_range(strsep(&rest, "/"), is_member, columns);
    free(copy);
    return ok || ws_fail(error,
                         "it takes columns from 1 to %zu and ranges first:last, joined by '/', "
                         "such as 1:4/7, or none",
                         columns);
}

// Returns the first member at or after `from`, or `columns` if there is none.
static size_t next_member(const bool *is_member, size_t columns, size_t from) {
    while (from < columns && !is_member[from])
        from++;
    return WS_MIN(from, columns);
}

char *ws_column_set_format(const bool *is_member, size_t columns) {
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    const char *separator = "";
    for (size_t first = next_member(is_member, columns, 0); first < columns; separator = "/") {
        const size_t step = next_member(is_member, columns, first + 1) - first;
        size_t last = first;
        while (last + step < columns && next_member(is_member, columns, last + 1) == last + step)
            last += step;
        if (step > 1 && last < first + 2 * step)
            last = first;
        fprintf(to, "%s%zu", separator, first + 1);
        if (last > first && step > 1)
            fprintf(to, ":%zu", step);
        if (last > first)
            fprintf(to, ":%zu", last + 1);
        first = next_member(is_member, columns, last + 1);
    }
    ws_text_stream_close(to);
    return text;
}
