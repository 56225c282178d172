#include "sweep/groups/review.h"

#include "common/memory.h"

#include <math.h>

// Each point first meets its own rule, and then all get the blocks of the longest. A point that is
// alone in its group therefore just follows its rule.
static void decide_for_variants(ws_member_t *members, size_t count) {
    bool goes_on = false;
    uint64_t longest = 0;
    for (ws_member_t *member = members; member < members + count; member++)
        if (member->end == WS_INCOMPLETE) {
            goes_on |= ws_member_follow_rule(member, INFINITY);
            longest = WS_MAX(longest, member->blocks);
        }
    if (goes_on)
        return;
    for (ws_member_t *member = members; member < members + count; member++)
        if (member->end == WS_INCOMPLETE) {
            member->goal.blocks = WS_MIN(longest, ws_member_most_paired_blocks(member));
            goes_on |= member->goal.blocks > member->blocks;
        }
    for (ws_member_t *member = members; !goes_on && member < members + count; member++)
        if (member->end == WS_INCOMPLETE)
            member->end = member->verdict;
}

void ws_review_decide(ws_review_t *review) {
    for (size_t i = 0; i < review->count; i++)
        review->members[i].goal = (ws_goal_t){.blocks = review->members[i].blocks};
    if (review->search)
        ws_search_decide(review->search, review->search_state, &review->members, &review->count);
    else
        decide_for_variants(review->members, review->count);
}
