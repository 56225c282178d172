#include "coordinator/store/contributions.h"

// This redundant condition lets SQLite use an index, and skip the rows of all other points.
#define IS_CUT "point_id IN (SELECT point_id FROM cuts)"

// `cuts` is a query for the columns point_id and first_block.
static void discard(ws_database_t *database, char *cuts) {
    ws_database_execute(
        database,
        "CREATE TEMP TABLE cuts (point_id INTEGER PRIMARY KEY, first_block);"
        "INSERT INTO cuts %s;"
        "DELETE FROM blocks WHERE " IS_CUT " AND blocks >"
        "  (SELECT first_block FROM cuts WHERE cuts.point_id = blocks.point_id);"
        "DELETE FROM checkpoints WHERE " IS_CUT " AND replica >="
        "  (SELECT first_block FROM cuts WHERE cuts.point_id = checkpoints.point_id);"
        "DELETE FROM contributions WHERE " IS_CUT " AND first_block >="
        "  (SELECT first_block FROM cuts WHERE cuts.point_id = contributions.point_id);"
        "UPDATE outcomes SET stop_reason = '" WS_SUSPECT "' WHERE " IS_CUT " AND blocks >"
        "  (SELECT first_block FROM cuts WHERE cuts.point_id = outcomes.point_id);"
        "UPDATE submissions SET state = 'running' WHERE state IN ('done', 'failed') AND sweep_id IN"
        "  (SELECT sweep_id FROM outcomes WHERE " IS_CUT " AND stop_reason = '" WS_SUSPECT "');"
        "DROP TABLE cuts",
        cuts);
    sqlite3_free(cuts);
}

void ws_contributions_discard(ws_database_t *database, const char *machine) {
    discard(database,
            sqlite3_mprintf("SELECT point_id, first_block FROM contributions WHERE machine = %Q",
                            machine));
}

void ws_contributions_discard_code(ws_database_t *database, const char *machine,
                                   const ws_hash_t *code) {
    discard(database, sqlite3_mprintf("SELECT point_id, first_block FROM contributions JOIN points"
                                      " ON id = point_id WHERE machine = %Q"
                                      " AND instr(model || settings, '@' || %Q)",
                                      machine, ws_hash_hex(code).text));
}

void ws_contributions_discard_from(ws_database_t *database, sqlite3_int64 point_id,
                                   uint64_t block) {
    discard(database, sqlite3_mprintf("VALUES (%lld, %lld)", point_id, (sqlite3_int64)block));
}

sqlite3_int64 ws_contributions_suspect_rows(ws_database_t *database) {
    // The column `stop_reason` exists only once a sweep has been entered.
    if (!ws_database_integer(database, "SELECT 1 FROM outcomes LIMIT 1"))
        return 0;
    return ws_database_integer(
        database, "SELECT count(*) FROM outcomes WHERE stop_reason = '" WS_SUSPECT "'");
}
