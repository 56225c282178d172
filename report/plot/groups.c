#include "report/plot/groups.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_HASH_DIGITS = 8 };

static bool is_named(const ws_sheet_t *sheet, size_t column, const char *name) {
    return column != WS_NO_COLUMN && strcmp(sheet->names[column], name) == 0;
}

// Of two SNRs one follows from the other, so both go along the curve.
static bool runs_along(const ws_sheet_t *sheet, size_t column, size_t x) {
    return column == x ||
           (x != WS_NO_COLUMN && ws_is_snr(sheet->names[x]) && ws_is_snr(sheet->names[column]));
}

static bool is_same_curve(const ws_sheet_t *sheet, const ws_row_t *a, const ws_row_t *b, size_t x) {
    for (size_t i = 0; i < sheet->column_count; i++)
        if (sheet->roles[i] == WS_ROLE_AXIS && !runs_along(sheet, i, x) && !ws_rows_agree(a, b, i))
            return false;
    return true;
}

ws_caption_t ws_value_caption(const ws_row_t *row, size_t column) {
    const size_t size = strlen(ws_row_text(row, column)) + sizeof(ws_number_text_t);
    char *text = ws_alloc(size, 1);
    ws_row_append_value(row, column, text, size);
    return (ws_caption_t){text, text};
}

// Appends "key=value", or for a series only its name.
static void append_setting(const ws_sheet_t *sheet, const ws_row_t *row, size_t column,
                           ws_caption_t *caption) {
    ws_caption_t value = ws_value_caption(row, column);
    if (is_named(sheet, column, "model_hash") && strlen(value.text) > SHOWN_HASH_DIGITS)
        value.storage[SHOWN_HASH_DIGITS] = '\0';
    const bool is_series = is_named(sheet, column, "series");
    if (*value.text)
        ws_caption_append(caption, "%s%s%s%s", *caption->text ? ", " : "",
                          is_series ? "" : sheet->names[column], is_series ? "" : "=", value.text);
    ws_caption_clear(&value);
}

bool ws_group_is_constant(const ws_group_t *group, size_t column) {
    return ws_rows_agree(group->rows[0], group->rows[group->count - 1], column) &&
           ws_rows_agree(group->rows[0], group->rows[group->count / 2], column);
}

// The order in which a label names what differs.
typedef enum { NAME, CHOSEN, DERIVED, SWEEP_ID, NO_SETTING } rank_t;

static rank_t rank_of(const ws_sheet_t *sheet, size_t column) {
    if (is_named(sheet, column, "sweep_id"))
        return SWEEP_ID;
    if (is_named(sheet, column, "series") || is_named(sheet, column, "model"))
        return NAME;
    if (sheet->roles[column] == WS_ROLE_AXIS ||
        (sheet->is_set[column] && !is_named(sheet, column, "block_frames")))
        return CHOSEN;
    return sheet->roles[column] == WS_ROLE_PARAMETER ? DERIVED : NO_SETTING;
}

// Curves of different series or models are told apart by those names alone. Between other curves,
// the label has every setting that the user has made differ, so that a reader does not put a gap
// down to the wrong one. Derived values are added only if two labels would still be the same.
static void label(const ws_groups_t *groups, ws_group_t *group, const ws_sheet_t *sheet,
                  const rank_t *ranks) {
    bool is_told_apart[WS_MAX_TABLED_CURVES] = {false},
         has_other_name[WS_MAX_TABLED_CURVES] = {false};
    group->label = ws_caption_of("");
    for (rank_t rank = NAME; rank < NO_SETTING; rank++)
        for (size_t column = 0; column < sheet->column_count; column++) {
            if (ranks[column] != rank || !ws_group_is_constant(group, column))
                continue;
            bool helps = false;
            for (size_t i = 0; i < groups->count; i++) {
                const bool differs =
                    ws_group_is_constant(&groups->items[i], column) &&
                    !ws_rows_agree(group->rows[0], groups->items[i].rows[0], column);
                helps |= differs && !(rank == CHOSEN ? has_other_name : is_told_apart)[i];
                is_told_apart[i] |= differs;
                has_other_name[i] |= differs && rank == NAME;
            }
            if (helps)
                append_setting(sheet, group->rows[0], column, &group->label);
        }
    if (groups->count > 1 && !*group->label.text)
        ws_caption_append(&group->label, "sweep_id=%lld", group->rows[0]->sweep_id);
}

// Returns the index of the row's group, or the count of groups if it has none yet. The search
// starts with the last group, which is usually the right one.
static size_t group_of(const ws_groups_t *groups, const ws_sheet_t *sheet, const ws_row_t *row,
                       size_t x) {
    for (size_t i = groups->count; i-- > 0;)
        if (is_same_curve(sheet, groups->items[i].rows[0], row, x))
            return i;
    return groups->count;
}

bool ws_groups_find(ws_groups_t *groups, const ws_sheet_t *sheet, size_t x, size_t most_groups,
                    ws_error_t *error) {
    *groups = (ws_groups_t){ws_alloc(most_groups, sizeof(ws_group_t)), 0};
    for (size_t i = 0; i < sheet->row_count; i++) {
        const size_t index = group_of(groups, sheet, sheet->rows[i], x);
        if (index == most_groups)
            return ws_fail(error, "there are more than %zu curves; choose some with --where",
                           most_groups);
        ws_group_t *group = &groups->items[index];
        groups->count += group->count == 0;
        group->rows = ws_grow(group->rows, group->count, sizeof(const ws_row_t *));
        group->rows[group->count++] = sheet->rows[i];
    }
    // Each label compares all groups, so it looks only at the columns that can tell them apart.
    rank_t *ranks = ws_alloc(sheet->column_count, sizeof *ranks);
    for (size_t i = 0; i < sheet->column_count; i++)
        ranks[i] =
            !runs_along(sheet, i, x) && ws_sheet_varies(sheet, i) ? rank_of(sheet, i) : NO_SETTING;
    for (size_t i = 0; i < groups->count; i++)
        label(groups, &groups->items[i], sheet, ranks);
    free(ranks);
    return true;
}

void ws_groups_clear(ws_groups_t *groups) {
    for (size_t i = 0; i < groups->count; i++) {
        free(groups->items[i].rows);
        ws_caption_clear(&groups->items[i].label);
    }
    free(groups->items);
    *groups = (ws_groups_t){0};
}

ws_caption_t ws_common_caption(const ws_sheet_t *sheet, size_t x) {
    ws_caption_t caption = ws_caption_of("");
    const size_t reason = ws_sheet_find(sheet, "stop_reason", "");
    for (size_t i = 0; i < sheet->column_count; i++)
        if (rank_of(sheet, i) <= CHOSEN && !runs_along(sheet, i, x) && !ws_sheet_varies(sheet, i))
            append_setting(sheet, sheet->rows[0], i, &caption);
    for (size_t i = 0; i < sheet->row_count; i++)
        if (strcmp(ws_row_text(sheet->rows[i], reason), "incomplete") == 0) {
            ws_caption_append(&caption, " (incomplete)");
            break;
        }
    return caption;
}
