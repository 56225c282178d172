#include "report/plot/models.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "coordinator/store/catalog.h"
#include "coordinator/store/stored_point.h"
#include "sweep/figures/intervals.h"
#include "waveform/registry.h"

#include <stdlib.h>
#include <strings.h>

static sqlite3_int64 point_id_of(const ws_row_t *row, ws_database_t *database) {
    return ws_catalog_point_id(database, row->sweep_id, row->position);
}

// Returns a column of the row's point in the table `points`. Release it with free().
static char *stored_text(const ws_row_t *row, ws_database_t *database, const char *column) {
    sqlite3_stmt *read = ws_database_prepare(database, "SELECT %s FROM points WHERE id = %lld",
                                             column, point_id_of(row, database));
    char *text = ws_strdup(ws_database_step(database, read) ? ws_database_text(read, 0) : "");
    sqlite3_finalize(read);
    return text;
}

static void add_model(ws_sheet_t *sheet, const ws_model_t *model) {
    sheet->models = ws_grow(sheet->models, sheet->model_count, sizeof(const ws_model_t *));
    sheet->models[sheet->model_count++] = model;
}

// Returns NULL for a Python model, which has neither plots nor theory to offer.
static const ws_model_t *load_plugin(ws_sheet_t *sheet, ws_database_t *database,
                                     const char *address) {
    for (size_t i = 0; i < sheet->model_count; i++)
        if (strcmp(ws_model_address(sheet->models[i]).text, address) == 0)
            return sheet->models[i];
    sqlite3_stmt *read =
        ws_database_prepare(database, "SELECT text FROM files WHERE hash = %Q", address + 1);
    const char *text = ws_database_step(database, read) ? ws_database_text(read, 0) : "";
    ws_attachment_t *code = ws_attachment_of_text(text, strlen(text));
    sqlite3_finalize(read);
    ws_error_t why = {0};
    const ws_model_t *model =
        ws_code_is_plugin(code) ? ws_model_find(ws_models, address, &why) : NULL;
    if (model) {
        ws_attachment_keep(model->code);
        add_model(sheet, model);
    } else if (*why.text) {
        fprintf(stderr, "warning: a plug-in's own plots and theory are left out: %s\n", why.text);
    }
    ws_attachment_release(code);
    return model;
}

// The export's column `model` will not do, since a user's model may have a built-in one's name.
static const ws_model_t *model_of(ws_sheet_t *sheet, ws_database_t *database, const ws_row_t *row) {
    char *address = stored_text(row, database, "model");
    ws_error_t unknown;
    const ws_model_t *model = *address != '@'         ? ws_model_find(ws_models, address, &unknown)
                              : ws_code_is_accepted() ? load_plugin(sheet, database, address)
                                                      : NULL;
    free(address);
    return model;
}

void ws_sheet_find_models(ws_sheet_t *sheet, ws_database_t *database) {
    const size_t name = ws_sheet_find(sheet, "model", "");
    const size_t hash = ws_sheet_find(sheet, "model_hash", "");
    for (size_t i = 0; i < sheet->row_count; i++) {
        ws_row_t *row = sheet->rows[i];
        const ws_row_t *before = i > 0 ? sheet->rows[i - 1] : NULL;
        row->model = before && ws_rows_agree(before, row, name) && ws_rows_agree(before, row, hash)
                         ? before->model
                         : model_of(sheet, database, row);
    }
    for (size_t i = 0; ws_models[i]; i++)
        add_model(sheet, ws_models[i]);
}

void ws_sheet_release_models(ws_sheet_t *sheet) {
    for (size_t i = 0; i < sheet->model_count; i++)
        ws_attachment_release(sheet->models[i]->code);
    free(sheet->models);
}

bool ws_sheet_has_packets(const ws_sheet_t *sheet) {
    for (size_t i = 0; i < sheet->row_count; i++)
        if (sheet->rows[i]->model && sheet->rows[i]->model->counts_packets)
            return true;
    return false;
}

// A user's model may have keys of the same names, with other meanings.
static bool is_built_in(const ws_row_t *row) {
    return row->model && !row->model->code;
}

static bool counts_transport_blocks(const ws_row_t *row) {
    return row->model && row->model->features & WS_COUNTS_TRANSPORT_BLOCKS;
}

bool ws_sheet_has_transport_block_model(const ws_sheet_t *sheet) {
    for (size_t i = 0; i < sheet->row_count; i++)
        if (counts_transport_blocks(sheet->rows[i]))
            return true;
    return false;
}

bool ws_sheet_has_transport_blocks(const ws_sheet_t *sheet) {
    const size_t column = ws_sheet_find(sheet, "transport_block", "");
    for (size_t i = 0; i < sheet->row_count; i++)
        if (!counts_transport_blocks(sheet->rows[i]) &&
            (!is_built_in(sheet->rows[i]) ||
             strcmp(ws_row_text(sheet->rows[i], column), "on") != 0))
            return false;
    return true;
}

bool ws_sheet_has_harq(const ws_sheet_t *sheet) {
    const size_t column = ws_sheet_find(sheet, "transmissions", "");
    for (size_t i = 0; i < sheet->row_count; i++)
        if (is_built_in(sheet->rows[i]) && ws_row_number(sheet->rows[i], column) > 1)
            return true;
    return false;
}

// Many models have error rates and a throughput, so a built-in model's labels for those hold only
// for its own rows.
static bool may_label(const ws_sheet_t *sheet, const ws_model_t *model, const char *column) {
    if (model->code || !(ws_is_error_rate(column) || strcmp(column, "throughput_mbps") == 0))
        return true;
    for (size_t i = 0; i < sheet->row_count; i++)
        if (sheet->rows[i]->model == model)
            return true;
    return false;
}

const char *ws_sheet_label(const ws_sheet_t *sheet, const char *column) {
    for (size_t i = 0; i < sheet->model_count; i++)
        for (size_t j = 0; j < sheet->models[i]->plot_count; j++) {
            const ws_plot_t *plot = &sheet->models[i]->plots[j];
            if (plot->label && strcasecmp(plot->column, column) == 0 &&
                may_label(sheet, sheet->models[i], plot->column))
                return plot->label;
        }
    return NULL;
}

// ws_stored_point would refuse an older revision of a built-in model, for which theory still holds.
// It would also read the point's files, which takes seconds for a large parity-check matrix.
ws_point_t *ws_row_point(const ws_row_t *row, ws_database_t *database) {
    ws_error_t ignored;
    if (row->model->code)
        return ws_stored_point(database, point_id_of(row, database), ws_models, &ignored);
    char *settings = stored_text(row, database, "settings");
    ws_point_t *point = ws_point_parse(row->model, 1, settings, &ignored);
    free(settings);
    return point;
}

ws_point_t *ws_row_point_with_files(const ws_row_t *row, ws_database_t *database) {
    ws_error_t ignored;
    ws_point_t *point = ws_row_point(row, database);
    return point ? point
                 : ws_stored_point(database, point_id_of(row, database), ws_models, &ignored);
}
