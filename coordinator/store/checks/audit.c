#include "coordinator/store/checks/audit.h"

#include "common/memory.h"
#include "common/os/sync/lock.h"
#include "coordinator/store/checks/agreement.h"
#include "protocol/wire.h"
#include "seedtable/table.h"
#include "waveform/runtime/runner.h"

typedef struct {
    size_t point; // in the findings
    ws_prefix_t start, end;
} block_range_t;

struct ws_audit {
    ws_findings_t findings;
    ws_mutex_t mutex; // for the findings
    block_range_t *ranges;
    size_t range_count;
    atomic_size_t next_range;
    _Atomic uint64_t done_blocks;
};

static size_t tally_bytes(const ws_audited_t *audited) {
    return ws_layout_bytes(&audited->point->layout);
}

static void mark_wrong(ws_audited_t *audited, uint64_t from, uint64_t to, const char *how) {
    if (audited->how && audited->wrong_from <= from)
        return;
    audited->wrong_from = from;
    audited->wrong_to = to;
    audited->how = how;
}

static ws_prefix_t copy_of(const ws_prefix_t *prefix, size_t bytes) {
    return (ws_prefix_t){prefix->blocks, memcpy(ws_alloc(bytes, 1), prefix->tally, bytes),
                         prefix->digest};
}

// What a new audit reads the database with.
typedef struct {
    ws_database_t *database;
    sqlite3_stmt *prefixes, *outcomes;
} source_t;

static size_t count_damaged_prefixes(const source_t *source, sqlite3_int64 point_id) {
    size_t count = 0;
    sqlite3_bind_int64(source->prefixes, 1, point_id);
    while (ws_database_step(source->database, source->prefixes))
        count += !ws_stored_prefix_is_sound(source->prefixes);
    return count;
}

// A range reaches across the prefixes that are damaged.
static bool next_sound_prefix(const source_t *source) {
    while (ws_database_step(source->database, source->prefixes))
        if (ws_stored_prefix_is_sound(source->prefixes))
            return true;
    return false;
}

static void choose_ranges(ws_audit_t *audit, const source_t *source, ws_audited_t *audited,
                          double share) {
    const size_t index = (size_t)(audited - audit->findings.points);
    const size_t bytes = tally_bytes(audited);
    ws_prefix_t start = {0, ws_alloc(bytes, 1), audited->point->identity};
    ws_prefix_t end = {.tally = ws_alloc(bytes, 1)};
    double credit = (double)ws_wire_random() * 0x1p-64;
    sqlite3_bind_int64(source->prefixes, 1, audited->id);
    for (bool has_row = next_sound_prefix(source); has_row;) {
        if (!ws_stored_prefix(source->prefixes, audited->point, &end)) {
            mark_wrong(audited, start.blocks, start.blocks + 1, "the stored result is damaged");
            break;
        }
        has_row = next_sound_prefix(source);
        credit += share;
        if (credit >= 1 || !has_row) {
            credit -= 1;
            audit->ranges = ws_grow(audit->ranges, audit->range_count, sizeof(block_range_t));
            audit->ranges[audit->range_count++] =
                (block_range_t){index, copy_of(&start, bytes), copy_of(&end, bytes)};
            audit->findings.chosen_blocks += end.blocks - start.blocks;
        }
        const ws_prefix_t spare = start;
        start = end;
        end = spare;
    }
    sqlite3_reset(source->prefixes);
    audited->stored_blocks = start.blocks;
    free(start.tally);
    free(end.tally);
}

