#include "coordinator/queue/pieces.h"

#include "common/memory.h"
#include "coordinator/queue/leases.h"
#include "coordinator/queue/regions/regions.h"
#include "coordinator/queue/reruns.h"
#include "coordinator/queue/sharding.h"
#include "coordinator/queue/spot_checks.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/workers.h"
#include "protocol/state_parts.h"

#include <math.h>

enum {
    // A large piece takes time to arrive, so heartbeats may omit it until all bytes sent before it
    // could have passed: those to its worker over a poor line, and those to all workers over a poor
    // LAN.
    WORKER_BYTES_PER_MS = 250,
    FARM_BYTES_PER_MS = 10000,
    // For the statistics: the rest of a lease and of its result, with the framing of ZeroMQ and
    // CURVE.
    HEADING_BYTES = 256,
};

static ws_lease_totals_t *totals_of(const ws_open_lease_t *lease) {
    ws_coupling_t *coupling = &lease->next.queued->coupling;
    return lease->is_shard ? &coupling->shards : &coupling->spans;
}

// A window has two broadcasts, if its regions need that: its own, and one with all windows since
// the checkpoint. The second serves for both.
static uint64_t choose_broadcast(const ws_queue_worker_t *worker, ws_work_item_t item,
                                 uint64_t keeper_id, ws_piece_t *piece) {
    const ws_replica_t *replica = ws_work_item_replica(item);
    const uint64_t own_id = item.queued->first_broadcast_id + 2 * ws_replica_serial(replica, 0);
    if (piece->region_shards == 0 ||
        (worker->broadcast_id != own_id + 1 &&
         ws_replica_longest_replay(replica, item.piece, keeper_id) == 0))
        return own_id;
    piece->broadcast = ws_input_log_broadcasts(ws_replica_log(replica), true);
    return own_id + 1;
}

void ws_pieces_send(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease) {
    const ws_work_item_t item = lease->next;
    ws_replica_t *replica = ws_work_item_replica(item);
    // A rerun relies on no cache, and leaves nothing in one.
    const uint64_t keeper_id = lease->rerun ? 0 : worker->account->worker_id;
    ws_buffer_t scratch = {0};
    ws_piece_t piece = ws_replica_piece_for(replica, item.piece, keeper_id, &scratch);
    ws_lease_t sent = {.id = lease->id,
                       .point = ws_work_item_point(item),
                       .probe = ws_work_item_probe(item),
                       .first_block = item.block,
                       .block_count = 1,
                       .piece = &piece};
    if (piece.is_shard) {
        sent.broadcast_id = choose_broadcast(worker, item, keeper_id, &piece);
        sent.is_broadcast_new = sent.broadcast_id != worker->broadcast_id;
        worker->broadcast_id = sent.broadcast_id;
    } else if (!lease->rerun) {
        sent.budget_us = ws_replica_notes(replica)->budget_us;
    }
    lease->is_shard = piece.is_shard;
    lease->is_region = piece.region_shards > 0;
    lease->shard_windows = WS_MAX(piece.region_shards, 1);
    for (uint32_t i = piece.shard; i < piece.shard + piece.region_shards; i++) {
        const uint32_t replayed = ws_replica_replayed_windows(replica, i, keeper_id);
        lease->shard_windows += replayed;
        lease->is_cached |= replayed < ws_replica_replayed_windows(replica, i, 0);
    }
    lease->unconfirmed_bytes =
        piece.state.left + (sent.is_broadcast_new ? piece.broadcast.left : 0);
    queue->unconfirmed_bytes += lease->unconfirmed_bytes;
    size_t ahead_bytes = 0;
    for (size_t i = 0; i < worker->lease_count; i++)
        ahead_bytes += worker->leases[i].unconfirmed_bytes;
    lease->confirmed_ms +=
        (int64_t)(ahead_bytes / WORKER_BYTES_PER_MS + queue->unconfirmed_bytes / FARM_BYTES_PER_MS);
    totals_of(lease)->leases++;
    totals_of(lease)->bytes +=
        lease->unconfirmed_bytes + strlen(sent.point->settings) + HEADING_BYTES;
    queue->actions.lend(queue->actions.context, worker->handle, &sent);
    ws_buffer_clear(&scratch);
}

static ws_open_lease_t *piece_lease(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                    uint64_t lease_id, ws_bytes_t bytes) {
    ws_open_lease_t *lease = ws_open_lease_confirm(queue, worker, lease_id);
    if (!lease || !lease->next.piece)
        return NULL;
    totals_of(lease)->bytes += bytes.length;
    return lease;
}

void ws_queue_part(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id, uint64_t offset,
                   ws_bytes_t part) {
    ws_open_lease_t *lease = piece_lease(queue, worker, lease_id, part);
    if (!lease)
        return;
    // The state exists twice, as the joined parts and in the replica, so it may take only half of
    // the memory.
    if (lease->arrived.length + part.length <= queue->memory_bytes / 2) {
        ws_parts_join(&lease->arrived, offset, part);
        return;
    }
    ws_work_item_fail(lease->next, "a replica's state is too large for the coordinator's memory");
    ws_open_lease_recall(queue, worker, lease);
}

static void take_result(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease,
                        ws_reader_t result, const ws_piece_result_t *report) {
    const ws_work_item_t item = lease->next;
    const uint32_t shards = ws_work_item_point(item)->plan.shards;
    uint64_t windows = 0;
    const bool fits = ws_replica_fits(ws_work_item_replica(item), item.piece, result, &windows);
    const uint64_t blocks = lease->is_shard ? lease->shard_windows : WS_MAX(windows * shards, 1);
    const double compute_us =
        ws_queue_worker_credit(queue, worker, lease, item, blocks, report->compute_us);
    ws_lease_totals_t *totals = totals_of(lease);
    totals->results++;
    totals->windows += lease->is_shard ? (double)blocks / shards : fmax(1, (double)windows);
    totals->compute_us += compute_us;
    totals->latency_us += (double)report->latency_us;
    if (fits &&
        (lease->rerun ? !ws_rerun_is_spot_check(lease->rerun) : !ws_work_item_is_withheld(item)) &&
        ws_replica_piece_status(ws_work_item_replica(item), item.piece)->state != WS_PIECE_DONE) {
        if (lease->is_region)
            ws_regions_note_result(queue, worker, item, report->shard_us, compute_us);
        else
            ws_sharding_note_result(worker, item, windows, compute_us);
    }
    if (lease->rerun) {
        ws_rerun_finish(queue, worker, lease->rerun, result);
        return;
    }
    const bool is_chosen =
        !fits || (lease->is_region && ws_regions_draw_check(queue, worker, lease));
    if (is_chosen || !lease->is_region)
        ws_spot_checks_sample(queue, worker, item, 1, result, is_chosen);
    ws_work_item_accept(item, 1, result);
}

void ws_queue_piece_result(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_piece_result_t *report) {
    ws_open_lease_t *lease = piece_lease(queue, worker, report->lease_id, report->end);
    if (!lease)
        return;
    const bool is_in_parts = report->offset > 0;
    const bool is_whole =
        !is_in_parts || ws_parts_join(&lease->arrived, report->offset, report->end);
    const ws_reader_t result = is_in_parts ? ws_reader_of(&lease->arrived)
                                           : (ws_reader_t){report->end.bytes, report->end.length};
    if (is_whole && result.left == 0 && lease->is_cached)
        ws_regions_note_miss(worker, lease->next);
    else if (is_whole && ws_work_item_replica(lease->next))
        take_result(queue, worker, lease, result, report);
    ws_open_lease_close(worker, lease);
}
