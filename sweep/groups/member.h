// A member is a point that does not end by itself, since its end depends on other points or on a
// figure that only its model can compute. It runs up to a goal and waits there. When all members of
// its group wait, a review reads their results and sets new goals. A review reads nothing but
// those results, so its decisions are the same on any workers, and a resumed run repeats them.
#pragma once

#include "sweep/figures/intervals.h"
#include "sweep/question.h"

// From fewer replicas, a spread that is small by chance would too often end a point.
enum { WS_LEAST_SPREAD_REPLICAS = 8 };

typedef struct {
    uint64_t blocks;
    bool stops_at_rule; // it waits sooner, as soon as ws_stop_rule_judge ends it
    // Later goals are expected to reach this far, and cannot pass that. These only guide the
    // lending, and may be 0.
    uint64_t likely_blocks, most_blocks;
} ws_goal_t;

typedef struct {
    const ws_point_t *point;
    const ws_stop_rule_t *rule;
    const ws_question_t *question; // or NULL
    size_t position;               // in its sweep
    int32_t step;                  // on the lattice of its search

    // What was last read of it.
    uint64_t blocks;
    ws_cell_t counts[WS_STANDARD_CELLS];
    ws_interval_t target_figure, precise_figure; // that of the question; the first of the rule
    ws_stop_reason_t verdict;                    // of its rule; it stays once the rule is met
    ws_goal_t rule_goal;                         // until then, where the rule is judged next

    ws_goal_t goal;
    ws_stop_reason_t end; // WS_INCOMPLETE while it goes on
} ws_member_t;

// Sets up the reading of a member without blocks, once it has its point, rule and question.
void ws_member_start(ws_member_t *member);

// Chooses the batches that a reading of so many blocks needs, which may be only one.
void ws_member_cut(const ws_member_t *member, uint64_t blocks, ws_batches_t *batches);

// Reads the member's results, and judges them by its whole stop rule. This calls the model.
void ws_member_read(ws_member_t *member, const ws_batches_t *batches);

// Returns the fewest blocks from which the interval of a figure can be relied on.
uint64_t ws_member_least_blocks(const ws_member_t *member, size_t figure);

// Returns the most blocks that the member may take.
uint64_t ws_member_most_blocks(const ws_member_t *member);

// Returns the most blocks that the member may take to keep up with its paired variants.
uint64_t ws_member_most_paired_blocks(const ws_member_t *member);

// Returns about how many blocks give the member its rule's `min_frames`.
uint64_t ws_member_blocks_for_min_frames(const ws_member_t *member);

// Raises the goal to about so many blocks, as far as the member may take them. Returns whether it
// then has any to run.
bool ws_member_grow(ws_member_t *member, double blocks);

// Sets the goal towards meeting the rule, but at no more than about `most_blocks`. Returns false if
// the member has met its rule.
bool ws_member_follow_rule(ws_member_t *member, double most_blocks);
