// A replica's team is the workers that share its regions. This chooses them, and cuts a run of
// shards among their threads so that all finish at about the same time.
#pragma once

#include "coordinator/queue/state.h"

// One thread of a team, and its region.
typedef struct {
    ws_queue_worker_t *worker;
    double slowness;
    double start_us;                   // after the exchange
    uint32_t first_shard, shard_count; // set by ws_team_cut; a thread may get none
} ws_team_thread_t;

// The threads of one worker follow each other. Start it zeroed, and release `threads` with free().
typedef struct {
    ws_team_thread_t *threads;
    size_t count;
} ws_team_t;

// Returns the worker with this id if it can take regions of the job now, and otherwise NULL.
ws_queue_worker_t *ws_team_find(const ws_queue_t *queue, const ws_queued_job_t *queued,
                                uint64_t worker_id);

// Returns a region's time on one of the worker's threads, over its shards' usual times.
double ws_team_slowness(const ws_queue_worker_t *worker);

// Returns by how much the worker's copy of the broadcast delays it and the workers after it.
double ws_team_delay_us(const ws_queue_worker_t *worker, const ws_replica_t *replica);

// Sets each worker's `claimed_threads` to the regions that it has of the job's replicas, apart from
// the replica `except`, which may be NULL.
void ws_team_count_claims(const ws_queue_t *queue, const ws_queued_job_t *queued,
                          const ws_replica_t *except);

// Returns how many of the worker's threads neither run a long lease nor are claimed.
size_t ws_team_free_threads(const ws_queue_worker_t *worker);

// Chooses the workers that are worth their messages for so much work, given the claims. It keeps
// the order in which they now hold the replica's shards, so that few shards need to move. Some
// worker must be able to take regions.
ws_team_t ws_team_choose(const ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica,
                         double work_us);

// Returns a team of one worker's free threads, or of one of its threads if none is free.
ws_team_t ws_team_of(ws_queue_worker_t *worker);

// Gives each thread its part of so many shards from `first`, and returns when the last ends.
double ws_team_cut(ws_team_t team, const ws_shard_notes_t *shards, uint32_t first,
                   uint32_t shard_count);
