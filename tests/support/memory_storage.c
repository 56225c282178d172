#include "tests/support/memory_storage.h"

#include "common/memory.h"
#include "tests/support/toy_model.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_CELLS = 32 };

typedef struct {
    uint64_t blocks;
    ws_hash_t digest;
    ws_cell_t tally[MAX_CELLS];
} row_t;

typedef struct {
    char machine[16];
    size_t position;
    uint64_t block;
} contribution_t;

// The latest for a replica counts.
typedef struct {
    size_t position;
    uint64_t replica_index;
    ws_buffer_t snapshot; // empty if it was dropped
} checkpoint_t;

typedef struct {
    ws_hash_t identity;
    row_t *rows; // in the order of writing
    size_t count, committed, tally_bytes;
} point_t;

struct memory_storage {
    const ws_sweep_t *sweep; // or NULL
    checkpoint_t *checkpoints;
    size_t checkpoint_count, committed_checkpoints;
    contribution_t *contributions;
    size_t contribution_count, committed_contributions;
    point_t *points; // by position, or by identity once there is a sweep
    size_t point_count;
};

memory_storage_t *memory_storage_new(void) {
    return ws_alloc(1, sizeof(memory_storage_t));
}

void memory_storage_fit(memory_storage_t *memory, const ws_sweep_t *sweep) {
    memory->sweep = sweep;
}

static size_t index_of(const memory_storage_t *memory, size_t position) {
    if (!memory->sweep)
        return position;
    const ws_hash_t *identity = &memory->sweep->points[position].point->identity;
    size_t index = 0;
    while (index < memory->point_count && !ws_hash_equal(&memory->points[index].identity, identity))
        index++;
    return index;
}

static point_t *point_at(memory_storage_t *memory, size_t position) {
    const size_t index = index_of(memory, position);
    while (memory->point_count <= index)
        memory->points = ws_grow(memory->points, memory->point_count++, sizeof(point_t));
    point_t *point = &memory->points[index];
    const ws_point_t *listed = memory->sweep ? memory->sweep->points[position].point : NULL;
    point->tally_bytes = listed ? ws_layout_bytes(&listed->layout) : TOY_CELLS * sizeof(ws_cell_t);
    if (listed)
        point->identity = listed->identity;
    return point;
}

static void keep_checkpoints(memory_storage_t *memory, size_t count) {
    while (memory->checkpoint_count > count)
        ws_buffer_clear(&memory->checkpoints[--memory->checkpoint_count].snapshot);
}

void memory_storage_destroy(memory_storage_t *memory) {
    for (size_t i = 0; i < memory->point_count; i++)
        free(memory->points[i].rows);
    free(memory->points);
    keep_checkpoints(memory, 0);
    free(memory->checkpoints);
    free(memory->contributions);
    free(memory);
}

void memory_storage_discard(memory_storage_t *memory, const char *machine) {
    for (size_t i = 0; i < memory->contribution_count; i++) {
        const contribution_t *given = &memory->contributions[i];
        if (strcmp(given->machine, machine) != 0)
            continue;
        row_t *rows = point_at(memory, given->position)->rows;
        size_t kept = 0;
        for (size_t row = 0; row < point_at(memory, given->position)->count; row++)
            if (rows[row].blocks <= given->block)
                rows[kept++] = rows[row];
        point_at(memory, given->position)->count = kept;
        for (size_t j = 0; j < memory->checkpoint_count; j++)
            if (memory->checkpoints[j].position == given->position &&
                memory->checkpoints[j].replica_index >= given->block)
                ws_buffer_clear(&memory->checkpoints[j].snapshot);
    }
    memory_storage_commit(memory);
}

void memory_storage_commit(memory_storage_t *memory) {
    memory->committed_checkpoints = memory->checkpoint_count;
    memory->committed_contributions = memory->contribution_count;
    for (size_t i = 0; i < memory->point_count; i++)
        memory->points[i].committed = memory->points[i].count;
}

void memory_storage_crash(memory_storage_t *memory) {
    keep_checkpoints(memory, memory->committed_checkpoints);
    memory->contribution_count = memory->committed_contributions;
    for (size_t i = 0; i < memory->point_count; i++)
        memory->points[i].count = memory->points[i].committed;
}

