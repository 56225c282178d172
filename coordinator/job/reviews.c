#include "common/memory.h"
#include "common/os/background.h"
#include "coordinator/job/job_parts.h"
#include "sweep/groups/review.h"

#include <stdlib.h>

enum {
    // A plug-in mostly answers within this time, and then costs no turn of the event loop.
    REVIEW_WAIT_MS = 2,
    // No further member is read in the same step once so many bytes of tallies have been loaded.
    MOST_READ_BYTES = 4 << 20,
};

typedef struct {
    ws_review_t review;   // it has members from its first review until its last
    size_t restored;      // the members before this one have been restored since the last review
    size_t awaited_count; // open points that could yet skip one of its members
    bool is_due;
    size_t next_due;
} group_t;

// A member that has new blocks, with their batches.
typedef struct {
    ws_member_t *member;
    ws_batches_t batches;
} reading_t;

struct ws_reviews {
    ws_job_t *job;
    group_t *groups;
    size_t first_due, last_due;

    // The step under way, which is about the first group that is due.
    ws_review_t *reviewed;
    reading_t *readings;
    size_t reading_count;
    bool decides; // every member will then have been read
    ws_background_t *background;
};

static void make_due(ws_reviews_t *reviews, size_t index) {
    group_t *group = &reviews->groups[index];
    if (group->is_due)
        return;
    group->is_due = true;
    group->next_due = WS_NO_GROUP;
    if (reviews->first_due == WS_NO_GROUP)
        reviews->first_due = index;
    else
        reviews->groups[reviews->last_due].next_due = index;
    reviews->last_due = index;
}

static void drop_first_due(ws_reviews_t *reviews) {
    group_t *group = &reviews->groups[reviews->first_due];
    group->is_due = false;
    reviews->first_due = group->next_due;
}

// How long paired variants run depends on which of them are skipped. So they start only once the
// points before them on their curves have ended. Returns the group that waits for this point.
static size_t group_awaiting(const ws_sweep_t *sweep, size_t position) {
    const ws_sweep_point_t *entry = &sweep->points[position];
    if (entry->next_on_curve == WS_NO_POSITION ||
        entry->rule.stop_below_fer + entry->rule.stop_below_ber == 0)
        return WS_NO_GROUP;
    const size_t group = sweep->points[entry->next_on_curve].group;
    return group != WS_NO_GROUP && group != entry->group && sweep->is_paired ? group : WS_NO_GROUP;
}

ws_reviews_t *ws_reviews_new(ws_job_t *job) {
    const ws_sweep_t *sweep = job->sweep;
    ws_reviews_t *reviews = ws_alloc(1, sizeof *reviews);
    reviews->job = job;
    reviews->groups = ws_alloc(sweep->group_count, sizeof(group_t));
    reviews->first_due = WS_NO_GROUP;
    for (size_t i = 0; i < sweep->listed_count; i++)
        if (group_awaiting(sweep, i) != WS_NO_GROUP)
            reviews->groups[group_awaiting(sweep, i)].awaited_count++;
    for (size_t i = 0; i < sweep->group_count; i++)
        make_due(reviews, i);
    return reviews;
}

static void drop_readings(ws_reviews_t *reviews) {
    for (size_t i = 0; i < reviews->reading_count; i++)
        ws_batches_clear(&reviews->readings[i].batches);
    free(reviews->readings);
    reviews->readings = NULL;
    reviews->reading_count = 0;
}

static void drop_members(group_t *group) {
    for (size_t i = 0; i < group->review.count; i++)
        if (group->review.members[i].position == WS_NO_POSITION)
            ws_point_destroy((ws_point_t *)group->review.members[i].point);
    free(group->review.members);
    free(group->review.search_state);
    group->review = (ws_review_t){0};
}

void ws_reviews_destroy(ws_reviews_t *reviews) {
    ws_background_abandon(reviews->background);
    ws_background_destroy(reviews->background);
    drop_readings(reviews);
    for (size_t i = 0; i < reviews->job->sweep->group_count; i++)
        drop_members(&reviews->groups[i]);
    free(reviews->groups);
    free(reviews);
}

