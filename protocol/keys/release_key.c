#include "protocol/keys/release_key.h"

#include "common/os/file.h"
#include "common/os/file_info.h"
#include "protocol/keys/hex.h"

#include <errno.h>
#include <sodium.h>

enum { MAX_FILE_BYTES = 1024, HEX_DIGITS = 2 * WS_RELEASE_KEY_BYTES };

static const char PUBLIC[] = "wavesweep-release-public", SECRET[] = "wavesweep-release-secret";
static const char FORMAT[] = "1";

ws_release_key_text_t ws_release_key_hex(const ws_release_key_t *key) {
    ws_release_key_text_t hex;
    sodium_bin2hex(hex.text, sizeof hex.text, key->bytes, sizeof key->bytes);
    return hex;
}

bool ws_release_key_parse(ws_release_key_t *key, const char *hex, ws_error_t *error) {
    return (ws_parse_hex(hex, key->bytes, WS_RELEASE_KEY_BYTES) &&
            crypto_core_ed25519_is_valid_point(key->bytes)) ||
           ws_fail(error, "'%.80s' is no release key; copy the %d digits in %s", hex, HEX_DIGITS,
                   WS_RELEASE_PUBLIC_FILE);
}

ws_release_key_t ws_release_key_of(const ws_release_secret_t *secret) {
    ws_release_key_t key;
    uint8_t expanded[crypto_sign_SECRETKEYBYTES];
    crypto_sign_seed_keypair(key.bytes, expanded, secret->seed);
    sodium_memzero(expanded, sizeof expanded);
    return key;
}

// The text is three words: the kind, the format and the key.
static bool parse_text(const char *text, const char *kind, uint8_t bytes[WS_RELEASE_KEY_BYTES],
                       ws_error_t *error) {
    char found[32] = "", format[16] = "", hex[80] = "", more[2];
    text += strspn(text, "\xEF\xBB\xBF"); // a byte order mark
    const int words = sscanf(text, "%31s %15s %79s %1s", found, format, hex, more);
    const bool has_key = words == 3 && ws_parse_hex(hex, bytes, WS_RELEASE_KEY_BYTES);
    sodium_memzero(hex, sizeof hex);
    if (strcmp(found, kind == PUBLIC ? SECRET : PUBLIC) == 0)
        return ws_fail(error, "this is the %s half of a release key, and the other is needed",
                       kind == PUBLIC ? "secret" : "public");
    if (strcmp(found, kind) != 0)
        return ws_fail(error, "this is no release key; 'wavesweep update --new-key' makes one");
    if (words > 1 && strcmp(format, FORMAT) != 0 && strlen(format) < 4)
        return ws_fail(error, "the key is from a newer wavesweep");
    return (has_key && strcmp(format, FORMAT) == 0) || ws_fail(error, "the key is damaged");
}

static bool read_file(const char *path, const char *kind, uint8_t bytes[WS_RELEASE_KEY_BYTES],
                      ws_error_t *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return ws_fail(error, "%s: %s", path, strerror(errno));
    const bool is_private = ws_file_info_of_stream(file).is_private;
    char text[MAX_FILE_BYTES + 1];
    text[fread(text, 1, MAX_FILE_BYTES, file)] = '\0';
    fclose(file);
    const bool ok = parse_text(text, kind, bytes, error);
    sodium_memzero(text, sizeof text);
    if (!ok)
        ws_error_prefix(error, "%s", path);
    return ok && (kind == PUBLIC || is_private ||
                  ws_fail(error, "%s is open to other users; run: chmod 600 %s", path, path));
}

static bool write_file(const char *path, const char *kind,
                       const uint8_t bytes[WS_RELEASE_KEY_BYTES], ws_error_t *error) {
    char hex[HEX_DIGITS + 1], text[MAX_FILE_BYTES];
    snprintf(text, sizeof text, "%s %s\n%s\n", kind, FORMAT,
             sodium_bin2hex(hex, sizeof hex, bytes, WS_RELEASE_KEY_BYTES));
    const ws_reader_t contents = {(const uint8_t *)text, strlen(text)};
    const bool ok = kind == PUBLIC ? ws_file_replace(path, contents, error)
                                   : ws_file_replace_secret(path, contents, error);
    sodium_memzero(hex, sizeof hex);
    sodium_memzero(text, sizeof text);
    return ok;
}

bool ws_release_key_read(ws_release_key_t *key, const char *path, ws_error_t *error) {
    return read_file(path, PUBLIC, key->bytes, error) &&
           (crypto_core_ed25519_is_valid_point(key->bytes) ||
            ws_fail(error, "%s: the key is damaged", path));
}

bool ws_release_key_write(const ws_release_key_t *key, const char *path, ws_error_t *error) {
    return write_file(path, PUBLIC, key->bytes, error);
}

bool ws_release_secret_read(ws_release_secret_t *secret, const char *path, ws_error_t *error) {
    return read_file(path, SECRET, secret->seed, error);
}

bool ws_release_secret_write(const ws_release_secret_t *secret, const char *path,
                             ws_error_t *error) {
    return write_file(path, SECRET, secret->seed, error);
}
