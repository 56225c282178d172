#include "tests/support/memory_storage.h"

#include "common/memory.h"
#include "tests/support/toy_model.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_POINTS = 8, MAX_CELLS = 32 };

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

struct memory_storage {
    checkpoint_t *checkpoints;
    size_t checkpoint_count, committed_checkpoints;
    contribution_t *contributions;
    size_t contribution_count, committed_contributions;
    struct {
        row_t *rows; // in the order of writing
        size_t count, committed, tally_bytes;
    } points[MAX_POINTS];
};

memory_storage_t *memory_storage_new(void) {
    memory_storage_t *memory = ws_alloc(1, sizeof *memory);
    for (size_t i = 0; i < MAX_POINTS; i++)
        memory->points[i].tally_bytes = TOY_CELLS * sizeof(ws_cell_t);
    return memory;
}

void memory_storage_fit(memory_storage_t *memory, const ws_sweep_t *sweep) {
    for (size_t i = 0; i < sweep->point_count; i++)
        memory->points[i].tally_bytes = ws_layout_bytes(&sweep->points[i].point->layout);
}

static void keep_checkpoints(memory_storage_t *memory, size_t count) {
    while (memory->checkpoint_count > count)
        ws_buffer_clear(&memory->checkpoints[--memory->checkpoint_count].snapshot);
}

void memory_storage_destroy(memory_storage_t *memory) {
    for (size_t i = 0; i < MAX_POINTS; i++)
        free(memory->points[i].rows);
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
        row_t *rows = memory->points[given->position].rows;
        size_t kept = 0;
        for (size_t row = 0; row < memory->points[given->position].count; row++)
            if (rows[row].blocks <= given->block)
                rows[kept++] = rows[row];
        memory->points[given->position].count = kept;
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
    for (size_t i = 0; i < MAX_POINTS; i++)
        memory->points[i].committed = memory->points[i].count;
}

void memory_storage_crash(memory_storage_t *memory) {
    keep_checkpoints(memory, memory->committed_checkpoints);
    memory->contribution_count = memory->committed_contributions;
    for (size_t i = 0; i < MAX_POINTS; i++)
        memory->points[i].count = memory->points[i].committed;
}

static int compare_rows(const void *a, const void *b) {
    const uint64_t first = ((const row_t *)a)->blocks, second = ((const row_t *)b)->blocks;
    return (first > second) - (first < second);
}

static bool restore(void *context, size_t position, ws_fold_t *fold) {
    const memory_storage_t *memory = context;
    const size_t count = memory->points[position].count;
    row_t *rows = ws_alloc(count, sizeof *rows);
    for (size_t i = 0; i < count; i++)
        rows[i] = memory->points[position].rows[i];
    qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t i = 0; i < count; i++)
        if ((i == 0 || rows[i].blocks != rows[i - 1].blocks) &&
            !ws_fold_restore(fold, &(ws_prefix_t){rows[i].blocks, rows[i].tally, rows[i].digest}))
            break;
    free(rows);
    return true;
}

static bool load_prefix(void *context, size_t position, ws_prefix_t *prefix) {
    const memory_storage_t *memory = context;
    for (size_t i = memory->points[position].count; i-- > 0;) {
        const row_t *row = &memory->points[position].rows[i];
        if (row->blocks == prefix->blocks) {
            prefix->digest = row->digest;
            memcpy(prefix->tally, row->tally, memory->points[position].tally_bytes);
            return true;
        }
    }
    return false;
}

static void save_prefix(void *context, size_t position, const ws_prefix_t *prefix) {
    memory_storage_t *memory = context;
    const size_t count = memory->points[position].count++;
    row_t *rows = ws_grow(memory->points[position].rows, count, sizeof *rows);
    memory->points[position].rows = rows;
    rows[count] = (row_t){.blocks = prefix->blocks, .digest = prefix->digest};
    memcpy(rows[count].tally, prefix->tally, memory->points[position].tally_bytes);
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
