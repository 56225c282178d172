#include "cli/report/origin.h"

#include "cli/report/html.h"
#include "common/hash.h"

#include <string.h>

enum { LISTED_WORKERS = 200 };

// A row of a table for each of the statement's, which it finalizes. Returns their count.
static size_t put_rows(FILE *to, ws_database_t *database, sqlite3_stmt *read, int first_number) {
    size_t count = 0;
    for (; ws_database_step(database, read); count++) {
        fputs("<tr>", to);
        for (int i = 0; i < sqlite3_column_count(read); i++)
            ws_html_put(to, i >= first_number ? "<td class=n>" : "<td>", ws_database_text(read, i),
                        "");
        fputs("\n", to);
    }
    sqlite3_finalize(read);
    return count;
}

// One to compare between two reports, in place of a column of them.
static ws_hash_text_t sweep_digest(ws_database_t *database, sqlite3_int64 sweep_id) {
    ws_hash_t digest = {{0}};
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT digest FROM outcomes WHERE sweep_id = %lld ORDER BY position", sweep_id);
    while (ws_database_step(database, read))
        digest = ws_hash(&digest, ws_database_text(read, 0), strlen(ws_database_text(read, 0)));
    sqlite3_finalize(read);
    return ws_hash_hex(&digest);
}

static void put_versions(FILE *to, ws_database_t *database, sqlite3_int64 sweep_id, int format) {
    fputs("<h3>Versions and digests</h3>\n<table>\n", to);
    put_rows(
        to, database,
        ws_database_prepare(database,
                            "SELECT 'first started', started_utc || ' UTC' FROM sweeps WHERE id ="
                            " %lld UNION ALL SELECT 'last run by', coalesce('wavesweep ' || %s,"
                            " 'a version that is not recorded') FROM sweeps WHERE id = %lld",
                            sweep_id, format >= WS_FORMAT_WITH_WORK ? "version" : "NULL", sweep_id),
        2);
    put_rows(
        to, database,
        ws_database_prepare(database,
                            "SELECT DISTINCT 'model ' || o.model, iif(p.model LIKE '@%%', 'file '"
                            " || substr(p.model, 2), 'revision ' || p.revision) FROM outcomes AS o"
                            " JOIN points AS p ON p.id = point_id WHERE sweep_id = %lld",
                            sweep_id),
        2);
    if (format >= WS_FORMAT_WITH_FILES)
        put_rows(to, database,
                 ws_database_prepare(
                     database,
                     "SELECT 'input file', hash FROM files WHERE EXISTS (SELECT 1 FROM"
                     " outcomes JOIN points ON points.id = point_id WHERE sweep_id = %lld"
                     " AND instr(points.settings, '=@' || files.hash))",
                     sweep_id),
                 2);
    fprintf(to, "<tr><td>digest of all its points<td>%s\n</table>\n",
            sweep_digest(database, sweep_id).text);
}

static void put_workers(FILE *to, ws_database_t *database, sqlite3_int64 sweep_id, int format) {
    fputs("<h3>Workers</h3>\n", to);
    const sqlite3_int64 count =
        format < WS_FORMAT_WITH_WORK
            ? 0
            : ws_database_integer(database, "SELECT count(*) FROM work WHERE sweep_id = %lld",
                                  sweep_id);
    if (count == 0) {
        fputs("<p>No work is recorded under this sweep.</p>\n", to);
        return;
    }
    fputs("<table>\n<tr><th>worker<th class=n>threads<th class=n>blocks<th class=n>computing, s"
          "<th class=n>share of the work\n",
          to);
    put_rows(
        to, database,
        ws_database_prepare(
            database,
            "SELECT machine || iif(count(*) OVER (PARTITION BY machine) > 1, ' #' || row_number()"
            " OVER (PARTITION BY machine ORDER BY rowid), ''), threads, blocks, printf('%%.1f',"
            " compute_s), printf('%%.1f %%%%', 100 * work_s / sum(work_s) OVER ()) FROM work"
            " WHERE sweep_id = %lld ORDER BY work_s DESC LIMIT %d",
            sweep_id, LISTED_WORKERS),
        1);
    fputs("</table>\n", to);
    if (count > LISTED_WORKERS)
        fprintf(to, "<p>These are the first %d of %lld.</p>\n", LISTED_WORKERS, count);
}

void ws_report_origins(FILE *to, ws_database_t *database, const ws_sheet_t *sheet) {
    const int format = (int)ws_database_integer(database, "PRAGMA user_version");
    for (size_t i = 0; i < sheet->row_count; i++) {
        const sqlite3_int64 sweep_id = sheet->rows[i]->sweep_id;
        if (i > 0 && sweep_id == sheet->rows[i - 1]->sweep_id)
            continue;
        fprintf(to, "<h2>Sweep %lld</h2>\n<h3>Sweep file</h3>\n", sweep_id);
        sqlite3_stmt *read = ws_database_prepare(
            database, "SELECT trim(source, char(10)) FROM sweeps WHERE id = %lld", sweep_id);
        if (ws_database_step(database, read))
            ws_html_put(to, "<pre>", ws_database_text(read, 0), "</pre>\n");
        sqlite3_finalize(read);
        put_versions(to, database, sweep_id, format);
        put_workers(to, database, sweep_id, format);
    }
}
