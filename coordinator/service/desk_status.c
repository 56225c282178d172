#include "coordinator/service/desk_status.h"

#include "common/memory.h"

// `keygen` makes this key for all machines to share, so it stands for no desk.
static const char SHARED_KEY[] = "worker";

// The coordinator's own workers, one for each of its cores, are no desks either.
static const char LOCAL_KEY[] = "local";

static void add(ws_farm_status_t *status, const char *name, const ws_roster_entry_t *entry,
                int64_t now_ms) {
    const bool is_absent = !entry->is_present;
    status->desks = ws_grow(status->desks, status->desk_count, sizeof *status->desks);
    status->desks[status->desk_count++] = (ws_desk_status_t){
        .name = ws_strdup(name),
        .version = ws_strdup(entry->version.text),
        .system = ws_strdup(entry->system.text),
        .is_absent = is_absent,
        .absent_s =
            is_absent && entry->left_ms ? (double)WS_MAX(now_ms - entry->left_ms, 1) / 1000 : 0,
        .rest_reason = ws_strdup(is_absent ? "" : entry->rest_reason.text),
        .sits_out = ws_strdup(is_absent ? "" : entry->sits_out.text),
        .note = ws_strdup(entry->note.text)};
}

static int compare_desks(const void *left, const void *right) {
    const ws_desk_status_t *a = left, *b = right;
    return a->is_absent != b->is_absent ? a->is_absent - b->is_absent : strcmp(a->name, b->name);
}

void ws_farm_status_add_desks(ws_farm_status_t *status, const ws_roster_t *roster,
                              const ws_key_t *coordinator, int64_t now_ms) {
    // By the name of each worker's key: whether a machine has been listed under it.
    bool *is_listed = ws_alloc(coordinator->admitted_count, sizeof *is_listed);
    zhashx_t *keys = zhashx_new();
    for (size_t i = 0; i < coordinator->admitted_count; i++)
        if (coordinator->admitted[i].role == WS_WORKER)
            zhashx_insert(keys, coordinator->admitted[i].name, &is_listed[i]);
    for (size_t i = 0; i < ws_roster_count(roster); i++) {
        const ws_roster_entry_t *entry = ws_roster_entry(roster, i);
        ws_machine_t key = entry->machine;
        key.text[strcspn(key.text, "/")] = '\0';
        bool *mark = zhashx_lookup(keys, key.text);
        if (mark)
            *mark = true;
        if (mark || (entry->is_present && !streq(key.text, LOCAL_KEY)))
            add(status, entry->machine.text, entry, now_ms);
    }
    for (size_t i = 0; i < coordinator->admitted_count; i++) {
        const ws_holder_t *holder = &coordinator->admitted[i];
        if (holder->role == WS_WORKER && !is_listed[i] && !streq(holder->name, SHARED_KEY))
            add(status, holder->name, &(ws_roster_entry_t){0}, now_ms);
    }
    zhashx_destroy(&keys);
    free(is_listed);
    if (status->desk_count > 0)
        qsort(status->desks, status->desk_count, sizeof *status->desks, compare_desks);
}
