#include "coordinator/server/keys/keyring.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/file_info.h"
#include "protocol/keys/hex.h"
#include "protocol/keys/invitations.h"

#include <sodium.h>

enum { HANDSHAKES_PER_CALL = 256, COMPLAINT_PERIOD_MS = 60000 };
enum {
    ZAP_VERSION,
    ZAP_ID,
    ZAP_DOMAIN,
    ZAP_ADDRESS,
    ZAP_ROUTE,
    ZAP_MECHANISM,
    ZAP_KEY,
    ZAP_FRAMES
};

struct ws_keyring {
    char *path;
    ws_notices_t notices;
    ws_file_info_t seen;
    ws_key_t *key;
    zhashx_t *admitted; // by user id
    zsock_t *handler;
    int64_t next_complaint_ms;
};

typedef struct {
    char text[2 * WS_KEY_BYTES + 1];
} user_id_t;

static user_id_t user_id_of(const uint8_t public_key[WS_KEY_BYTES]) {
    user_id_t id;
    sodium_bin2hex(id.text, sizeof id.text, public_key, WS_KEY_BYTES);
    return id;
}

static bool load(ws_keyring_t *keyring, ws_error_t *error) {
    ws_key_t *key = ws_key_read(keyring->path, WS_COORDINATOR, error);
    if (!key)
        return false;
    ws_key_destroy(keyring->key);
    keyring->key = key;
    zhashx_purge(keyring->admitted);
    for (size_t i = 0; i < key->admitted_count; i++)
        zhashx_insert(keyring->admitted, user_id_of(key->admitted[i].public_key).text,
                      &key->admitted[i]);
    return true;
}

static bool has_changed(ws_keyring_t *keyring) {
    const ws_file_info_t before = keyring->seen;
    keyring->seen = ws_file_info(keyring->path);
    return ws_file_has_changed(before, keyring->seen);
}

void ws_keyring_refresh(ws_keyring_t *keyring) {
    ws_error_t error;
    if (has_changed(keyring) && !load(keyring, &error))
        ws_notice(&keyring->notices, "warning: %s; the keys read before stay admitted", error.text);
}

ws_keyring_t *ws_keyring_new(const char *path, ws_notices_t notices, ws_error_t *error) {
    ws_keyring_t *keyring = ws_alloc(1, sizeof *keyring);
    *keyring = (ws_keyring_t){.path = ws_strdup(path),
                              .notices = notices,
                              .admitted = zhashx_new(),
                              .handler = zsock_new(ZMQ_REP)};
    has_changed(keyring);
    if (!load(keyring, error))
        error->is_bad_input = true;
    else if (!keyring->handler || zsock_bind(keyring->handler, "inproc://zeromq.zap.01") != 0)
        ws_error_set(error, NULL, "cannot start the authenticator: %s", zmq_strerror(errno));
    else
        return keyring;
    ws_keyring_destroy(keyring);
    return NULL;
}

void ws_keyring_destroy(ws_keyring_t *keyring) {
    if (!keyring)
        return;
    zsock_destroy(&keyring->handler);
    zhashx_destroy(&keyring->admitted);
    ws_key_destroy(keyring->key);
    free(keyring->path);
    free(keyring);
}

bool ws_keyring_guard(const ws_keyring_t *keyring, void *socket) {
    static const char DOMAIN[] = "wavesweep";
    const int yes = 1;
    return zmq_setsockopt(socket, ZMQ_CURVE_SERVER, &yes, sizeof yes) == 0 &&
           zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, keyring->key->secret, WS_KEY_BYTES) == 0 &&
           zmq_setsockopt(socket, ZMQ_ZAP_DOMAIN, DOMAIN, strlen(DOMAIN)) == 0;
}

const ws_key_t *ws_keyring_key(const ws_keyring_t *keyring) {
    return keyring->key;
}

zsock_t *ws_keyring_socket(const ws_keyring_t *keyring) {
    return keyring->handler;
}

const ws_holder_t *ws_keyring_find(const ws_keyring_t *keyring, const char *user_id) {
    return user_id ? zhashx_lookup(keyring->admitted, user_id) : NULL;
}

const ws_invitation_t *ws_keyring_find_invitation(const ws_keyring_t *keyring,
                                                  const char *user_id) {
    uint8_t public_key[WS_KEY_BYTES];
    if (!ws_parse_hex(user_id, public_key, sizeof public_key))
        return NULL;
    const ws_invitation_t *invitation = ws_invitation_find(keyring->key, public_key);
    return invitation && ws_invitation_is_open(invitation, time(NULL)) ? invitation : NULL;
}

const char *ws_keyring_path(const ws_keyring_t *keyring) {
    return keyring->path;
}

const ws_notices_t *ws_keyring_notices(const ws_keyring_t *keyring) {
    return &keyring->notices;
}

void ws_keyring_complain(ws_keyring_t *keyring, const char *text) {
    if (ws_clock_ms() < keyring->next_complaint_ms)
        return;
    keyring->next_complaint_ms = ws_clock_ms() + COMPLAINT_PERIOD_MS;
    ws_notice(&keyring->notices, "%s", text);
}

static void answer(ws_keyring_t *keyring, zmsg_t *request) {
    zframe_t *frames[ZAP_FRAMES];
    for (size_t i = 0; i < ZAP_FRAMES; i++)
        frames[i] = i == 0 ? zmsg_first(request) : zmsg_next(request);
    user_id_t id = {""};
    if (zmsg_size(request) == ZAP_FRAMES && zframe_streq(frames[ZAP_MECHANISM], "CURVE") &&
        zframe_size(frames[ZAP_KEY]) == WS_KEY_BYTES)
        id = user_id_of(zframe_data(frames[ZAP_KEY]));
    ws_keyring_refresh(keyring);
    const bool is_admitted =
        ws_keyring_find(keyring, id.text) || ws_keyring_find_invitation(keyring, id.text);
    zsock_send(keyring->handler, "sfssss", "1.0", frames[ZAP_ID], is_admitted ? "200" : "400", "",
               is_admitted ? id.text : "", "");
    if (is_admitted)
        return;
    char text[128];
    snprintf(text, sizeof text, "refused a key from %.*s", (int)zframe_size(frames[ZAP_ADDRESS]),
             (const char *)zframe_data(frames[ZAP_ADDRESS]));
    ws_keyring_complain(keyring, text);
}

void ws_keyring_serve(ws_keyring_t *keyring) {
    for (size_t i = 0; i < HANDSHAKES_PER_CALL && zsock_events(keyring->handler) & ZMQ_POLLIN;
         i++) {
        zmsg_t *request = zmsg_recv(keyring->handler);
        if (request)
            answer(keyring, request);
        zmsg_destroy(&request);
    }
}
