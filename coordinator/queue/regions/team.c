#include "coordinator/queue/regions/team.h"

#include "common/memory.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"

#include <math.h>

enum {
    // A region's lease and result hold a window up by about this long.
    REGION_US = 50,
    // Each remote worker gets its own copy of the broadcast. The LAN is taken to carry 1 Gb/s. Only
    // half of that time counts, since the results of earlier workers also cross the LAN earlier.
    BROADCAST_BYTES_PER_US = 250,
    BISECTIONS = 10,
};

typedef struct {
    ws_queue_worker_t *worker;
    size_t threads;
    double speed; // in average threads
    uint32_t first_shard;
} member_t;

static bool can_take_regions(const ws_queue_t *queue, const ws_queued_job_t *queued,
                             const ws_queue_worker_t *worker) {
    return worker->account->state == WS_WORKING && worker != queue->trial_worker &&
           worker->long_count < worker->account->threads &&
           ws_worker_slot_is_available(queued, worker);
}

static ws_queue_worker_t *find(const ws_queue_t *queue, uint64_t worker_id) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (queue->workers[i]->account->worker_id == worker_id)
            return queue->workers[i];
    return NULL;
}

ws_queue_worker_t *ws_team_find(const ws_queue_t *queue, const ws_queued_job_t *queued,
                                uint64_t worker_id) {
    ws_queue_worker_t *worker = find(queue, worker_id);
    return worker && can_take_regions(queue, queued, worker) ? worker : NULL;
}

double ws_team_slowness(const ws_queue_worker_t *worker) {
    return worker->region_slowness > 0 ? worker->region_slowness : worker->account->slowness;
}

double ws_team_delay_us(const ws_queue_worker_t *worker, const ws_replica_t *replica) {
    const double bytes = (double)ws_input_log_broadcasts(ws_replica_log(replica), false).left;
    return worker->is_local ? 0 : bytes / BROADCAST_BYTES_PER_US;
}

void ws_team_count_claims(const ws_queue_t *queue, const ws_queued_job_t *queued,
                          const ws_replica_t *except) {
    for (size_t i = 0; i < queue->worker_count; i++)
        queue->workers[i]->claimed_threads = 0;
    ws_replica_t *replica = NULL;
    for (size_t i = 0; (replica = ws_open_replicas_at(ws_job_open_replicas(queued->job), i)); i++) {
        const ws_replica_notes_t *notes = ws_replica_notes(replica);
        if (replica == except || notes->regions.thread_count == 0)
            continue;
        const ws_shard_notes_t *shards = ws_replica_shards(replica);
        const uint32_t end = ws_job_sweep(queued->job)->points[notes->position].point->plan.shards;
        for (uint32_t first = 0; first < end; first += shards[first].region_shards) {
            ws_queue_worker_t *worker = find(queue, shards[first].next_worker_id);
            if (worker)
                worker->claimed_threads++;
        }
    }
}

size_t ws_team_free_threads(const ws_queue_worker_t *worker) {
    const size_t taken = worker->long_count + worker->claimed_threads;
    return worker->account->threads - WS_MIN(taken, worker->account->threads);
}

static void add_threads(ws_team_t *team, ws_queue_worker_t *worker, size_t count, double start_us) {
    team->threads = ws_resize(team->threads, team->count + count, sizeof *team->threads);
    while (count-- > 0)
        team->threads[team->count++] = (ws_team_thread_t){
            .worker = worker, .slowness = ws_team_slowness(worker), .start_us = start_us};
}

ws_team_t ws_team_of(ws_queue_worker_t *worker) {
    ws_team_t team = {0};
    add_threads(&team, worker, WS_MAX(ws_team_free_threads(worker), 1), 0);
    return team;
}

static int compare_ids(const member_t *a, const member_t *b) {
    const uint64_t first = a->worker->account->worker_id, second = b->worker->account->worker_id;
    return (first > second) - (first < second);
}

static int fastest_first(const void *a, const void *b) {
    const double first = ((const member_t *)a)->speed, second = ((const member_t *)b)->speed;
    return first == second ? compare_ids(a, b) : first > second ? -1 : 1;
}

static int by_shard(const void *a, const void *b) {
    const uint32_t first = ((const member_t *)a)->first_shard;
    const uint32_t second = ((const member_t *)b)->first_shard;
    return first == second ? compare_ids(a, b) : first < second ? -1 : 1;
}

