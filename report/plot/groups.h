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

// Rows that differ only in the column `x` are one group. Fails beyond `most_groups`. Clear it
// either way.
bool ws_groups_find(ws_groups_t *groups, const ws_sheet_t *sheet, size_t x, size_t most_groups,
                    ws_error_t *error);
void ws_groups_clear(ws_groups_t *groups);

// Whether the column has one value at both ends and in the middle.
bool ws_group_is_constant(const ws_group_t *group, size_t column);

// What all rows have in common: the model, and what users have set to one value.
ws_caption_t ws_common_caption(const ws_sheet_t *sheet, size_t x);
