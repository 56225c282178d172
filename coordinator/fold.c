#include "coordinator/fold.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WINDOW_BYTES = 16 << 20, FIRST_WINDOW_BLOCKS = 16 };

typedef enum { BLOCK_FREE, BLOCK_LENT, BLOCK_DONE } block_state_t;

typedef struct {
    block_state_t state;
    ws_cell_t tally[];
} slot_t;

struct ws_fold {
    const ws_sweep_point_t *entry;
    ws_fold_save_fn *save;
    void *context;
    size_t tally_bytes;

    ws_prefix_t prefix, next; // `next` is scratch space for the prefix one block longer
    ws_stop_reason_t reason;

    // A ring for the blocks from the prefix's end to `window_end`. It grows as needed.
    char *window;
    uint64_t capacity, window_end;
    uint64_t next_free;
};

static size_t slot_bytes(const ws_fold_t *fold) {
    return sizeof(slot_t) + fold->tally_bytes;
}

static slot_t *slot_of(const ws_fold_t *fold, uint64_t block) {
    return (slot_t *)(fold->window + block % fold->capacity * slot_bytes(fold));
}

ws_fold_t *ws_fold_new(const ws_sweep_point_t *entry, ws_fold_save_fn *save, void *context) {
    ws_fold_t *fold = ws_alloc(1, sizeof *fold);
    fold->entry = entry;
    fold->save = save;
    fold->context = context;
    fold->tally_bytes = ws_layout_cells(&entry->point->model->layout) * sizeof(ws_cell_t);
    fold->prefix.tally = ws_alloc(fold->tally_bytes, 1);
    fold->prefix.digest = entry->point->identity;
    fold->next.tally = ws_alloc(fold->tally_bytes, 1);
    return fold;
}

void ws_fold_destroy(ws_fold_t *fold) {
    if (!fold)
        return;
    free(fold->prefix.tally);
    free(fold->next.tally);
    free(fold->window);
    free(fold);
}

static ws_stop_reason_t judge(const ws_fold_t *fold, const ws_prefix_t *prefix) {
    return ws_stop_rule_judge(&fold->entry->rule, &fold->entry->point->shape, prefix);
}

static void copy_prefix(const ws_fold_t *fold, ws_prefix_t *to, const ws_prefix_t *from) {
    to->blocks = from->blocks;
    to->digest = from->digest;
    memcpy(to->tally, from->tally, fold->tally_bytes);
}

bool ws_fold_restore(ws_fold_t *fold, const ws_prefix_t *stored) {
    const ws_stop_reason_t reason = judge(fold, stored);
    // The rule may have been met earlier in the gap; only computing the gap again can tell.
    if (reason != WS_INCOMPLETE && stored->blocks != fold->prefix.blocks + 1)
        return false;
    copy_prefix(fold, &fold->prefix, stored);
    fold->window_end = fold->next_free = stored->blocks;
    fold->reason = reason;
    return reason == WS_INCOMPLETE;
}

const ws_prefix_t *ws_fold_prefix(const ws_fold_t *fold) {
    return &fold->prefix;
}

ws_stop_reason_t ws_fold_reason(const ws_fold_t *fold) {
    return fold->reason;
}

ws_forecast_t ws_fold_forecast(const ws_fold_t *fold) {
    return ws_stop_rule_forecast(&fold->entry->rule, &fold->entry->point->shape, &fold->prefix);
}

uint64_t ws_fold_next_free(const ws_fold_t *fold) {
    return fold->next_free;
}

static bool extend_window(ws_fold_t *fold) {
    if (fold->window_end - fold->prefix.blocks == fold->capacity) {
        if (2 * fold->capacity * slot_bytes(fold) > MAX_WINDOW_BYTES)
            return false;
        const ws_fold_t narrow = *fold;
        fold->capacity = WS_MAX(2 * narrow.capacity, (uint64_t)FIRST_WINDOW_BLOCKS);
        fold->window = ws_alloc(fold->capacity, slot_bytes(fold));
        for (uint64_t i = 0; i < narrow.capacity; i++)
            memcpy(slot_of(fold, fold->prefix.blocks + i),
                   slot_of(&narrow, fold->prefix.blocks + i), slot_bytes(fold));
        free(narrow.window);
    }
    slot_of(fold, fold->window_end++)->state = BLOCK_FREE;
    return true;
}

static void skip_to_free(ws_fold_t *fold) {
    while (fold->next_free < fold->window_end &&
           slot_of(fold, fold->next_free)->state != BLOCK_FREE)
        fold->next_free++;
}

uint64_t ws_fold_lend(ws_fold_t *fold, uint64_t count) {
    uint64_t lent = 0;
    for (; lent < count && fold->reason == WS_INCOMPLETE; lent++, fold->next_free++) {
        if (fold->next_free == fold->window_end && !extend_window(fold))
            break;
        slot_t *slot = slot_of(fold, fold->next_free);
        if (slot->state != BLOCK_FREE)
            break;
        slot->state = BLOCK_LENT;
    }
    skip_to_free(fold);
    return lent;
}

static bool is_in_window(const ws_fold_t *fold, uint64_t block) {
    return block >= fold->prefix.blocks && block < fold->window_end;
}

void ws_fold_take_back(ws_fold_t *fold, uint64_t first, uint64_t count) {
    for (uint64_t block = first; block < first + count; block++)
        if (is_in_window(fold, block) && slot_of(fold, block)->state == BLOCK_LENT) {
            slot_of(fold, block)->state = BLOCK_FREE;
            fold->next_free = WS_MIN(fold->next_free, block);
        }
}

static void finish(ws_fold_t *fold, ws_stop_reason_t reason) {
    fold->reason = reason;
    free(fold->window);
    fold->window = NULL;
    fold->capacity = 0;
    fold->window_end = fold->next_free = fold->prefix.blocks;
}

void ws_fold_abandon(ws_fold_t *fold, ws_stop_reason_t reason) {
    finish(fold, reason);
}

static void fold_block(ws_fold_t *fold, const ws_cell_t *tally) {
    ws_prefix_t *next = &fold->next;
    copy_prefix(fold, next, &fold->prefix);
    next->blocks++;
    next->digest = ws_hash(&fold->prefix.digest, tally, fold->tally_bytes);
    ws_tally_add(&fold->entry->point->model->layout, next->tally, tally);

    const ws_stop_reason_t reason = judge(fold, next);
    // With the last two prefixes stored, the same rule finds its answer again without computing.
    if (reason != WS_INCOMPLETE && !ws_is_span_end(fold->prefix.blocks))
        fold->save(fold->context, &fold->prefix);
    if (reason != WS_INCOMPLETE || ws_is_span_end(next->blocks))
        fold->save(fold->context, next);
    copy_prefix(fold, &fold->prefix, next);
    if (reason != WS_INCOMPLETE)
        finish(fold, reason);
}

void ws_fold_add(ws_fold_t *fold, uint64_t block, const void *tally) {
    if (!is_in_window(fold, block) || slot_of(fold, block)->state == BLOCK_DONE)
        return;
    slot_of(fold, block)->state = BLOCK_DONE;
    memcpy(slot_of(fold, block)->tally, tally, fold->tally_bytes);
    skip_to_free(fold);
    while (is_in_window(fold, fold->prefix.blocks) &&
           slot_of(fold, fold->prefix.blocks)->state == BLOCK_DONE)
        fold_block(fold, slot_of(fold, fold->prefix.blocks)->tally);
}
