#include "coordinator/job/fold.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    // A result that comes back early waits in a ring until the blocks before it are done. A fold
    // lends no further ahead than this many bytes of tallies, so a slow worker cannot fill the
    // memory.
    MAX_RING_BYTES = 16 << 20,
    // A replica's tally is large, and every thread of a farm may need a replica of its own.
    MAX_REPLICA_RING_BYTES = 512 << 20,
};

typedef enum { BLOCK_FREE, BLOCK_LENT, BLOCK_WITHHELD, BLOCK_DONE } block_state_t;

typedef struct {
    block_state_t state;
    uint16_t holders, deaths;
    ws_cell_t tally[];
} slot_t;

struct ws_fold {
    const ws_sweep_point_t *entry;
    ws_fold_context_t *shared;
    size_t position, tally_bytes;

    ws_prefix_t prefix, next; // `next` is scratch space for the prefix one block longer
    ws_stop_reason_t reason;
    ws_cell_t standard_cells[WS_STANDARD_CELLS]; // stands in for a tally that is not loaded

    // A ring for the blocks from the prefix's end to `ring_end`. It grows as needed.
    char *ring;
    uint64_t capacity, ring_end;
    uint64_t next_free, free_count;
    uint64_t failed_block; // the first block that cannot be computed

    // These are for a member of a group.
    ws_goal_t goal;
    bool is_at_goal;
    bool is_restoring; // between ws_fold_set_goal and ws_fold_go_on
};

static bool is_member(const ws_fold_t *fold) {
    return fold->entry->group != WS_NO_GROUP;
}

static size_t slot_bytes(const ws_fold_t *fold) {
    return sizeof(slot_t) + fold->tally_bytes;
}

static slot_t *slot_of(const ws_fold_t *fold, uint64_t block) {
    return (slot_t *)(fold->ring + block % fold->capacity * slot_bytes(fold));
}

ws_fold_t *ws_fold_new(const ws_sweep_point_t *entry, size_t position, ws_fold_context_t *shared) {
    ws_fold_t *fold = ws_alloc(1, sizeof *fold);
    fold->entry = entry;
    fold->position = position;
    fold->shared = shared;
    fold->tally_bytes = ws_layout_bytes(&entry->point->layout);
    fold->failed_block = UINT64_MAX;
    fold->prefix.tally = fold->standard_cells;
    fold->prefix.digest = entry->point->identity;
    fold->is_at_goal = is_member(fold);
    return fold;
}

static bool has_whole_tally(const ws_fold_t *fold) {
    return fold->prefix.tally != fold->standard_cells;
}

static void make_room_for_tally(ws_fold_t *fold) {
    if (has_whole_tally(fold))
        return;
    fold->prefix.tally = ws_alloc(fold->tally_bytes, 1);
    fold->shared->used_bytes += fold->tally_bytes;
}

bool ws_fold_is_under_way(const ws_fold_t *fold) {
    return fold->capacity > 0;
}

void ws_fold_release_tally(ws_fold_t *fold) {
    if (!has_whole_tally(fold) || ws_fold_is_under_way(fold))
        return;
    memcpy(fold->standard_cells, fold->prefix.tally, sizeof fold->standard_cells);
    free(fold->prefix.tally);
    fold->prefix.tally = fold->standard_cells;
    fold->shared->used_bytes -= fold->tally_bytes;
}

// Counts the ring, the scratch tally, and a result on its way to the fold.
static size_t working_bytes(const ws_fold_t *fold, uint64_t capacity) {
    return capacity > 0 ? capacity * slot_bytes(fold) + 2 * fold->tally_bytes : 0;
}

size_t ws_fold_starting_bytes(const ws_fold_t *fold) {
    return working_bytes(fold, 1) + fold->tally_bytes;
}

static void drop_ring(ws_fold_t *fold) {
    fold->shared->used_bytes -= working_bytes(fold, fold->capacity);
    free(fold->ring);
    free(fold->next.tally);
    fold->ring = NULL;
    fold->next.tally = NULL;
    fold->capacity = fold->free_count = 0;
    fold->ring_end = fold->next_free = fold->prefix.blocks;
}

void ws_fold_end(ws_fold_t *fold, ws_stop_reason_t reason) {
    fold->reason = reason;
    drop_ring(fold);
}

