// Plans each window of a replica in regions: which thread computes which shards, which shards move
// to another worker afterwards, and whether the window ends with a checkpoint.
#pragma once

#include "coordinator/queue/state.h"

// Cuts the window that has just had its exchange into regions. Some worker must have room for one.
void ws_planning_cut_window(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica);

// Gives a free region whose worker is gone or has lost the states to others. If it must be
// replayed, it is cut among all of them. Some worker must have room for a region.
void ws_planning_reassign(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica);
