#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

// What kept a worker out may pass, or be mended. Each pause is as long as all before it.
enum { FIRST_PAUSE_MS = 10000, LONGEST_PAUSE_MS = 300000 };

static ws_exclusion_t *find(const ws_tenant_t *tenant, const ws_member_t *member) {
    for (size_t i = 0; i < tenant->excuse_count; i++)
        if (tenant->excuses[i].account == member->account)
            return &tenant->excuses[i];
    return NULL;
}

bool ws_is_excused(const ws_tenant_t *tenant, const ws_member_t *member) {
    const ws_exclusion_t *excuse = find(tenant, member);
    return excuse && excuse->until_ms > 0;
}

void ws_excuse(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member, const char *why,
               int64_t until_ms) {
    ws_member_recall_all(queue, member, tenant);
    ws_seat_leave(tenant, member);
    ws_exclusion_t *excuse = find(tenant, member);
    if (!excuse) {
        tenant->excuses = ws_grow(tenant->excuses, tenant->excuse_count, sizeof *excuse);
        excuse = &tenant->excuses[tenant->excuse_count++];
        *excuse = (ws_exclusion_t){.account = member->account, .since_ms = queue->clock_ms};
    }
    free(excuse->why);
    excuse->why = ws_strdup(why);
    excuse->until_ms = until_ms;
}

void ws_excuses_lapse(const ws_queue_t *queue, const ws_tenant_t *tenant) {
    for (size_t i = 0; i < tenant->excuse_count; i++)
        if (tenant->excuses[i].until_ms <= queue->clock_ms)
            tenant->excuses[i].until_ms = 0;
}

void ws_excuses_drop(ws_tenant_t *tenant, const ws_member_t *member) {
    for (size_t i = tenant->excuse_count; i-- > 0;)
        if (!member || tenant->excuses[i].account == member->account) {
            free(tenant->excuses[i].why);
            tenant->excuses[i] = tenant->excuses[--tenant->excuse_count];
        }
}

bool ws_queue_decline(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id, const char *why) {
    const ws_held_t *held = ws_member_confirm(queue, member, lease_id);
    if (!held)
        return false;
    ws_tenants_note_hang(queue, held);
    const ws_exclusion_t *earlier = find(held->next.tenant, member);
    const bool is_news = !earlier || !streq(earlier->why, why);
    const int64_t pause_ms =
        WS_MAX(earlier ? queue->clock_ms - earlier->since_ms : 0, (int64_t)FIRST_PAUSE_MS);
    ws_excuse(queue, held->next.tenant, member, why,
              queue->clock_ms + WS_MIN(pause_ms, (int64_t)LONGEST_PAUSE_MS));
    return is_news;
}

const ws_exclusion_t *ws_queue_exclusions(const ws_queue_t *queue, const ws_job_t *job,
                                          size_t *count) {
    const ws_tenant_t *tenant = ws_tenant_of(queue, job);
    *count = tenant->excuse_count;
    return tenant->excuses;
}
