#include "protocol/keys/invitations.h"

#include "common/memory.h"

#include <sodium.h>

enum { SUFFIX_BYTES = 6 }; // of "-10000"

ws_invitation_id_t ws_invitation_id(const ws_invitation_t *invitation) {
    ws_invitation_id_t id;
    sodium_bin2hex(id.text, sizeof id.text, invitation->public_key, sizeof id.text / 2);
    return id;
}

bool ws_invitation_is_open(const ws_invitation_t *invitation, int64_t now_s) {
    return invitation->used < invitation->machines && now_s < invitation->expiry_s;
}

ws_invitation_t *ws_invitation_find(const ws_key_t *coordinator,
                                    const uint8_t public_key[WS_KEY_BYTES]) {
    for (size_t i = 0; i < coordinator->invitation_count; i++)
        if (memcmp(coordinator->invitations[i].public_key, public_key, WS_KEY_BYTES) == 0)
            return &coordinator->invitations[i];
    return NULL;
}

static void drop(ws_key_t *coordinator, size_t index) {
    ws_invitation_t *invitation = &coordinator->invitations[index];
    memmove(invitation, invitation + 1,
            (--coordinator->invitation_count - index) * sizeof *invitation);
}

bool ws_invitation_withdraw(ws_key_t *coordinator, const char *id, ws_error_t *error) {
    for (size_t i = 0; i < coordinator->invitation_count; i++)
        if (streq(ws_invitation_id(&coordinator->invitations[i]).text, id)) {
            drop(coordinator, i);
            return true;
        }
    return ws_fail(error, "there is no invitation '%.20s'; --list shows their ids", id);
}

void ws_invitations_drop_expired(ws_key_t *coordinator, int64_t now_s) {
    for (size_t i = coordinator->invitation_count; i-- > 0;)
        if (now_s >= coordinator->invitations[i].expiry_s)
            drop(coordinator, i);
}

// Reports show the coordinator's own workers under the key "local".
static bool is_taken(const ws_key_t *coordinator, const char *name) {
    for (size_t i = 0; i < coordinator->admitted_count; i++)
        if (strcasecmp(coordinator->admitted[i].name, name) == 0)
            return true;
    for (ws_key_role_t role = 0; role < WS_KEY_ROLES; role++)
        if (strcasecmp(ws_key_role_name(role), name) == 0)
            return true;
    return strcasecmp("local", name) == 0;
}

// It starts above the highest number in use, so that the search is short however many there are.
static void add_number(const ws_key_t *coordinator, ws_holder_t *holder) {
    holder->name[WS_MAX_NAME_BYTES - SUFFIX_BYTES] = '\0';
    const size_t length = strlen(holder->name);
    unsigned long number = 1;
    for (size_t i = 0; i < coordinator->admitted_count; i++) {
        const char *other = coordinator->admitted[i].name;
        if (strncasecmp(other, holder->name, length) == 0 && other[length] == '-')
            number = WS_MAX(number, strtoul(other + length + 1, NULL, 10) % 10000);
    }
    do
        snprintf(holder->name + length, SUFFIX_BYTES + 1, "-%lu", ++number);
    while (is_taken(coordinator, holder->name));
}

static bool choose_name(const ws_key_t *coordinator, const ws_enrolment_t *request,
                        ws_holder_t *holder, ws_error_t *error) {
    if (!ws_name_check(request->name, error))
        return false;
    snprintf(holder->name, sizeof holder->name, "%s", request->name);
    if (!is_taken(coordinator, holder->name))
        return true;
    if (request->takes_other_name)
        add_number(coordinator, holder);
    return request->takes_other_name ||
           ws_fail(error, "the name %s is taken in this farm; choose another with --name",
                   holder->name);
}

static const ws_holder_t *find_holder(const ws_key_t *coordinator,
                                      const uint8_t public_key[WS_KEY_BYTES]) {
    for (size_t i = 0; i < coordinator->admitted_count; i++)
        if (memcmp(coordinator->admitted[i].public_key, public_key, WS_KEY_BYTES) == 0)
            return &coordinator->admitted[i];
    return NULL;
}

static ws_enrolment_outcome_t refuse(ws_error_t *error, const char *why) {
    ws_error_set(error, NULL, "%s", why);
    return WS_ENROLMENT_REFUSED;
}

ws_enrolment_outcome_t ws_invitation_judge(const ws_key_t *coordinator,
                                           const ws_enrolment_t *request, int64_t now_s,
                                           ws_holder_t *holder, ws_error_t *error) {
    const ws_invitation_t *invitation = ws_invitation_find(coordinator, request->invitation);
    if (!invitation || !ws_invitation_is_open(invitation, now_s))
        return refuse(error, "the invitation is spent, expired or withdrawn");
    const ws_holder_t *known = find_holder(coordinator, request->public_key);
    if (known && known->has_joined && known->role == invitation->role) {
        *holder = *known;
        return WS_ENROLMENT_REPEATED;
    }
    // An invitation's own key must never be admitted, since all who have the code hold it.
    if (known || ws_invitation_find(coordinator, request->public_key))
        return refuse(error, "that key is in use");
    if (coordinator->admitted_count == WS_MAX_ADMITTED_KEYS)
        return refuse(error, "the farm has as many keys as it can take");
    *holder = (ws_holder_t){.role = invitation->role, .has_joined = true};
    memcpy(holder->public_key, request->public_key, WS_KEY_BYTES);
    return choose_name(coordinator, request, holder, error) ? WS_ENROLMENT_NEW
                                                            : WS_ENROLMENT_REFUSED;
}

ws_enrolment_outcome_t ws_invitation_redeem(ws_key_t *coordinator, const ws_enrolment_t *request,
                                            int64_t now_s, ws_holder_t *holder, ws_error_t *error) {
    const ws_enrolment_outcome_t outcome =
        ws_invitation_judge(coordinator, request, now_s, holder, error);
    if (outcome != WS_ENROLMENT_NEW)
        return outcome;
    if (!ws_key_admit(coordinator, holder, error))
        return WS_ENROLMENT_REFUSED;
    ws_invitation_find(coordinator, request->invitation)->used++;
    return WS_ENROLMENT_NEW;
}