static int compare_rows(const void *a, const void *b) {
    const uint64_t first = ((const row_t *)a)->blocks, second = ((const row_t *)b)->blocks;
    return (first > second) - (first < second);
}

static bool restore(void *context, size_t position, ws_fold_t *fold) {
    memory_storage_t *memory = context;
    const point_t *point = point_at(memory, position);
    row_t *rows = ws_alloc(point->count, sizeof *rows);
    size_t count = 0;
    for (size_t i = 0; i < point->count; i++)
        if (point->rows[i].blocks > ws_fold_prefix(fold)->blocks)
            rows[count++] = point->rows[i];
    qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t i = 0; i < count; i++)
        if ((i == 0 || rows[i].blocks != rows[i - 1].blocks) &&
            !ws_fold_restore(fold, &(ws_prefix_t){rows[i].blocks, rows[i].tally, rows[i].digest}))
            break;
    free(rows);
    return true;
}

static bool load_prefix(void *context, size_t position, ws_prefix_t *prefix) {
    const point_t *point = point_at(context, position);
    for (size_t i = point->count; i-- > 0;) {
        const row_t *row = &point->rows[i];
        if (row->blocks == prefix->blocks) {
            prefix->digest = row->digest;
            memcpy(prefix->tally, row->tally, point->tally_bytes);
            return true;
        }
    }
    return false;
}

static void save_prefix(void *context, size_t position, const ws_prefix_t *prefix) {
    memory_storage_t *memory = context;
    const size_t count = point_at(memory, position)->count++;
    row_t *rows = ws_grow(point_at(memory, position)->rows, count, sizeof *rows);
    point_at(memory, position)->rows = rows;
    rows[count] = (row_t){.blocks = prefix->blocks, .digest = prefix->digest};
    memcpy(rows[count].tally, prefix->tally, point_at(memory, position)->tally_bytes);
}

static bool save_outcome(void *context, size_t position, ws_stop_reason_t reason,
                         const ws_prefix_t *prefix) {
    (void)context, (void)position, (void)reason, (void)prefix;
    return true;
}

static void save_contributor(void *context, size_t position, const char *machine, uint64_t block) {
    memory_storage_t *memory = context;
    memory->contributions =
        ws_grow(memory->contributions, memory->contribution_count, sizeof(contribution_t));
    contribution_t *given = &memory->contributions[memory->contribution_count++];
    *given = (contribution_t){.position = position, .block = block};
    snprintf(given->machine, sizeof given->machine, "%s", machine);
}

static uint64_t checkpoints_end(void *context, size_t position) {
    (void)context, (void)position;
    return UINT64_MAX;
}

static bool load_checkpoint(void *context, size_t position, uint64_t replica_index,
                            ws_buffer_t *snapshot) {
    const memory_storage_t *memory = context;
    for (size_t i = memory->checkpoint_count; i-- > 0;) {
        const checkpoint_t *saved = &memory->checkpoints[i];
        if (saved->position == position && saved->replica_index == replica_index) {
            ws_buffer_append(snapshot, saved->snapshot.bytes, saved->snapshot.length);
            return saved->snapshot.length > 0;
        }
    }
    return false;
}

static void save_checkpoint(void *context, size_t position, uint64_t replica_index, uint64_t window,
                            ws_reader_t snapshot) {
    (void)window;
    memory_storage_t *memory = context;
    memory->checkpoints =
        ws_grow(memory->checkpoints, memory->checkpoint_count, sizeof(checkpoint_t));
    memory->checkpoints[memory->checkpoint_count++] =
        (checkpoint_t){position, replica_index, ws_buffer_copy_of(snapshot)};
}

static void drop_checkpoint(void *context, size_t position, uint64_t replica_index) {
    save_checkpoint(context, position, replica_index, 0, (ws_reader_t){0});
}

ws_storage_t memory_storage(memory_storage_t *memory) {
    return (ws_storage_t){.context = memory,
                          .restore = restore,
                          .load_prefix = load_prefix,
                          .save_prefix = save_prefix,
                          .save_outcome = save_outcome,
                          .save_contributor = save_contributor,
                          .checkpoints_end = checkpoints_end,
                          .load_checkpoint = load_checkpoint,
                          .save_checkpoint = save_checkpoint,
                          .drop_checkpoint = drop_checkpoint};
}
