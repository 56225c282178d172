#include "common/memory.h"
#include "coordinator/queue_parts.h"

bool ws_is_excused(const ws_tenant_t *tenant, const ws_member_t *member) {
    for (size_t i = 0; i < tenant->excuse_count; i++)
        if (tenant->excuses[i].account == member->account)
            return true;
    return false;
}

void ws_excuse(ws_queue_t *queue, ws_tenant_t *tenant, ws_member_t *member, const char *why) {
    if (ws_is_excused(tenant, member))
        return;
    ws_member_recall_all(queue, member, tenant);
    ws_seat_leave(tenant, member);
    tenant->excuses = ws_grow(tenant->excuses, tenant->excuse_count, sizeof(ws_excuse_t));
    tenant->excuses[tenant->excuse_count++] = (ws_excuse_t){member->account, ws_strdup(why)};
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
    if (held)
        ws_excuse(queue, held->next.tenant, member, why);
    return held != NULL;
}

const ws_excuse_t *ws_queue_excuses(const ws_queue_t *queue, const ws_job_t *job, size_t *count) {
    const ws_tenant_t *tenant = ws_tenant_of(queue, job);
    *count = tenant->excuse_count;
    return tenant->excuses;
}
