#include "bridge/code.h"
#include "cli/shared/command.h"
#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"
#include "common/os/machine.h"
#include "common/text.h"
#include "coordinator/store/checks/audit.h"
#include "coordinator/store/checks/repair.h"
#include "coordinator/store/contributions.h"
#include "protocol/wire.h"
#include "waveform/registry.h"
#include "waveform/runtime/runner.h"

#include <inttypes.h>

enum { SHARE, ALL, REPAIR, ACCEPT_MODELS, OPTION_COUNT };
enum { PROGRESS_PERIOD_MS = 10000, LOOK_MS = 10 };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [SHARE] = {.name = "share",
               .type = WS_PARAM_REAL,
               .max = 1,
               .default_text = "0.01",
               .help = "how much of each point to compute again, besides its end"},
    [ALL] = {.name = "all", WS_FLAG, .instead_of = "share", .help = "compute everything again"},
    [REPAIR] = {.name = "repair",
                WS_FLAG,
                .help = "drop what is wrong, so that the next run computes it again"},
    [ACCEPT_MODELS] = WS_ACCEPT_MODELS_OPTION("that the database holds"),
};

static void work(void *audit) {
    ws_audit_work(audit);
}

static void compute(ws_audit_t *audit) {
    const size_t count = ws_core_count();
    ws_background_t **threads = ws_alloc(count, sizeof(ws_background_t *));
    for (size_t i = 0; i < count; i++)
        threads[i] = ws_background_new(work, audit);
    for (int64_t told_ms = ws_clock_ms(); !ws_background_is_done(threads[0]); zclock_sleep(LOOK_MS))
        if (ws_clock_ms() - told_ms >= PROGRESS_PERIOD_MS) {
            told_ms = ws_clock_ms();
            fprintf(stderr, "%" PRIu64 " of %" PRIu64 " blocks\n", ws_audit_done_blocks(audit),
                    ws_audit_findings(audit)->chosen_blocks);
        }
    for (size_t i = 0; i < count; i++)
        ws_background_destroy(threads[i]);
    free(threads);
}

static void print_point(const ws_audited_t *audited) {
    if (!audited->point) {
        printf("the point with the id %lld: ", audited->id);
        return;
    }
    char *settings = ws_strdup(audited->point->settings);
    ws_text_blank_controls(settings);
    printf("model=%s seed=%" PRIu64 " %s: ", audited->point->model->name, audited->point->seed,
           ws_text_trim(settings));
    free(settings);
}

// Returns whether anything is wrong with it.
static bool print_faults(const ws_audited_t *audited) {
    if (audited->is_damaged) {
        print_point(audited);
        printf("its settings are damaged\n");
    }
    if (audited->damaged_prefixes > 0) {
        print_point(audited);
        printf("%zu of its stored prefixes are damaged\n", audited->damaged_prefixes);
    }
    if (audited->how) {
        print_point(audited);
        printf("blocks %" PRIu64 " to %" PRIu64 ": %s\n", audited->wrong_from,
               audited->wrong_to - 1, audited->how);
    }
    if (audited->failure) {
        ws_error_t line;
        ws_error_set(&line, NULL, "%.*s", (int)strcspn(audited->failure, "\n"), audited->failure);
        ws_text_blank_controls(line.text);
        print_point(audited);
        printf("the model fails here: %s\n", line.text);
    }
    return audited->is_damaged || audited->damaged_prefixes > 0 || audited->how;
}

// Returns whether all is well.
static bool print_findings(const ws_findings_t *findings) {
    for (size_t i = 0; i < findings->damages.count; i++)
        printf("%s\n", ws_damage_text(&findings->damages.items[i]).text);
    size_t wrong = 0;
    uint64_t stored_blocks = 0;
    for (size_t i = 0; i < findings->point_count; i++) {
        stored_blocks += findings->points[i].stored_blocks;
        wrong += print_faults(&findings->points[i]);
    }
    if (findings->passed_over > 0)
        printf("%zu points cannot be checked: %s\n", findings->passed_over,
               findings->why_passed_over.text);
    if (findings->passed_over > 0 && findings->checked_rows > 0)
        printf("their stored results were only compared with their checksums\n");
    printf("computed %" PRIu64 " of %" PRIu64 " blocks again, from %zu points: %zu of them wrong\n",
           findings->chosen_blocks, stored_blocks, findings->point_count, wrong);
    return wrong == 0 && findings->damages.count == 0;
}

