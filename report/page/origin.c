#include "report/page/origin.h"

#include "coordinator/store/catalog.h"
#include "report/page/html.h"

#include <inttypes.h>

enum { LISTED_WORKERS = 200 };

// It opens the table of versions, and its caller closes that.
static void put_summary(void *to, const ws_sweep_summary_t *sweep) {
    fprintf(to, "<h2>Sweep %lld</h2>\n<h3>Sweep file</h3>\n", sweep->id);
    ws_html_put(to, "<pre>", sweep->source, "</pre>\n<h3>Versions and digests</h3>\n<table>\n");
    ws_html_put(to, "<tr><td>first started<td>", sweep->started_utc,
                " UTC\n<tr><td>last run by<td>");
    ws_html_put(to, *sweep->version ? "wavesweep " : "a version that is not recorded",
                sweep->version, "\n");
}

static void put_ingredient(void *to, const ws_ingredient_t *ingredient) {
    if (ingredient->model)
        ws_html_put(to, "<tr><td>model ", ingredient->model, "<td>");
    else
        fputs("<tr><td>input file<td>", to);
    if (ingredient->file_hash)
        ws_html_put(to, ingredient->model ? "file " : "", ingredient->file_hash, "\n");
    else
        fprintf(to, "revision %" PRId64 "\n", ingredient->revision);
}

static void put_work(void *to, const ws_work_done_t *work) {
    ws_html_put(to, "<tr><td>", work->name, "");
    fprintf(to,
            "<td class=n>%" PRId64 "<td class=n>%" PRId64 "<td class=n>%.1f<td class=n>%.1f %%\n",
            work->threads, work->blocks, work->compute_s, 100 * work->share);
}

static void put_workers(FILE *to, ws_database_t *database, sqlite3_int64 sweep_id) {
    fputs("<h3>Workers</h3>\n", to);
    const size_t count = ws_catalog_worker_count(database, sweep_id);
    if (count == 0) {
        fputs("<p>No work is recorded under this sweep.</p>\n", to);
        return;
    }
    fputs("<table>\n<tr><th>worker<th class=n>threads<th class=n>blocks<th class=n>computing, s"
          "<th class=n>share of the work\n",
          to);
    ws_catalog_list_work(database, sweep_id, LISTED_WORKERS, put_work, to);
    fputs("</table>\n", to);
    if (count > LISTED_WORKERS)
        fprintf(to, "<p>These are the first %d of %zu.</p>\n", LISTED_WORKERS, count);
}

void ws_report_origins(FILE *to, ws_database_t *database, const ws_sheet_t *sheet) {
    for (size_t i = 0; i < sheet->row_count; i++) {
        const sqlite3_int64 sweep_id = sheet->rows[i]->sweep_id;
        if (i > 0 && sweep_id == sheet->rows[i - 1]->sweep_id)
            continue;
        ws_catalog_summarise(database, sweep_id, put_summary, to);
        ws_catalog_list_ingredients(database, sweep_id, put_ingredient, to);
        // One digest over all points is quicker to compare between two reports than one for each.
        const ws_hash_t digest = ws_catalog_digest(database, sweep_id);
        fprintf(to, "<tr><td>digest of all its points<td>%s\n</table>\n",
                ws_hash_hex(&digest).text);
        put_workers(to, database, sweep_id);
    }
}