void ws_reviews_note_goal(ws_reviews_t *reviews, size_t position) {
    make_due(reviews, reviews->job->sweep->points[position].group);
}

void ws_reviews_note_end(ws_reviews_t *reviews, size_t position) {
    const ws_sweep_t *sweep = reviews->job->sweep;
    const size_t awaiting = group_awaiting(sweep, position);
    if (sweep->points[position].group != WS_NO_GROUP)
        make_due(reviews, sweep->points[position].group);
    if (awaiting != WS_NO_GROUP && --reviews->groups[awaiting].awaited_count == 0)
        make_due(reviews, awaiting);
}

bool ws_reviews_are_due(const ws_reviews_t *reviews) {
    return reviews->first_due != WS_NO_GROUP;
}

static ws_fold_t *fold_of(const ws_reviews_t *reviews, const ws_member_t *member) {
    return reviews->job->points[member->position].fold;
}

static bool is_open(const ws_reviews_t *reviews, size_t position) {
    return reviews->job->points[position].is_open;
}

// A search starts from its one listed point, also when the sweep has more from before a reload.
static void list_members(const ws_reviews_t *reviews, size_t index) {
    const ws_sweep_t *sweep = reviews->job->sweep;
    const ws_point_group_t *listed = &sweep->groups[index];
    ws_review_t *review = &reviews->groups[index].review;
    review->search = listed->search;
    review->search_state = listed->search ? ws_alloc(1, sizeof(ws_search_state_t)) : NULL;
    for (size_t i = 0; i < (listed->search ? 1 : listed->count); i++) {
        const ws_sweep_point_t *entry = &sweep->points[listed->positions[i]];
        review->members = ws_grow(review->members, review->count, sizeof(ws_member_t));
        ws_member_t *member = &review->members[review->count++];
        *member = (ws_member_t){.point = entry->point,
                                .rule = &entry->rule,
                                .question = entry->question,
                                .position = listed->positions[i],
                                .step = entry->step};
        ws_member_start(member);
    }
    reviews->groups[index].restored = review->count;
}

static bool has_open_point(const ws_reviews_t *reviews, size_t index) {
    const ws_point_group_t *listed = &reviews->job->sweep->groups[index];
    for (size_t i = 0; i < listed->count; i++)
        if (is_open(reviews, listed->positions[i]))
            return true;
    return false;
}

static bool restore_members(ws_reviews_t *reviews, group_t *group) {
    for (; group->restored < group->review.count; group->restored++) {
        const ws_member_t *member = &group->review.members[group->restored];
        if (is_open(reviews, member->position) && member->goal.blocks > member->blocks &&
            !ws_job_restore_member(reviews->job, member->position))
            return false;
    }
    return true;
}

static bool are_at_goals(const ws_reviews_t *reviews, const ws_review_t *review) {
    for (const ws_member_t *member = review->members; member < review->members + review->count;
         member++)
        if (is_open(reviews, member->position) && !ws_fold_is_at_goal(fold_of(reviews, member)))
            return false;
    return true;
}

// Returns the bytes that it has loaded.
static size_t add_reading(ws_reviews_t *reviews, ws_member_t *member, uint64_t blocks) {
    const ws_prefix_source_t source = ws_job_prefix_source(reviews->job, member->position);
    reading_t reading = {.member = member};
    ws_member_cut(member, blocks, &reading.batches);
    if (!ws_batches_load(&reading.batches, &member->point->layout, NULL, &source)) {
        ws_batches_clear(&reading.batches);
        ws_job_fail_member(reviews->job, member->position, NULL);
        return 0;
    }
    reviews->readings = ws_grow(reviews->readings, reviews->reading_count, sizeof reading);
    reviews->readings[reviews->reading_count++] = reading;
    return reading.batches.count * ws_layout_bytes(&member->point->layout);
}

