#include "coordinator/store/catalog.h"

#include "common/memory.h"

#include <string.h>

sqlite3_int64 *ws_catalog_sweep_ids(ws_database_t *database, size_t *count) {
    sqlite3_int64 *ids = NULL;
    sqlite3_stmt *read = ws_database_prepare(database, "SELECT id FROM sweeps ORDER BY id");
    for (*count = 0; ws_database_step(database, read); ++*count) {
        ids = ws_grow(ids, *count, sizeof *ids);
        ids[*count] = sqlite3_column_int64(read, 0);
    }
    sqlite3_finalize(read);
    return ids;
}

size_t ws_catalog_point_count(ws_database_t *database, sqlite3_int64 sweep_id) {
    return (size_t)ws_database_integer(
        database, "SELECT count(*) FROM outcomes WHERE sweep_id = %lld", sweep_id);
}

sqlite3_int64 ws_catalog_point_id(ws_database_t *database, sqlite3_int64 sweep_id,
                                  sqlite3_int64 position) {
    return ws_database_integer(
        database, "SELECT point_id FROM outcomes WHERE sweep_id = %lld AND position = %lld",
        sweep_id, position);
}

sqlite3_int64 ws_catalog_position(ws_database_t *database, sqlite3_int64 sweep_id, size_t nth) {
    return ws_database_integer(
        database,
        "SELECT position FROM outcomes WHERE sweep_id = %lld ORDER BY 1 LIMIT 1 OFFSET %d",
        sweep_id, (int)nth);
}

ws_hash_t ws_catalog_digest(ws_database_t *database, sqlite3_int64 sweep_id) {
    ws_hash_t digest = {{0}};
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT digest FROM outcomes WHERE sweep_id = %lld ORDER BY position", sweep_id);
    while (ws_database_step(database, read))
        digest = ws_hash(&digest, ws_database_text(read, 0), strlen(ws_database_text(read, 0)));
    sqlite3_finalize(read);
    return digest;
}

void ws_catalog_summarise(ws_database_t *database, sqlite3_int64 sweep_id,
                          void (*take)(void *context, const ws_sweep_summary_t *), void *context) {
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT s.id, s.started_utc, trim(s.source, char(10)), %s, count(position),"
        " sum(" WS_SQL_HAS_ENDED "), group_concat(DISTINCT model),"
        " (SELECT group_concat(name, ', ') FROM (SELECT name FROM sweep_columns"
        "  WHERE sweep_id = s.id AND role = 'axis' AND name != 'series' ORDER BY position)),"
        " group_concat(DISTINCT nullif('[' || series || ']', '[]'))"
        " FROM sweeps AS s LEFT JOIN outcomes ON sweep_id = s.id WHERE %lld IN (0, s.id)"
        " GROUP BY s.id ORDER BY s.id",
        ws_database_format(database) >= WS_FORMAT_WITH_WORK ? "s.version" : "NULL", sweep_id);
    while (ws_database_step(database, read))
        take(context, &(ws_sweep_summary_t){.id = sqlite3_column_int64(read, 0),
                                            .started_utc = ws_database_text(read, 1),
                                            .source = ws_database_text(read, 2),
                                            .version = ws_database_text(read, 3),
                                            .points = (size_t)sqlite3_column_int64(read, 4),
                                            .ended_points = (size_t)sqlite3_column_int64(read, 5),
                                            .models = ws_database_text(read, 6),
                                            .axes = ws_database_text(read, 7),
                                            .series = ws_database_text(read, 8)});
    sqlite3_finalize(read);
}

void ws_catalog_list_ingredients(ws_database_t *database, sqlite3_int64 sweep_id,
                                 void (*take)(void *context, const ws_ingredient_t *),
                                 void *context) {
    sqlite3_stmt *read =
        ws_database_prepare(database,
                            "SELECT DISTINCT o.model, p.model, p.revision FROM outcomes AS o"
                            " JOIN points AS p ON p.id = point_id WHERE sweep_id = %lld",
                            sweep_id);
    while (ws_database_step(database, read)) {
        const char *address = ws_database_text(read, 1);
        take(context,
             &(ws_ingredient_t){ws_database_text(read, 0), *address == '@' ? address + 1 : NULL,
                                sqlite3_column_int64(read, 2)});
    }
    sqlite3_finalize(read);
    if (ws_database_format(database) < WS_FORMAT_WITH_FILES)
        return;
    read = ws_database_prepare(database,
                               "SELECT hash FROM files WHERE EXISTS (SELECT 1 FROM outcomes"
                               " JOIN points ON points.id = point_id WHERE sweep_id = %lld"
                               " AND instr(points.settings, '=@' || files.hash))",
                               sweep_id);
    while (ws_database_step(database, read))
        take(context, &(ws_ingredient_t){.file_hash = ws_database_text(read, 0)});
    sqlite3_finalize(read);
}

size_t ws_catalog_worker_count(ws_database_t *database, sqlite3_int64 sweep_id) {
    if (ws_database_format(database) < WS_FORMAT_WITH_WORK)
        return 0;
    return (size_t)ws_database_integer(database, "SELECT count(*) FROM work WHERE sweep_id = %lld",
                                       sweep_id);
}

void ws_catalog_list_work(ws_database_t *database, sqlite3_int64 sweep_id, size_t most,
                          void (*take)(void *context, const ws_work_done_t *), void *context) {
    if (ws_database_format(database) < WS_FORMAT_WITH_WORK)
        return;
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT machine || iif(count(*) OVER (PARTITION BY machine) > 1,"
        "  ' #' || row_number() OVER (PARTITION BY machine ORDER BY rowid), ''),"
        " threads, blocks, compute_s, work_s / sum(work_s) OVER ()"
        " FROM work WHERE sweep_id = %lld ORDER BY work_s DESC LIMIT %d",
        sweep_id, (int)most);
    while (ws_database_step(database, read))
        take(context,
             &(ws_work_done_t){ws_database_text(read, 0), sqlite3_column_int64(read, 1),
                               sqlite3_column_int64(read, 2), sqlite3_column_double(read, 3),
                               sqlite3_column_double(read, 4)});
    sqlite3_finalize(read);
}

void ws_catalog_each_recent_machine(ws_database_t *database, int days,
                                    void (*take)(void *context, const char *machine),
                                    void *context) {
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT DISTINCT machine FROM work WHERE sweep_id IN ("
        "SELECT id FROM sweeps WHERE julianday(started_utc) > julianday('now') - %d"
        " UNION SELECT sweep_id FROM submissions WHERE state = 'running')",
        days);
    while (ws_database_step(database, read))
        take(context, ws_database_text(read, 0));
    sqlite3_finalize(read);
}
