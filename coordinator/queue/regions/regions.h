// Lends the regions of a replica whose shards keep their state on the workers, and deals with what
// comes back or fails to. planning.h decides who gets which shards.
#pragma once

#include "coordinator/queue/state.h"

// Lends one free region of the replica's window to its own worker, if that has room. Returns
// whether it did. Some worker must have room for a region.
bool ws_regions_lend(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica);

// Returns how long the worker is expected to take for the region, with any replay.
double ws_regions_piece_us(const ws_queue_worker_t *worker, ws_work_item_t item);

// Returns how long a region may wait on a LAN that is carrying its replica's whole state. A region
// that is late by less is no straggler, and a copy would only add to the traffic.
double ws_regions_transfer_ms(ws_work_item_t item);

// Notes that the worker has computed the region and keeps its states, and learns from `shard_us`.
// No shard is believed to have taken longer than `compute_us`.
void ws_regions_note_result(const ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t item,
                            ws_bytes_t shard_us, double compute_us);

// Returns whether the region that the worker has just returned is to get a spot check.
bool ws_regions_draw_check(ws_queue_t *queue, const ws_queue_worker_t *worker,
                           const ws_open_lease_t *lease);

// Notes that the worker lacks the states of a region that it was lent, which must then be replayed.
void ws_regions_note_miss(const ws_queue_worker_t *worker, ws_work_item_t item);

// Takes their regions from workers that are silent or far too slow, while others wait for them.
void ws_regions_recall_stuck(ws_queue_t *queue);