void ws_fold_destroy(ws_fold_t *fold) {
    if (!fold)
        return;
    ws_fold_end(fold, fold->reason);
    ws_fold_release_tally(fold);
    free(fold);
}

// A goal counts blocks, so it can lie beyond `max_frames` only if they differ in their frames.
static bool is_out_of_frames(const ws_fold_t *fold, const ws_prefix_t *prefix) {
    const ws_shape_t *shape = &fold->entry->point->shape;
    return shape->least_block_frames > 0 &&
           ws_prefix_has_frames(prefix, shape, fold->entry->rule.max_frames);
}

// For a member, any reason stands for its goal.
static ws_stop_reason_t judge(const ws_fold_t *fold, const ws_prefix_t *prefix) {
    if (is_member(fold) && (prefix->blocks >= fold->goal.blocks || is_out_of_frames(fold, prefix)))
        return WS_FRAMES_DONE;
    if (is_member(fold) && !fold->goal.stops_at_rule)
        return WS_INCOMPLETE;
    return ws_stop_rule_judge(&fold->entry->rule, &fold->entry->point->shape, prefix);
}

// A member keeps the blocks that it has lent beyond its goal, unless others may need the memory to
// reach theirs.
static void stop(ws_fold_t *fold, ws_stop_reason_t reason) {
    if (!is_member(fold)) {
        ws_fold_end(fold, reason);
        return;
    }
    fold->is_at_goal = true;
    if (fold->ring_end == fold->prefix.blocks ||
        fold->shared->used_bytes > fold->shared->limit_bytes / 2)
        drop_ring(fold);
    ws_fold_release_tally(fold);
}

static void copy_prefix(const ws_fold_t *fold, ws_prefix_t *to, const ws_prefix_t *from) {
    to->blocks = from->blocks;
    to->digest = from->digest;
    memcpy(to->tally, from->tally, fold->tally_bytes);
}

bool ws_fold_restore(ws_fold_t *fold, const ws_prefix_t *stored) {
    if (fold->is_at_goal || fold->ring_end > fold->prefix.blocks ||
        (is_member(fold) && stored->blocks > fold->goal.blocks))
        return false;
    const ws_stop_reason_t reason = judge(fold, stored);
    // The rule may have been met by a shorter prefix that is not stored. Only computing the blocks
    // in between again can tell.
    const bool is_by_rule = !is_member(fold) || is_out_of_frames(fold, stored) ||
                            (fold->goal.stops_at_rule &&
                             ws_stop_rule_judge(&fold->entry->rule, &fold->entry->point->shape,
                                                stored) != WS_INCOMPLETE);
    if (reason != WS_INCOMPLETE && is_by_rule && stored->blocks != fold->prefix.blocks + 1)
        return false;
    make_room_for_tally(fold);
    copy_prefix(fold, &fold->prefix, stored);
    fold->ring_end = fold->next_free = stored->blocks;
    if (reason != WS_INCOMPLETE)
        stop(fold, reason);
    return reason == WS_INCOMPLETE;
}

void ws_fold_set_goal(ws_fold_t *fold, ws_goal_t goal) {
    fold->goal = goal;
    fold->is_at_goal = fold->prefix.blocks >= goal.blocks;
    fold->is_restoring = !fold->is_at_goal;
}

bool ws_fold_is_at_goal(const ws_fold_t *fold) {
    return fold->is_at_goal;
}

bool ws_fold_is_resting(const ws_fold_t *fold) {
    return (fold->is_at_goal || fold->is_restoring) && !ws_fold_is_under_way(fold);
}

const ws_prefix_t *ws_fold_prefix(const ws_fold_t *fold) {
    return &fold->prefix;
}

ws_stop_reason_t ws_fold_reason(const ws_fold_t *fold) {
    return fold->reason;
}

ws_forecast_t ws_fold_forecast(const ws_fold_t *fold) {
    const ws_forecast_t of_rule =
        ws_stop_rule_forecast(&fold->entry->rule, &fold->entry->point->shape, &fold->prefix);
    if (!is_member(fold))
        return of_rule;
    const ws_goal_t *goal = &fold->goal;
    ws_forecast_t forecast = {goal->blocks, goal->blocks, goal->blocks};
    if (goal->stops_at_rule)
        forecast = (ws_forecast_t){WS_MIN(of_rule.least, goal->blocks),
                                   WS_MIN(of_rule.likely, goal->blocks), goal->blocks};
    forecast.likely = WS_MAX(forecast.likely, goal->likely_blocks);
    forecast.most = WS_MAX(WS_MAX(forecast.most, forecast.likely), goal->most_blocks);
    return forecast;
}