static int compare_rows(const void *left, const void *right) {
    const ws_damage_t *a = left, *b = right;
    if (a->sweep_id != b->sweep_id)
        return a->sweep_id < b->sweep_id ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

// A row that is known to be damaged says nothing against its prefix.
static bool is_damaged(const ws_damages_t *damages, sqlite3_stmt *outcome) {
    const ws_damage_t row = {.sweep_id = sqlite3_column_int64(outcome, WS_OUTCOME_SWEEP_ID),
                             .position = sqlite3_column_int64(outcome, WS_OUTCOME_POSITION)};
    return damages->count > 0 &&
           bsearch(&row, damages->items, damages->count, sizeof row, compare_rows);
}

// An export is made from the outcomes, so they are checked too. An incomplete one may lie between
// two stored prefixes, and then cannot be.
static void check_outcomes(const source_t *source, const ws_damages_t *damages,
                           ws_audited_t *audited) {
    ws_prefix_t prefix = {.tally = ws_alloc(tally_bytes(audited), 1)};
    sqlite3_stmt *outcome = source->outcomes;
    sqlite3_bind_int64(outcome, 1, audited->id);
    while (ws_database_step(source->database, outcome)) {
        if (is_damaged(damages, outcome))
            continue;
        const uint64_t blocks = (uint64_t)sqlite3_column_int64(outcome, WS_OUTCOME_BLOCKS);
        if (ws_outcome_prefix(source->database, outcome, source->prefixes, audited->point, &prefix)
                ? !ws_outcome_agrees(source->database, outcome, audited->point, &prefix)
                : ws_outcome_has_ended(outcome))
            mark_wrong(audited, blocks - 1, blocks,
                       "the exported figures differ from the stored blocks");
    }
    free(prefix.tally);
}

static void add_point(ws_audit_t *audit, const source_t *source, ws_audited_t audited,
                      double share) {
    ws_findings_t *findings = &audit->findings;
    findings->points = ws_grow(findings->points, findings->point_count, sizeof audited);
    ws_audited_t *added = &findings->points[findings->point_count++];
    *added = audited;
    if (!added->point)
        return;
    choose_ranges(audit, source, added, share);
    check_outcomes(source, &findings->damages, added);
}

ws_audit_t *ws_audit_new(ws_database_t *database, const ws_model_t *const *models, double share) {
    ws_audit_t *audit = ws_alloc(1, sizeof *audit);
    ws_findings_t *findings = &audit->findings;
    ws_integrity_check_all(database, &findings->damages);
    if (findings->damages.count > 0)
        qsort(findings->damages.items, findings->damages.count, sizeof(ws_damage_t), compare_rows);
    if (ws_database_format(database) >= WS_FORMAT_WITH_CHECKSUMS)
        findings->checked_rows =
            (size_t)ws_database_integer(database, "SELECT count(*) FROM outcomes");
    const source_t source = {database, ws_stored_prefixes(database),
                             ws_outcomes_of_point(database)};
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT id FROM points UNION SELECT point_id FROM blocks ORDER BY 1");
    while (ws_database_step(database, read)) {
        ws_audited_t audited = {.id = sqlite3_column_int64(read, 0)};
        ws_error_t why;
        audited.damaged_prefixes = count_damaged_prefixes(&source, audited.id);
        audited.point =
            ws_stored_point_or_damage(database, audited.id, models, &audited.is_damaged, &why);
        if (audited.point || audited.is_damaged || audited.damaged_prefixes > 0)
            add_point(audit, &source, audited, share);
        if (!audited.point && !audited.is_damaged) {
            findings->passed_over++;
            findings->why_passed_over = why;
        }
    }
    sqlite3_finalize(read);
    sqlite3_finalize(source.prefixes);
    sqlite3_finalize(source.outcomes);
    return audit;
}

void ws_audit_destroy(ws_audit_t *audit) {
    if (!audit)
        return;
    for (size_t i = 0; i < audit->range_count; i++) {
        free(audit->ranges[i].start.tally);
        free(audit->ranges[i].end.tally);
    }
    for (size_t i = 0; i < audit->findings.point_count; i++) {
        ws_point_destroy(audit->findings.points[i].point);
        free(audit->findings.points[i].failure);
    }
    free(audit->findings.points);
    free(audit->findings.damages.items);
    free(audit->ranges);
    free(audit);
}

// Extends the range's first prefix up to the length of its last.
static bool compute(ws_audit_t *audit, block_range_t *range, ws_runner_t *runner,
                    ws_seed_table_t *table, ws_error_t *error) {
    const ws_audited_t *audited = &audit->findings.points[range->point];
    ws_cell_t *tally = ws_alloc(tally_bytes(audited), 1);
    bool ok = true;
    while (ok && range->start.blocks < range->end.blocks) {
        const ws_xoshiro_t entry =
            ws_seed_table_entry(table, audited->point->seed, range->start.blocks);
        ok = ws_runner_run(runner, range->start.blocks, &entry, tally, error);
        ws_prefix_extend(&range->start, &audited->point->layout, tally);
        audit->done_blocks++;
    }
    free(tally);
    return ok;
}

static bool has_reached_its_end(const block_range_t *range, const ws_audited_t *audited) {
    return ws_hash_equal(&range->start.digest, &range->end.digest) &&
           memcmp(range->start.tally, range->end.tally, tally_bytes(audited)) == 0;
}

void ws_audit_work(ws_audit_t *audit) {
    ws_seed_table_t *table = ws_seed_table_new();
    ws_runner_t *runner = NULL;
    size_t prepared = SIZE_MAX;
    ws_error_t error;
    for (size_t i = 0; (i = audit->next_range++) < audit->range_count;) {
        block_range_t *range = &audit->ranges[i];
        ws_audited_t *audited = &audit->findings.points[range->point];
        if (range->point != prepared) {
            ws_runner_destroy(runner);
            runner = ws_runner_new(audited->point, &error);
            prepared = range->point;
        }
        const uint64_t from = range->start.blocks;
        const bool is_computed = runner && compute(audit, range, runner, table, &error);
        ws_mutex_lock(&audit->mutex);
        if (is_computed && !has_reached_its_end(range, audited))
            mark_wrong(audited, from, range->end.blocks,
                       "the stored result differs from this machine's");
        if (!is_computed && !audited->failure)
            audited->failure = ws_strdup(error.text);
        ws_mutex_unlock(&audit->mutex);
    }
    ws_runner_destroy(runner);
    ws_seed_table_destroy(table);
}

uint64_t ws_audit_done_blocks(const ws_audit_t *audit) {
    return audit->done_blocks;
}

const ws_findings_t *ws_audit_findings(const ws_audit_t *audit) {
    return &audit->findings;
}
