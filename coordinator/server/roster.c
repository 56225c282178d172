#include "coordinator/server/roster.h"

#include "common/memory.h"
#include "common/text.h"

// More than can be present, so a full roster always has an absent entry to forget.
enum { CAPACITY = 2 * WS_MAX_WORKERS };

struct ws_roster {
    ws_roster_entry_t *entries[CAPACITY];
    size_t count;
};

ws_roster_t *ws_roster_new(void) {
    return ws_alloc(1, sizeof(ws_roster_t));
}

void ws_roster_destroy(ws_roster_t *roster) {
    for (size_t i = 0; roster && i < roster->count; i++)
        free(roster->entries[i]);
    free(roster);
}

static void remove_at(ws_roster_t *roster, size_t index) {
    free(roster->entries[index]);
    roster->entries[index] = roster->entries[--roster->count];
}

static void make_room(ws_roster_t *roster, const char *machine) {
    size_t longest = CAPACITY;
    for (size_t i = 0; i < roster->count; i++) {
        const ws_roster_entry_t *entry = roster->entries[i];
        if (entry->is_present)
            continue;
        if (streq(entry->machine.text, machine)) {
            remove_at(roster, i);
            return;
        }
        if (longest == CAPACITY || entry->left_ms < roster->entries[longest]->left_ms)
            longest = i;
    }
    if (roster->count == CAPACITY)
        remove_at(roster, longest);
}

static ws_roster_entry_t *add(ws_roster_t *roster, const char *machine) {
    make_room(roster, machine);
    ws_roster_entry_t *entry = roster->entries[roster->count++] = ws_alloc(1, sizeof *entry);
    snprintf(entry->machine.text, sizeof entry->machine.text, "%s", machine);
    return entry;
}

void ws_roster_remember(ws_roster_t *roster, const char *machine) {
    add(roster, machine);
}

static void take(ws_remark_t *remark, ws_bytes_t bytes) {
    snprintf(remark->text, sizeof remark->text, "%.*s", (int)bytes.length,
             bytes.length > 0 ? (const char *)bytes.bytes : "");
    ws_text_blank_controls(remark->text);
}

ws_roster_entry_t *ws_roster_enter(ws_roster_t *roster, const ws_join_request_t *join,
                                   const ws_message_t *hello) {
    ws_roster_entry_t *entry = add(roster, join->machine.text);
    entry->worker_id = join->worker_id;
    entry->is_present = true;
    // Only one version speaks the oldest protocol, and it does not say which it is.
    take(&entry->version, hello->version == WS_OLDEST_PROTOCOL_VERSION ? ws_bytes_of_text("0.1.0")
                                                                       : hello->program_version);
    take(&entry->system, hello->system);
    ws_roster_entry_update(entry, hello);
    for (size_t i = 0; i < join->lacking_count; i++)
        ws_text_append(entry->sits_out.text, sizeof entry->sits_out.text, "%s%s", i > 0 ? "; " : "",
                       join->lacking[i].why);
    return entry;
}

void ws_roster_entry_update(ws_roster_entry_t *entry, const ws_message_t *heartbeat) {
    take(&entry->rest_reason, heartbeat->rest_reason);
    take(&entry->note, heartbeat->note);
}

void ws_roster_leave(ws_roster_t *roster, ws_roster_entry_t *entry, bool is_local, int64_t now_ms) {
    entry->is_present = false;
    entry->left_ms = now_ms;
    size_t index = 0, of_machine = 0;
    for (size_t i = 0; i < roster->count; i++) {
        index = roster->entries[i] == entry ? i : index;
        of_machine += streq(roster->entries[i]->machine.text, entry->machine.text);
    }
    if (is_local || of_machine > 1)
        remove_at(roster, index);
}

size_t ws_roster_count(const ws_roster_t *roster) {
    return roster->count;
}

const ws_roster_entry_t *ws_roster_entry(const ws_roster_t *roster, size_t index) {
    return roster->entries[index];
}
