#include "cli/selection.h"
#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>

static bool list(void *context, FILE *to, ws_database_t *database, const ws_selection_t *selection,
                 ws_error_t *error) {
    (void)context, (void)selection;
    const sqlite3_int64 latest = ws_results_latest_sweep(database);
    if (latest == 0)
        return ws_fail(error, "the database holds no results");
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT s.id, s.started_utc, printf('%%d/%%d', total(stop_reason NOT IN ('incomplete',"
        " 'suspect')), count(position)), group_concat(DISTINCT model), (SELECT group_concat(name,"
        " ', ') FROM (SELECT name FROM sweep_columns WHERE sweep_id = s.id AND role = 'axis' AND"
        " name != 'series' ORDER BY position)), group_concat(DISTINCT nullif('[' || series || ']',"
        " '[]')) FROM sweeps AS s LEFT JOIN outcomes ON sweep_id = s.id GROUP BY s.id"
        " ORDER BY s.id");
    fprintf(to, "   id  started_utc                points  model       axes and series\n");
    while (ws_database_step(database, read)) {
        const sqlite3_int64 id = sqlite3_column_int64(read, 0);
        char line[512];
        snprintf(line, sizeof line, "%5lld%c %-19s  %12s  %-10s  %.200s %.200s", id,
                 id == latest ? '*' : ' ', ws_database_text(read, 1), ws_database_text(read, 2),
                 ws_database_text(read, 3), ws_database_text(read, 4), ws_database_text(read, 5));
        ws_text_blank_controls(line);
        ws_text_trim(line);
        fprintf(to, "%s\n", line);
    }
    sqlite3_finalize(read);
    return true;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    return ws_print_selection(arguments->operands[0], "", "", list, NULL, error);
}

const ws_command_t ws_sweeps_command = {
    .name = "sweeps",
    .usage = "DB",
    .summary = "list the sweeps in a database",
    .details =
        "Lists each sweep's id, for --sweep, and how many of its points have ended. The one\n"
        "that was run last has a star.",
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
