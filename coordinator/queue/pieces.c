#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"
#include "protocol/state_parts.h"

#include <math.h>

enum {
    // A lease is not missed until its state has had the time to pass what was sent before it: to
    // the same worker over a poor line, and to all workers over a poor LAN.
    WORKER_BYTES_PER_MS = 250,
    FARM_BYTES_PER_MS = 10000,
    // The rest of a lease and of its result, with the framing of ZeroMQ and CURVE.
    HEADING_BYTES = 256,
};

static ws_traffic_t *traffic_of(const ws_held_t *held) {
    ws_coupling_t *coupling = &held->next.tenant->coupling;
    return held->is_shard ? &coupling->shards : &coupling->spans;
}

void ws_pieces_send(ws_queue_t *queue, ws_member_t *member, ws_held_t *held) {
    const ws_place_t place = held->next;
    ws_replica_t *relay = ws_place_relay(place);
    const ws_piece_t piece = ws_replica_piece(relay, place.piece);
    ws_lease_t lease = {.id = held->id,
                        .point = ws_place_point(place),
                        .probe = ws_place_probe(place),
                        .first_block = place.block,
                        .block_count = 1,
                        .piece = &piece};
    if (piece.is_shard) {
        lease.broadcast_id = place.tenant->first_broadcast_id + place.piece - piece.shard;
        lease.is_broadcast_new = lease.broadcast_id != member->broadcast_id;
        member->broadcast_id = lease.broadcast_id;
    } else if (!held->errand) {
        lease.budget_us = ws_replica_notes(relay)->budget_us;
    }
    held->is_shard = piece.is_shard;
    held->unconfirmed_bytes =
        piece.state.left + (lease.is_broadcast_new ? piece.broadcast.left : 0);
    queue->unconfirmed_bytes += held->unconfirmed_bytes;
    size_t ahead_bytes = 0;
    for (size_t i = 0; i < member->held_count; i++)
        ahead_bytes += member->held[i].unconfirmed_bytes;
    held->confirmed_ms +=
        (int64_t)(ahead_bytes / WORKER_BYTES_PER_MS + queue->unconfirmed_bytes / FARM_BYTES_PER_MS);
    traffic_of(held)->leases++;
    traffic_of(held)->bytes +=
        held->unconfirmed_bytes + strlen(lease.point->settings) + HEADING_BYTES;
    queue->actions.lend(queue->actions.context, member->handle, &lease);
}

static ws_held_t *held_piece(const ws_queue_t *queue, ws_member_t *member, uint64_t lease_id,
                             ws_bytes_t bytes) {
    ws_held_t *held = ws_member_confirm(queue, member, lease_id);
    if (!held || !held->next.piece)
        return NULL;
    traffic_of(held)->bytes += bytes.length;
    return held;
}

void ws_queue_part(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id, uint64_t offset,
                   ws_bytes_t part) {
    ws_held_t *held = held_piece(queue, member, lease_id, part);
    if (!held)
        return;
    // Joining the parts and taking the state over both copy it.
    if (held->arrived.length + part.length <= queue->memory_bytes / 2) {
        ws_parts_join(&held->arrived, offset, part);
        return;
    }
    ws_place_fail(held->next, "a replica's state is too large for the coordinator's memory");
    ws_member_recall(queue, member, held);
}

static void take_result(ws_queue_t *queue, ws_member_t *member, ws_held_t *held, ws_reader_t result,
                        const ws_piece_result_t *report) {
    const ws_place_t place = held->next;
    const uint32_t shards = ws_place_point(place)->plan.shards;
    uint64_t windows = 0;
    const bool fits = ws_replica_fits(ws_place_relay(place), result, &windows);
    const double compute_us =
        ws_member_credit(queue, member, held, place,
                         held->is_shard ? 1 : WS_MAX(windows * shards, 1), report->compute_us);
    ws_traffic_t *traffic = traffic_of(held);
    traffic->results++;
    traffic->windows += held->is_shard ? 1.0 / shards : fmax(1, (double)windows);
    traffic->compute_us += compute_us;
    traffic->latency_us += (double)report->latency_us;
    if (fits && (held->errand ? !held->errand->first.result.bytes : !ws_place_is_withheld(place)) &&
        ws_replica_loan(ws_place_relay(place), place.piece)->state != WS_LOAN_DONE)
        ws_staging_note(member, place, windows, compute_us);
    if (held->errand) {
        ws_errands_finish(queue, member, held->errand, result);
        return;
    }
    ws_errands_sample(queue, member, place, 1, result, !fits);
    ws_place_accept(place, 1, result);
}

void ws_queue_piece_result(ws_queue_t *queue, ws_member_t *member,
                           const ws_piece_result_t *report) {
    ws_held_t *held = held_piece(queue, member, report->lease_id, report->end);
    if (!held)
        return;
    const bool is_in_parts = report->offset > 0;
    const bool is_whole =
        !is_in_parts || ws_parts_join(&held->arrived, report->offset, report->end);
    const ws_reader_t result = is_in_parts ? ws_reader_of(&held->arrived)
                                           : (ws_reader_t){report->end.bytes, report->end.length};
    if (is_whole && ws_place_relay(held->next))
        take_result(queue, member, held, result, report);
    ws_member_close(member, held);
}
