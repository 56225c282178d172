#include "protocol/keys/key.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/text.h"
#include "protocol/keys/hex.h"

#include <inttypes.h>
#include <sodium.h>

// Only a coordinator's file that has invitations or joined keys needs the second format.
enum { PLAIN_FORMAT = 1, JOINING_FORMAT = 2 };
enum { MAX_LINE_BYTES = 512, MAX_WORDS = 6, HEX_BYTES = 2 * WS_KEY_BYTES + 1 };

const char *ws_key_role_name(ws_key_role_t role) {
    static const char *const names[] = {"coordinator", "worker", "client"};
    return names[role];
}

bool ws_name_check(const char *name, ws_error_t *error) {
    bool ok = isalnum((unsigned char)name[0]) && strlen(name) <= WS_MAX_NAME_BYTES;
    for (const char *c = name; *c; c++)
        ok = ok && (isalnum((unsigned char)*c) || strchr("._-", *c));
    return ok || ws_fail(error,
                         "a name takes up to %d letters, digits, '.', '_' and '-', and starts "
                         "with a letter or a digit",
                         WS_MAX_NAME_BYTES);
}

static ws_key_t *generate(const char *name, ws_key_role_t role) {
    ws_key_t *key = ws_alloc(1, sizeof *key);
    snprintf(key->holder.name, sizeof key->holder.name, "%s", name);
    key->holder.role = role;
    crypto_box_keypair(key->holder.public_key, key->secret);
    return key;
}

ws_key_t *ws_key_new(void) {
    return generate(ws_key_role_name(WS_COORDINATOR), WS_COORDINATOR);
}

ws_key_t *ws_key_new_member(ws_key_role_t role, const uint8_t coordinator[WS_KEY_BYTES]) {
    ws_key_t *key = generate(ws_key_role_name(role), role);
    memcpy(key->coordinator, coordinator, WS_KEY_BYTES);
    return key;
}

void ws_key_destroy(ws_key_t *key) {
    if (!key)
        return;
    free(key->admitted);
    free(key->invitations);
    sodium_memzero(key, sizeof *key);
    free(key);
}

static ws_holder_t *find_admitted(const ws_key_t *coordinator, const char *name) {
    for (size_t i = 0; i < coordinator->admitted_count; i++)
        if (streq(coordinator->admitted[i].name, name))
            return &coordinator->admitted[i];
    return NULL;
}

bool ws_key_admit(ws_key_t *coordinator, const ws_holder_t *holder, ws_error_t *error) {
    if (find_admitted(coordinator, holder->name))
        return ws_fail(error, "there is a key named %s already", holder->name);
    if (coordinator->admitted_count == WS_MAX_ADMITTED_KEYS)
        return ws_fail(error, "a farm takes at most %d keys", WS_MAX_ADMITTED_KEYS);
    coordinator->admitted =
        ws_grow(coordinator->admitted, coordinator->admitted_count, sizeof *holder);
    coordinator->admitted[coordinator->admitted_count++] = *holder;
    return true;
}

bool ws_key_add_invitation(ws_key_t *coordinator, const ws_invitation_t *invitation,
                           ws_error_t *error) {
    if (coordinator->invitation_count == WS_MAX_INVITATIONS)
        return ws_fail(error, "a farm takes at most %d invitations; withdraw some",
                       WS_MAX_INVITATIONS);
    coordinator->invitations =
        ws_grow(coordinator->invitations, coordinator->invitation_count, sizeof *invitation);
    coordinator->invitations[coordinator->invitation_count++] = *invitation;
    return true;
}

ws_key_t *ws_key_issue(ws_key_t *coordinator, const char *name, ws_key_role_t role,
                       ws_error_t *error) {
    ws_key_t *key = generate(name, role);
    memcpy(key->coordinator, coordinator->holder.public_key, WS_KEY_BYTES);
    if (ws_name_check(name, error) && ws_key_admit(coordinator, &key->holder, error))
        return key;
    ws_key_destroy(key);
    return NULL;
}

