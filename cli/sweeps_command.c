#include "cli/shared/selection.h"
#include "common/text.h"
#include "coordinator/store/catalog.h"

typedef struct {
    FILE *to;
    sqlite3_int64 latest;
} listing_t;

static void print_sweep(void *context, const ws_sweep_summary_t *sweep) {
    const listing_t *listing = context;
    char points[48], line[512];
    snprintf(points, sizeof points, "%zu/%zu", sweep->ended_points, sweep->points);
    snprintf(line, sizeof line, "%5lld%c %-19s  %12s  %-10s  %.200s %.200s", sweep->id,
             sweep->id == listing->latest ? '*' : ' ', sweep->started_utc, points, sweep->models,
             sweep->axes, sweep->series);
    ws_text_blank_controls(line);
    ws_text_trim(line);
    fprintf(listing->to, "%s\n", line);
}

static bool list(void *context, FILE *to, ws_database_t *database, const ws_selection_t *selection,
                 ws_error_t *error) {
    (void)context, (void)selection;
    listing_t listing = {to, ws_results_latest_sweep(database)};
    if (listing.latest == 0)
        return ws_fail(error, "the database holds no results");
    fprintf(to, "   id  started_utc                points  model       axes and series\n");
    ws_catalog_summarise(database, 0, print_sweep, &listing);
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