static void load_readings(ws_reviews_t *reviews, const ws_review_t *review) {
    size_t bytes = 0, index = 0;
    for (; index < review->count && bytes < MOST_READ_BYTES; index++) {
        ws_member_t *member = &review->members[index];
        const uint64_t blocks = ws_fold_prefix(fold_of(reviews, member))->blocks;
        if (is_open(reviews, member->position) && blocks != member->blocks)
            bytes += add_reading(reviews, member, blocks);
        member->end = ws_fold_reason(fold_of(reviews, member));
    }
    reviews->decides = index == review->count;
}

// It touches nothing of the job but the first group's members, so it may run on another thread.
static void read_and_decide(void *context) {
    ws_reviews_t *reviews = context;
    for (size_t i = 0; i < reviews->reading_count && !ws_background_is_abandoned(); i++)
        ws_member_read(reviews->readings[i].member, &reviews->readings[i].batches);
    if (reviews->decides && !ws_background_is_abandoned())
        ws_review_decide(reviews->reviewed);
}

static bool has_plugin(const ws_review_t *review) {
    for (size_t i = 0; i < review->count; i++)
        if (ws_model_is_plugin(review->members[i].point->model))
            return true;
    return false;
}

// Returns false if the sweep has no room, which takes many reloads that each lead elsewhere.
static bool add_to_job(ws_reviews_t *reviews, size_t index, ws_member_t *member) {
    ws_job_t *job = reviews->job;
    member->position =
        ws_sweep_add_found(job->sweep, index, (ws_point_t *)member->point, member->step);
    member->point =
        member->position != WS_NO_POSITION ? job->sweep->points[member->position].point : NULL;
    if (member->point)
        ws_job_open_point(job, member->position);
    return member->point != NULL;
}

static void give_up_search(ws_reviews_t *reviews, group_t *group, const char *why) {
    for (size_t i = 0; i < group->review.count; i++) {
        const size_t position = group->review.members[i].position;
        if (position != WS_NO_POSITION && is_open(reviews, position))
            ws_job_fail_member(reviews->job, position, why);
    }
}

static void apply_decisions(ws_reviews_t *reviews, size_t index) {
    group_t *group = &reviews->groups[index];
    if (group->review.search && *group->review.search_state->failure) {
        give_up_search(reviews, group, group->review.search_state->failure);
        return;
    }
    for (size_t i = 0; i < group->review.count; i++) {
        ws_member_t *member = &group->review.members[i];
        if (member->position == WS_NO_POSITION && !add_to_job(reviews, index, member)) {
            give_up_search(reviews, group,
                           "its search has no room for more points; run the sweep again");
            return;
        }
        if (!is_open(reviews, member->position))
            continue;
        if (member->end == WS_INCOMPLETE) {
            ws_fold_set_goal(fold_of(reviews, member), member->goal);
            continue;
        }
        ws_fold_end(fold_of(reviews, member), member->end);
        ws_job_close_if_ended(reviews->job, member->position);
    }
    group->restored = 0;
}

// The group stays the first that is due, so that its members are restored next.
static bool end_step(ws_reviews_t *reviews) {
    if (reviews->background && !ws_background_is_done(reviews->background))
        return false;
    ws_background_destroy(reviews->background);
    reviews->background = NULL;
    drop_readings(reviews);
    if (reviews->decides)
        apply_decisions(reviews, reviews->first_due);
    return true;
}

bool ws_reviews_advance(ws_reviews_t *reviews) {
    if (reviews->background)
        return end_step(reviews);
    const size_t index = reviews->first_due;
    group_t *group = &reviews->groups[index];
    if (!has_open_point(reviews, index))
        drop_members(group);
    else if (group->review.count == 0 && group->awaited_count == 0)
        list_members(reviews, index);
    if (!restore_members(reviews, group))
        return false;
    if (group->review.count == 0 || !are_at_goals(reviews, &group->review)) {
        drop_first_due(reviews);
        return true;
    }
    load_readings(reviews, &group->review);
    reviews->reviewed = &group->review;
    if (has_plugin(&group->review)) {
        reviews->background = ws_background_new(read_and_decide, reviews);
        ws_background_await(reviews->background, REVIEW_WAIT_MS);
    } else {
        read_and_decide(reviews);
    }
    return end_step(reviews);
}
