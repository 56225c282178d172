#include "coordinator/queue/work_items.h"

#include "common/memory.h"

#include <inttypes.h>

// After a death in a span of several windows, the next span is this many times shorter. That
// narrows down a window that kills in a few tries. SPAN_REGROWTH in sharding.c undoes it.
enum { SHORTENING = 4 };

ws_replica_t *ws_work_item_replica(ws_work_item_t item) {
    ws_replica_t *replica =
        ws_open_replicas_find(ws_job_open_replicas(item.queued->job), item.position, item.block);
    return replica && ws_replica_piece_status(replica, item.piece) ? replica : NULL;
}

// Returns NULL unless the piece is still needed and in that state.
static ws_piece_status_t *status_if(ws_work_item_t item, ws_piece_state_t state) {
    const ws_replica_t *replica = ws_work_item_replica(item);
    ws_piece_status_t *status = replica ? ws_replica_piece_status(replica, item.piece) : NULL;
    return status && status->state == state ? status : NULL;
}

uint64_t ws_work_item_blocks(ws_work_item_t item) {
    const ws_replica_t *replica = item.piece ? ws_work_item_replica(item) : NULL;
    const ws_piece_t piece = replica ? ws_replica_piece(replica, item.piece) : (ws_piece_t){0};
    return WS_MAX(piece.window_count * ws_work_item_point(item)->plan.shards + piece.region_shards,
                  1);
}

ws_label_t ws_work_item_name(ws_work_item_t item) {
    const ws_replica_t *replica = item.piece ? ws_work_item_replica(item) : NULL;
    ws_label_t name;
    if (replica)
        snprintf(name.text, sizeof name.text, "window %" PRIu64 " of replica %" PRIu64,
                 ws_replica_window(replica), item.block);
    else
        snprintf(name.text, sizeof name.text, "block %" PRIu64, item.block);
    return name;
}

void ws_work_item_lend_again(ws_work_item_t first, uint64_t count) {
    ws_piece_status_t *status = first.piece ? status_if(first, WS_PIECE_LENT) : NULL;
    if (!first.piece)
        ws_fold_lend_again(ws_work_item_fold(first), first.block, count);
    else if (status)
        status->holders++;
}

void ws_work_item_take_back(ws_work_item_t first, uint64_t count) {
    ws_piece_status_t *status = first.piece ? status_if(first, WS_PIECE_LENT) : NULL;
    if (!first.piece)
        ws_fold_take_back(ws_work_item_fold(first), first.block, count);
    else if (status && --status->holders == 0)
        status->state = WS_PIECE_FREE;
}

unsigned ws_work_item_holders(ws_work_item_t item) {
    if (!item.piece)
        return ws_fold_holders(ws_work_item_fold(item), item.block);
    const ws_piece_status_t *status = status_if(item, WS_PIECE_LENT);
    return status ? status->holders : 0;
}

void ws_work_item_shorten(ws_work_item_t item, uint64_t windows) {
    ws_replica_notes(ws_work_item_replica(item))->span_limit = WS_MAX(windows / SHORTENING, 1);
}

bool ws_work_item_count_death(ws_work_item_t item) {
    if (!item.piece) {
        ws_fold_count_death(ws_work_item_fold(item), item.block);
        return false;
    }
    ws_piece_status_t *status = status_if(item, WS_PIECE_LENT);
    if (!status)
        return false;
    ws_replica_t *replica = ws_work_item_replica(item);
    const uint64_t windows = ws_replica_piece(replica, item.piece).window_count;
    const bool is_one_window =
        windows <= 1 && ws_replica_longest_replay(replica, item.piece, 0) == 0;
    if (windows > 1)
        ws_work_item_shorten(item, windows);
    status->deaths += is_one_window;
    return !is_one_window;
}

unsigned ws_work_item_deaths(ws_work_item_t item) {
    if (!item.piece)
        return ws_fold_deaths(ws_work_item_fold(item), item.block);
    const ws_piece_status_t *status = status_if(item, WS_PIECE_LENT);
    return status ? status->deaths : 0;
}

bool ws_work_item_withhold(ws_work_item_t item) {
    if (!item.piece)
        return ws_fold_withhold(ws_work_item_fold(item), item.block);
    ws_piece_status_t *status = status_if(item, WS_PIECE_LENT);
    status = status ? status : status_if(item, WS_PIECE_FREE);
    if (status)
        status->state = WS_PIECE_WITHHELD;
    return status != NULL;
}

bool ws_work_item_is_withheld(ws_work_item_t item) {
    return item.piece ? status_if(item, WS_PIECE_WITHHELD) != NULL
                      : ws_fold_is_withheld(ws_work_item_fold(item), item.block);
}

void ws_work_item_release(ws_work_item_t item) {
    ws_piece_status_t *status = item.piece ? status_if(item, WS_PIECE_WITHHELD) : NULL;
    if (!item.piece)
        ws_fold_release(ws_work_item_fold(item), item.block);
    else if (status)
        status->state = WS_PIECE_FREE;
}

void ws_work_item_accept(ws_work_item_t first, uint64_t count, ws_reader_t result) {
    ws_job_t *job = first.queued->job;
    ws_point_history_t *history = ws_work_item_history(first);
    if (!first.piece) {
        history->fresh_blocks += ws_job_add(job, first.position, first.block, count, result.bytes);
        return;
    }
    ws_replica_t *replica = ws_work_item_replica(first);
    const uint64_t blocks = ws_work_item_blocks(first);
    if (replica && ws_open_replicas_accept(ws_job_open_replicas(job), replica, first.piece, result))
        history->fresh_blocks += blocks;
}

void ws_work_item_fail(ws_work_item_t item, const char *why) {
    if (!item.piece || ws_work_item_replica(item))
        ws_job_fail(item.queued->job, item.position, item.block, why);
}
