// Which rows of a sheet make a curve, and what tells that curve from the others.
#pragma once

#include "report/plot/chart.h"

typedef struct {
    const ws_row_t **rows;
    size_t count;
    ws_caption_t label;
} ws_group_t;

typedef struct {
    ws_group_t *items;
    size_t count;
} ws_groups_t;

// Puts rows that differ only in column `x` into one group, and labels the groups. Fails if there
// are more than `most_groups`. Clear them also after a failure.
bool ws_groups_find(ws_groups_t *groups, const ws_sheet_t *sheet, size_t x, size_t most_groups,
                    ws_error_t *error);

// Frees what the groups hold.
void ws_groups_clear(ws_groups_t *groups);

// Returns whether the group's first, middle and last rows agree in the column.
bool ws_group_is_constant(const ws_group_t *group, size_t column);

// Returns the row's value in a column, as people read it.
ws_caption_t ws_value_caption(const ws_row_t *row, size_t column);

// Returns a title of what all rows share: the model, and the keys that a user has set to one value.
ws_caption_t ws_common_caption(const ws_sheet_t *sheet, size_t x);