uint64_t ws_fold_next_free(const ws_fold_t *fold) {
    return fold->next_free;
}

static bool widen_ring(ws_fold_t *fold) {
    ws_fold_context_t *shared = fold->shared;
    const uint64_t capacity = WS_MAX(2 * fold->capacity, 1);
    const size_t more_bytes = working_bytes(fold, capacity) - working_bytes(fold, fold->capacity);
    if (2 * fold->capacity * slot_bytes(fold) >
            (fold->entry->point->shape.replicas ? MAX_REPLICA_RING_BYTES : MAX_RING_BYTES) ||
        (shared->used_bytes > 0 && shared->used_bytes + more_bytes > shared->limit_bytes))
        return false;
    shared->used_bytes += more_bytes;
    const ws_fold_t narrow = *fold;
    fold->capacity = capacity;
    fold->ring = ws_alloc(capacity, slot_bytes(fold));
    for (uint64_t i = 0; i < narrow.capacity; i++)
        memcpy(slot_of(fold, fold->prefix.blocks + i), slot_of(&narrow, fold->prefix.blocks + i),
               slot_bytes(fold));
    free(narrow.ring);
    return true;
}

static bool extend_ring(ws_fold_t *fold) {
    if (fold->ring_end - fold->prefix.blocks == fold->capacity && !widen_ring(fold))
        return false;
    *slot_of(fold, fold->ring_end++) = (slot_t){.state = BLOCK_FREE};
    fold->free_count++;
    return true;
}

static void set_state(ws_fold_t *fold, slot_t *slot, block_state_t state) {
    fold->free_count += state == BLOCK_FREE;
    fold->free_count -= slot->state == BLOCK_FREE;
    slot->state = state;
}

static void skip_to_free(ws_fold_t *fold) {
    if (fold->free_count == 0) // spares a walk through the whole ring
        fold->next_free = fold->ring_end;
    while (fold->next_free < fold->ring_end && slot_of(fold, fold->next_free)->state != BLOCK_FREE)
        fold->next_free++;
}

uint64_t ws_fold_lend(ws_fold_t *fold, uint64_t count) {
    uint64_t lent = 0;
    if (ws_fold_is_resting(fold))
        return 0;
    for (; lent < count && fold->reason == WS_INCOMPLETE && fold->next_free < fold->failed_block;
         lent++, fold->next_free++) {
        if (fold->next_free == fold->ring_end && !extend_ring(fold))
            break;
        slot_t *slot = slot_of(fold, fold->next_free);
        if (slot->state != BLOCK_FREE || (slot->deaths > 0 && lent > 0))
            break;
        set_state(fold, slot, BLOCK_LENT);
        slot->holders = 1;
        count = slot->deaths > 0 ? 1 : count;
    }
    skip_to_free(fold);
    return lent;
}

// Returns NULL unless the block is still needed and in that state.
static slot_t *slot_in(const ws_fold_t *fold, uint64_t block, block_state_t state) {
    const bool is_wanted =
        block >= fold->prefix.blocks && block < fold->ring_end && block < fold->failed_block;
    return is_wanted && slot_of(fold, block)->state == state ? slot_of(fold, block) : NULL;
}

static slot_t *awaited_slot(const ws_fold_t *fold, uint64_t block) {
    slot_t *slot = slot_in(fold, block, BLOCK_LENT);
    return slot ? slot : slot_in(fold, block, BLOCK_FREE);
}

static void set_free(ws_fold_t *fold, uint64_t block) {
    set_state(fold, slot_of(fold, block), BLOCK_FREE);
    fold->next_free = WS_MIN(fold->next_free, block);
}

void ws_fold_lend_again(ws_fold_t *fold, uint64_t first, uint64_t count) {
    for (uint64_t block = first; block < first + count; block++)
        if (slot_in(fold, block, BLOCK_LENT))
            slot_of(fold, block)->holders++;
}