static bool repair(ws_database_t *writer, const ws_findings_t *findings, ws_error_t *error) {
    ws_repair_outcomes(writer, &findings->damages);
    for (size_t i = 0; i < findings->point_count; i++) {
        const ws_audited_t *audited = &findings->points[i];
        if (audited->damaged_prefixes > 0)
            ws_repair_prefixes(writer, audited->id);
        if (audited->is_damaged)
            ws_repair_point(writer, audited->id);
        else if (audited->how)
            ws_contributions_discard_from(writer, audited->id, audited->wrong_from);
    }
    return ws_database_commit_last(writer, INT64_MAX, error);
}

// Prints the findings, and repairs them unless `writer` is NULL.
static bool conclude(const ws_findings_t *findings, bool has_sound_structure, ws_database_t *writer,
                     ws_error_t *error) {
    const bool is_sound = print_findings(findings) && has_sound_structure;
    if (writer && !repair(writer, findings, error))
        return false;
    if (!is_sound)
        return ws_fail(
            error, writer
                       ? "the damaged or wrong results were dropped; run their sweeps again"
                       : "the database holds damaged or wrong results; --all --repair drops them");
    for (size_t i = 0; i < findings->point_count; i++)
        if (findings->points[i].failure)
            return ws_fail(error, "a model fails on this machine, so its results are not checked; "
                                  "they stay as they are");
    return findings->chosen_blocks > 0 ||
           ws_fail(error, "there is nothing that could be computed again");
}

// Returns whether it was sound. The other checks need a structure that can be trusted.
static bool check_structure(ws_database_t *database, bool repairs) {
    ws_error_t complaint;
    if (ws_structure_is_sound(database, &complaint))
        return true;
    printf("the database's structure is damaged: %s\n", complaint.text);
    if (repairs)
        ws_repair_structure(database);
    return false;
}

// A faulty machine must not declare a sound database wrong.
static bool check_this_machine(ws_error_t *error) {
    for (const ws_model_t *const *model = ws_models; *model; model++) {
        ws_hash_text_t answer;
        if (!ws_runner_answer(*model, &answer, error) ||
            !streq(answer.text, (*model)->known_answer))
            return ws_fail(error, "this machine gets the known answers of model %s wrong",
                           (*model)->name);
    }
    return true;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    const bool repairs = ws_params_is_set(options, REPAIR);
    if (ws_params_is_set(options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    if (!check_this_machine(error))
        return WS_EXIT_FAILED;
    ws_database_t *database = ws_database_open_reader(arguments->operands[0], error);
    if (database && repairs) { // now that it is known to exist
        ws_database_close(database);
        database = ws_database_open_writer(arguments->operands[0], error);
    }
    if (!database)
        return ws_exit_of_error(error);
    const bool has_sound_structure = check_structure(database, repairs);
    ws_audit_t *audit = ws_audit_new(
        database, ws_models, ws_params_is_set(options, ALL) ? 1 : ws_params_real(options, SHARE));
    const sqlite3_int64 suspects = ws_contributions_suspect_rows(database);
    if (suspects > 0)
        printf("%lld rows are marked suspect, and stay so until their sweeps are run again\n",
               suspects);
    bool ok = ws_database_is_ok(database, error);
    if (!repairs) {
        ws_database_close(database);
        database = NULL;
    }
    if (ok)
        compute(audit);
    ok = ok && conclude(ws_audit_findings(audit), has_sound_structure, database, error);
    ws_audit_destroy(audit);
    ws_database_close(database);
    return ok ? WS_EXIT_DONE : WS_EXIT_FAILED;
}

const ws_command_t ws_verify_command = {
    .name = "verify",
    .usage = "DB [--share S | --all] [--repair] [--accept-models]",
    .summary = "compute a database's results again, and compare",
    .details =
        "Compares everything that is stored with its checksum, and what 'export' prints with the\n"
        "stored blocks. Then it computes a fresh random sample of every point again on this\n"
        "machine's cores. It ends with status 1 if anything differs.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
