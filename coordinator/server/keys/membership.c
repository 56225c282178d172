#include "coordinator/server/keys/membership.h"

#include "common/os/file.h"
#include "coordinator/server/keys/key_folder.h"
#include "protocol/keys/invitations.h"

#include <inttypes.h>

typedef struct {
    const ws_enrolment_t *enrolment; // NULL if `holder` resigns
    ws_holder_t holder;
    ws_error_t news; // for the coordinator's log
} change_t;

static bool apply_enrolment(ws_key_t *key, change_t *change, ws_error_t *error) {
    if (ws_invitation_redeem(key, change->enrolment, time(NULL), &change->holder, error) ==
        WS_ENROLMENT_REFUSED)
        return false;
    const ws_invitation_t *invitation = ws_invitation_find(key, change->enrolment->invitation);
    ws_error_set(&change->news, NULL,
                 "admitted the %s key %s, as machine %" PRId64 " of %" PRId64 " of invitation %s",
                 ws_key_role_name(change->holder.role), change->holder.name, invitation->used,
                 invitation->machines, ws_invitation_id(invitation).text);
    return true;
}

// By the public key, since the name may have gone to another since the file was last read.
static bool apply_resignation(ws_key_t *key, change_t *change, ws_error_t *error) {
    ws_error_set(&change->news, NULL, "the key %s has been given up by its holder",
                 change->holder.name);
    for (size_t i = 0; i < key->admitted_count; i++)
        if (memcmp(key->admitted[i].public_key, change->holder.public_key, WS_KEY_BYTES) == 0)
            return ws_key_revoke(key, key->admitted[i].name, error);
    return true;
}

// The file is read afresh under the lock, so that no change by `keygen` or `invite` is undone.
static ws_verdict_t rewrite(const char *path, change_t *change, ws_error_t *error) {
    ws_key_t *key = ws_key_read(path, WS_COORDINATOR, error);
    if (!key)
        return WS_VERDICT_FAILED;
    ws_verdict_t verdict = WS_VERDICT_BAD_INPUT;
    if (change->enrolment ? apply_enrolment(key, change, error)
                          : apply_resignation(key, change, error))
        verdict = ws_key_write(key, path, error) ? WS_VERDICT_DONE : WS_VERDICT_FAILED;
    ws_key_destroy(key);
    return verdict;
}

static ws_verdict_t commit(ws_keyring_t *keyring, change_t *change, ws_error_t *error) {
    ws_key_folder_t folder;
    ws_key_folder_find(&folder, ws_keyring_path(keyring));
    const int lock = ws_folder_try_lock(folder.path);
    ws_verdict_t verdict = WS_VERDICT_FAILED;
    if (lock >= 0) {
        verdict = rewrite(folder.key_path, change, error);
        ws_folder_unlock(lock);
    } else if (errno == EWOULDBLOCK) {
        ws_error_set(error, NULL, "another program keeps the coordinator's keys locked");
        return WS_VERDICT_LATER;
    } else {
        ws_error_set(error, NULL, "%s: %s", folder.path, strerror(errno));
    }
    ws_keyring_refresh(keyring);
    if (verdict == WS_VERDICT_DONE)
        ws_notice(ws_keyring_notices(keyring), "%s", change->news.text);
    if (verdict == WS_VERDICT_FAILED) {
        ws_error_prefix(error, "the coordinator cannot change its key file");
        ws_keyring_complain(keyring, error->text);
    }
    return verdict;
}

// What would be refused costs no access to the disk, however often it is asked.
static ws_verdict_t enrol(ws_keyring_t *keyring, const ws_invitation_t *invitation,
                          const ws_message_t *request, ws_holder_t *holder, ws_error_t *error) {
    char *name = ws_bytes_to_line(request->name);
    ws_enrolment_t enrolment = {.name = name, .takes_other_name = request->takes_other_name};
    memcpy(enrolment.invitation, invitation->public_key, WS_KEY_BYTES);
    memcpy(enrolment.public_key, request->data.bytes, WS_KEY_BYTES);
    change_t change = {.enrolment = &enrolment};
    const ws_enrolment_outcome_t outcome =
        ws_invitation_judge(ws_keyring_key(keyring), &enrolment, time(NULL), &change.holder, error);
    ws_verdict_t verdict = outcome == WS_ENROLMENT_REFUSED ? WS_VERDICT_BAD_INPUT : WS_VERDICT_DONE;
    if (outcome == WS_ENROLMENT_NEW)
        verdict = commit(keyring, &change, error);
    *holder = change.holder;
    free(name);
    return verdict;
}

ws_verdict_t ws_membership_change(ws_keyring_t *keyring, const char *user_id,
                                  const ws_message_t *request, ws_error_t *answer) {
    ws_keyring_refresh(keyring);
    const ws_holder_t *known = ws_keyring_find(keyring, user_id);
    const ws_invitation_t *invitation = ws_keyring_find_invitation(keyring, user_id);
    ws_holder_t holder = known ? *known : (ws_holder_t){.name = ""};
    ws_verdict_t verdict = WS_VERDICT_BAD_INPUT;
    if (request->type == WS_ENROL && known)
        verdict = WS_VERDICT_DONE; // it only learns its name, such as after a lost answer
    else if (request->type == WS_ENROL && invitation)
        verdict = enrol(keyring, invitation, request, &holder, answer);
    else if (request->type == WS_ENROL)
        ws_error_set(answer, NULL, "the invitation is spent, expired or withdrawn");
    else if (holder.has_joined)
        verdict = commit(keyring, &(change_t){.holder = holder}, answer);
    else
        ws_error_set(answer, NULL, "only a key that has joined by an invitation can be given up");
    if (verdict == WS_VERDICT_DONE)
        ws_error_set(answer, NULL, "%s", holder.name);
    return verdict;
}