void ws_fold_take_back(ws_fold_t *fold, uint64_t first, uint64_t count) {
    for (uint64_t block = first; block < first + count; block++)
        if (slot_in(fold, block, BLOCK_LENT) && --slot_of(fold, block)->holders == 0)
            set_free(fold, block);
}

unsigned ws_fold_holders(const ws_fold_t *fold, uint64_t block) {
    const slot_t *slot = slot_in(fold, block, BLOCK_LENT);
    return slot ? slot->holders : 0;
}

void ws_fold_count_death(ws_fold_t *fold, uint64_t block) {
    if (slot_in(fold, block, BLOCK_LENT))
        slot_of(fold, block)->deaths++;
}

unsigned ws_fold_deaths(const ws_fold_t *fold, uint64_t block) {
    const slot_t *slot = slot_in(fold, block, BLOCK_LENT);
    return slot ? slot->deaths : 0;
}

bool ws_fold_withhold(ws_fold_t *fold, uint64_t block) {
    slot_t *slot = awaited_slot(fold, block);
    if (slot)
        set_state(fold, slot, BLOCK_WITHHELD);
    skip_to_free(fold);
    return slot != NULL;
}

bool ws_fold_is_withheld(const ws_fold_t *fold, uint64_t block) {
    return slot_in(fold, block, BLOCK_WITHHELD) != NULL;
}

void ws_fold_release(ws_fold_t *fold, uint64_t block) {
    if (ws_fold_is_withheld(fold, block))
        set_free(fold, block);
}

bool ws_fold_load_tally(ws_fold_t *fold) {
    if (has_whole_tally(fold))
        return true;
    make_room_for_tally(fold);
    if (fold->prefix.blocks == 0 ||
        fold->shared->load(fold->shared->context, fold->position, &fold->prefix))
        return true;
    ws_fold_end(fold, WS_FAILED);
    return false;
}

static void save(const ws_fold_t *fold, const ws_prefix_t *prefix) {
    fold->shared->save(fold->shared->context, fold->position, prefix);
}

static void fold_block(ws_fold_t *fold, const ws_cell_t *tally) {
    if (!ws_fold_load_tally(fold))
        return;
    ws_prefix_t *next = &fold->next;
    if (!next->tally)
        next->tally = ws_alloc(fold->tally_bytes, 1);
    copy_prefix(fold, next, &fold->prefix);
    ws_prefix_extend(next, &fold->entry->point->layout, tally);

    const ws_stop_reason_t reason = judge(fold, next);
    // Storing the last two prefixes proves where the rule was first met, so the same sweep finds
    // its result again without computing.
    if (reason != WS_INCOMPLETE && !ws_is_stored_length(fold->prefix.blocks))
        save(fold, &fold->prefix);
    if (reason != WS_INCOMPLETE || ws_is_stored_length(next->blocks))
        save(fold, next);
    copy_prefix(fold, &fold->prefix, next);
    if (reason != WS_INCOMPLETE)
        stop(fold, reason);
}

static void fold_what_is_done(ws_fold_t *fold) {
    for (const slot_t *slot = NULL;
         !fold->is_at_goal && (slot = slot_in(fold, fold->prefix.blocks, BLOCK_DONE));)
        fold_block(fold, slot->tally);
    if (fold->reason == WS_INCOMPLETE && !fold->is_at_goal &&
        fold->prefix.blocks == fold->failed_block)
        ws_fold_end(fold, WS_FAILED);
}

void ws_fold_go_on(ws_fold_t *fold) {
    fold->is_restoring = false;
    fold_what_is_done(fold);
}

bool ws_fold_add(ws_fold_t *fold, uint64_t block, const void *tally) {
    slot_t *slot = awaited_slot(fold, block);
    if (!slot)
        return false;
    set_state(fold, slot, BLOCK_DONE);
    memcpy(slot->tally, tally, fold->tally_bytes);
    skip_to_free(fold);
    fold_what_is_done(fold);
    return true;
}

bool ws_fold_fail_block(ws_fold_t *fold, uint64_t block) {
    if (!awaited_slot(fold, block) && !ws_fold_is_withheld(fold, block))
        return false;
    fold->failed_block = block;
    fold_what_is_done(fold);
    return true;
}