bool ws_key_revoke(ws_key_t *coordinator, const char *name, ws_error_t *error) {
    ws_holder_t *holder = find_admitted(coordinator, name);
    if (!holder)
        return ws_fail(error, "no key named '%.63s' is admitted%s", name,
                       strchr(name, '/') ? "; the key's name is the part before the /" : "");
    const ws_holder_t *last = &coordinator->admitted[--coordinator->admitted_count];
    memmove(holder, holder + 1, (size_t)(last - holder) * sizeof *holder);
    return true;
}

static bool parse_role(const char *word, ws_key_role_t *role) {
    *role = WS_COORDINATOR;
    while (*role < WS_KEY_ROLES && !streq(word, ws_key_role_name(*role)))
        (*role)++;
    return *role < WS_KEY_ROLES;
}

// ROLE NAME HEX
static bool parse_holder(char *const words[], ws_holder_t *holder, uint8_t bytes[WS_KEY_BYTES]) {
    snprintf(holder->name, sizeof holder->name, "%s", words[1]);
    ws_error_t ignored;
    return parse_role(words[0], &holder->role) && ws_name_check(words[1], &ignored) &&
           ws_parse_hex(words[2], bytes, WS_KEY_BYTES);
}

// ROLE HEX EXPIRY MACHINES USED
static bool parse_invitation(char *const words[], ws_invitation_t *invitation) {
    return parse_role(words[0], &invitation->role) && invitation->role != WS_COORDINATOR &&
           ws_parse_hex(words[1], invitation->public_key, WS_KEY_BYTES) &&
           ws_parse_integer(words[2], &invitation->expiry_s) &&
           ws_parse_integer(words[3], &invitation->machines) &&
           ws_parse_integer(words[4], &invitation->used) && invitation->expiry_s >= 0 &&
           invitation->expiry_s <= UINT32_MAX && invitation->used >= 0 &&
           invitation->used <= invitation->machines;
}

typedef struct {
    ws_key_t *key;
    int64_t format;
    size_t entries; // the lines so far that were not blank
} parser_t;

static bool check_format(const parser_t *parser, ws_error_t *error) {
    return parser->format == PLAIN_FORMAT ||
           (parser->format == JOINING_FORMAT && parser->key->holder.role == WS_COORDINATOR) ||
           ws_fail(error, "the key is from a newer wavesweep");
}

static bool parse_entry(parser_t *parser, char *const words[], size_t count, ws_error_t *error) {
    ws_key_t *key = parser->key;
    const size_t entry = parser->entries++;
    if (entry == 0) {
        if (count != 2 || !streq(words[0], "wavesweep-key") ||
            !ws_parse_integer(words[1], &parser->format))
            return ws_fail(error, "this is not a key file; 'wavesweep keygen' makes them");
        return check_format(parser, error);
    }
    ws_holder_t holder = {.has_joined = streq(words[0], "joined")};
    ws_invitation_t invitation;
    if (entry == 1) {
        if (count == 4 && streq(words[0], "secret") &&
            parse_holder(words + 1, &key->holder, key->secret) &&
            crypto_scalarmult_base(key->holder.public_key, key->secret) == 0)
            return check_format(parser, error);
    } else if (key->holder.role != WS_COORDINATOR) {
        if (entry == 2 && count == 2 && streq(words[0], "coordinator") &&
            ws_parse_hex(words[1], key->coordinator, WS_KEY_BYTES))
            return true;
    } else if (count == 4 && (streq(words[0], "admit") || holder.has_joined) &&
               parse_holder(words + 1, &holder, holder.public_key) &&
               holder.role != WS_COORDINATOR) {
        return ws_key_admit(key, &holder, error);
    } else if (count == 6 && streq(words[0], "invite") &&
               parse_invitation(words + 1, &invitation)) {
        return ws_key_add_invitation(key, &invitation, error);
    }
    return ws_fail(error, "the key file is damaged here");
}