// Lists the workers with free threads or, if there are none, all that can take regions.
static size_t list_candidates(const ws_queue_t *queue, const ws_queued_job_t *queued,
                              member_t *members) {
    size_t count = 0;
    for (size_t least = 0; count == 0 && least <= 1; least++)
        for (size_t i = 0; i < queue->worker_count; i++) {
            ws_queue_worker_t *worker = queue->workers[i];
            const size_t threads = WS_MAX(ws_team_free_threads(worker), least);
            if (threads > 0 && can_take_regions(queue, queued, worker))
                members[count++] = (member_t){.worker = worker,
                                              .threads = threads,
                                              .speed = (double)threads / ws_team_slowness(worker)};
        }
    return count;
}

// Each of the job's other replicas is left a thread, even if it has none at this moment.
static size_t most_threads(ws_work_item_t item, double work_us) {
    const uint64_t others =
        ws_open_replicas_runnable_count(ws_job_open_replicas(item.queued->job)) - 1;
    const double available =
        fmin((double)item.queued->threads - (double)others, ws_work_item_point(item)->plan.shards);
    // With n threads, a window takes work_us / n + n * REGION_US.
    return (size_t)fmax(1, fmin(sqrt(work_us / REGION_US), available));
}

// Keeps those of the candidates that shorten the window, and returns their count.
static size_t pick(ws_work_item_t item, const ws_replica_t *replica, member_t *members,
                   size_t count, double work_us) {
    const uint64_t max_workers = ws_job_sweep(item.queued->job)->max_workers;
    uint64_t free_slots = max_workers > 0 ? max_workers - item.queued->taken_slots : UINT64_MAX;
    size_t threads_left = most_threads(item, work_us);
    qsort(members, count, sizeof *members, fastest_first);
    size_t picked = 0;
    double speed = 0;
    for (size_t i = 0; i < count && threads_left > 0; i++) {
        member_t member = members[i];
        member.threads = WS_MIN(member.threads, threads_left);
        const double new_speed = speed + (double)member.threads / ws_team_slowness(member.worker);
        const bool has_slot = ws_worker_slot_is_held(item.queued, member.worker);
        if ((!has_slot && free_slots == 0) ||
            (picked > 0 &&
             work_us / speed - work_us / new_speed < ws_team_delay_us(member.worker, replica)))
            continue;
        free_slots -= !has_slot;
        threads_left -= member.threads;
        speed = new_speed;
        members[picked++] = member;
    }
    return picked;
}

ws_team_t ws_team_choose(const ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica,
                         double work_us) {
    member_t *members = ws_alloc(queue->worker_count, sizeof *members);
    const size_t count =
        pick(item, replica, members, list_candidates(queue, item.queued, members), work_us);
    const ws_shard_notes_t *shards = ws_replica_shards(replica);
    for (member_t *member = members; member < members + count; member++)
        while (member->first_shard < ws_work_item_point(item)->plan.shards &&
               shards[member->first_shard].worker_id != member->worker->account->worker_id)
            member->first_shard++;
    qsort(members, count, sizeof *members, by_shard);
    ws_team_t team = {0};
    double start_us = 0;
    for (size_t i = 0; i < count; i++) {
        start_us += ws_team_delay_us(members[i].worker, replica);
        add_threads(&team, members[i].worker, members[i].threads, start_us);
    }
    free(members);
    return team;
}

// Gives each thread in turn as many shards as it can do within the time. Returns whether that is
// all.
static bool cut_within(ws_team_t team, const ws_shard_notes_t *shards, uint32_t next, uint32_t end,
                       double limit_us) {
    for (ws_team_thread_t *thread = team.threads; thread < team.threads + team.count; thread++) {
        thread->first_shard = next;
        for (double left_us = (limit_us - thread->start_us) / thread->slowness;
             next < end && shards[next].usual_us <= left_us; next++)
            left_us -= shards[next].usual_us;
        thread->shard_count = next - thread->first_shard;
    }
    return next == end;
}

double ws_team_cut(ws_team_t team, const ws_shard_notes_t *shards, uint32_t first,
                   uint32_t shard_count) {
    const uint32_t end = first + shard_count;
    double too_short_us = 0, enough_us = 1;
    while (!cut_within(team, shards, first, end, enough_us)) {
        too_short_us = enough_us;
        enough_us *= 2;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle_us = (too_short_us + enough_us) / 2;
        *(cut_within(team, shards, first, end, middle_us) ? &enough_us : &too_short_us) = middle_us;
    }
    cut_within(team, shards, first, end, enough_us);
    return enough_us;
}
