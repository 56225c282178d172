// The review of a group: the step from its members' results to their next goals, or to their ends.
#pragma once

#include "sweep/groups/member.h"
#include "sweep/search/search.h"

// The state of a group between reviews.
typedef struct {
    ws_member_t *members; // of a search, in the order of their steps
    size_t count;
    const ws_search_t *search; // both are NULL unless the group is an automatic curve
    ws_search_state_t *search_state;
} ws_review_t;

// Gives each member that has not ended a goal, or else ends them all. All must have been read at
// their last goals. A search may add members, which have the position WS_NO_POSITION and a point
// that the caller takes over. Making those points calls the model.
void ws_review_decide(ws_review_t *review);