static bool parse_file(ws_key_t *key, FILE *file, const char *path, ws_error_t *error) {
    static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";
    char line[MAX_LINE_BYTES];
    parser_t parser = {.key = key};
    bool ok = true;
    for (size_t number = 1; ok && fgets(line, sizeof line, file); number++) {
        char *words[MAX_WORDS + 1],
            *rest = line + (number == 1 ? strspn(line, BYTE_ORDER_MARK) : 0);
        rest[strcspn(rest, "#")] = '\0';
        size_t count = 0;
        while (count <= MAX_WORDS && (words[count] = strtok_r(rest, " \t\r\n", &rest)))
            count++;
        ok = count == 0 || parse_entry(&parser, words, count, error);
        if (!ok)
            ws_error_prefix(error, "%s:%zu", path, number);
    }
    sodium_memzero(line, sizeof line);
    return ok && (parser.entries >= (key->holder.role == WS_COORDINATOR ? 2 : 3) ||
                  ws_fail(error, "%s: the key file is cut short", path));
}

static bool check_mode(FILE *file, const char *path, ws_error_t *error) {
    const ws_file_info_t info = ws_file_info_of_stream(file);
    if (info.kind == WS_NO_FILE || info.kind == WS_FOLDER)
        return ws_fail(error, "%s is a folder; name a key file in it", path);
    return info.is_private || ws_fail(error, "%s is open to other users; run: %s", path,
                                      ws_file_privacy_command(path).text);
}

ws_key_t *ws_key_read(const char *path, ws_key_role_t role, ws_error_t *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        ws_error_set(error, NULL, "%s: %s", path, strerror(errno));
        return NULL;
    }
    ws_key_t *key = ws_alloc(1, sizeof *key);
    const bool ok = check_mode(file, path, error) && parse_file(key, file, path, error) &&
                    (key->holder.role == role ||
                     ws_fail(error, "%s is a %s key; this needs a %s key", path,
                             ws_key_role_name(key->holder.role), ws_key_role_name(role)));
    fclose(file);
    if (ok)
        return key;
    ws_key_destroy(key);
    return NULL;
}

static void print_holder(FILE *file, const char *entry, const ws_holder_t *holder,
                         const uint8_t bytes[WS_KEY_BYTES]) {
    char hex[HEX_BYTES];
    fprintf(file, "%s %s %s %s\n", entry, ws_key_role_name(holder->role), holder->name,
            sodium_bin2hex(hex, sizeof hex, bytes, WS_KEY_BYTES));
}

static int format_of(const ws_key_t *key) {
    for (size_t i = 0; i < key->admitted_count; i++)
        if (key->admitted[i].has_joined)
            return JOINING_FORMAT;
    return key->invitation_count > 0 ? JOINING_FORMAT : PLAIN_FORMAT;
}

static void print_key(FILE *file, const ws_key_t *key) {
    fprintf(file, "wavesweep-key %d\n# Keep this file secret.\n", format_of(key));
    print_holder(file, "secret", &key->holder, key->secret);
    char hex[HEX_BYTES];
    if (key->holder.role != WS_COORDINATOR)
        fprintf(file, "coordinator %s\n",
                sodium_bin2hex(hex, sizeof hex, key->coordinator, WS_KEY_BYTES));
    for (size_t i = 0; i < key->admitted_count; i++)
        print_holder(file, key->admitted[i].has_joined ? "joined" : "admit", &key->admitted[i],
                     key->admitted[i].public_key);
    for (size_t i = 0; i < key->invitation_count; i++) {
        const ws_invitation_t *invitation = &key->invitations[i];
        fprintf(file, "invite %s %s %" PRId64 " %" PRId64 " %" PRId64 "\n",
                ws_key_role_name(invitation->role),
                sodium_bin2hex(hex, sizeof hex, invitation->public_key, WS_KEY_BYTES),
                invitation->expiry_s, invitation->machines, invitation->used);
    }
}

bool ws_key_write(const ws_key_t *key, const char *path, ws_error_t *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    print_key(to, key);
    ws_text_stream_close(to);
    const bool ok = ws_file_replace_secret(path, (ws_reader_t){(uint8_t *)text, length}, error);
    sodium_memzero(text, length);
    free(text);
    return ok;
}
