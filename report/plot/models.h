// The models behind a sheet's rows, which offer default plots and theory curves. A plot never
// depends on finding one: without it, the columns' names alone decide what is drawn.
#pragma once

#include "report/plot/sheet.h"
#include "waveform/runtime/point.h"

// Sets the sheet's `models` and each row's `model`, once the sheet has its rows. A plug-in is
// loaded from the database only if this process accepts users' code; see ws_code_set_policy.
void ws_sheet_find_models(ws_sheet_t *sheet, ws_database_t *database);

// Releases what ws_sheet_find_models has loaded.
void ws_sheet_release_models(ws_sheet_t *sheet);

// Returns whether the frames of any row are packets.
bool ws_sheet_has_packets(const ws_sheet_t *sheet);

// Returns whether the frames of all rows are transport blocks of a built-in model.
bool ws_sheet_has_transport_blocks(const ws_sheet_t *sheet);

// Returns whether the model of any row has WS_COUNTS_TRANSPORT_BLOCKS.
bool ws_sheet_has_transport_block_model(const ws_sheet_t *sheet);

// Returns whether a built-in model may send a frame more than once in any row.
bool ws_sheet_has_harq(const ws_sheet_t *sheet);

// Returns the axis label that a model's default plots give to a column, or NULL.
const char *ws_sheet_label(const ws_sheet_t *sheet, const char *column);

// Returns the point behind a row whose model is known, or NULL if it cannot be made again. Release
// it with ws_point_destroy.
ws_point_t *ws_row_point(const ws_row_t *row, ws_database_t *database);

// Does as ws_row_point does, but also reads the files that the point needs, which can be slow.
ws_point_t *ws_row_point_with_files(const ws_row_t *row, ws_database_t *database);
