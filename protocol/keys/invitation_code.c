#include "protocol/keys/invitation_code.h"

#include "common/buffer.h"
#include "common/hash.h"

#include <sodium.h>
#include <time.h>

enum { CHECKSUM_BYTES = 4, MAX_CODE_BYTES = 360, BASE = 62 };

// The first byte. It is never 0, so the number that the digits spell keeps the code's length.
enum { IS_CODE = 1, IS_FOR_CLIENT = 2, HAS_RELEASE_KEY = 4 };

// The digit is the format's version.
static const char PREFIX[] = "ws1";

// No shell, mail program or chat gives any of these a meaning, and a double click selects them all.
static const char DIGITS[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

static void append_number(ws_buffer_t *to, uint32_t number, size_t bytes) {
    while (bytes-- > 0)
        ws_buffer_append(to, &(uint8_t){(uint8_t)(number >> 8 * bytes)}, 1);
}

static bool read_number(ws_reader_t *from, size_t bytes, uint32_t *number) {
    *number = 0;
    for (uint8_t byte = 0; bytes > 0 && ws_reader_copy(from, &byte, 1); bytes--)
        *number = *number << 8 | byte;
    return bytes == 0;
}

static ws_buffer_t pack(const ws_invitation_code_t *code) {
    ws_buffer_t body = {0};
    ws_buffer_reserve(&body, MAX_CODE_BYTES);
    append_number(&body,
                  IS_CODE | (code->role == WS_CLIENT ? IS_FOR_CLIENT : 0) |
                      (code->has_release_key ? HAS_RELEASE_KEY : 0),
                  1);
    append_number(&body, code->expiry_s, 4);
    ws_buffer_append(&body, code->secret, sizeof code->secret);
    ws_buffer_append(&body, code->coordinator, sizeof code->coordinator);
    if (code->has_release_key)
        ws_buffer_append(&body, code->release_key.bytes, sizeof code->release_key.bytes);
    append_number(&body, code->address.port, 2);
    ws_buffer_append(&body, code->address.host, strlen(code->address.host));
    return body;
}

static bool unpack(ws_invitation_code_t *code, ws_reader_t body) {
    uint32_t flags = 0, port = 0;
    if (!read_number(&body, 1, &flags) || (flags & ~(IS_FOR_CLIENT | HAS_RELEASE_KEY)) != IS_CODE)
        return false;
    *code = (ws_invitation_code_t){.role = flags & IS_FOR_CLIENT ? WS_CLIENT : WS_WORKER,
                                   .has_release_key = flags & HAS_RELEASE_KEY};
    ws_address_t raw = {.host = ""};
    if (!read_number(&body, 4, &code->expiry_s) ||
        !ws_reader_copy(&body, code->secret, sizeof code->secret) ||
        !ws_reader_copy(&body, code->coordinator, sizeof code->coordinator) ||
        (code->has_release_key &&
         !ws_reader_copy(&body, code->release_key.bytes, sizeof code->release_key.bytes)) ||
        !read_number(&body, 2, &port) || body.left >= sizeof raw.host)
        return false;
    const size_t host_bytes = body.left;
    ws_reader_copy(&body, raw.host, host_bytes);
    raw.port = port;
    ws_error_t ignored;
    return ws_address_parse(&code->address, ws_address_text(&raw).text, false, &ignored) &&
           strlen(code->address.host) == host_bytes;
}

// Multiplies a number by `factor` and adds `carry`. Its digits are in `base`, the lowest first.
static void multiply_add(ws_buffer_t *number, unsigned base, unsigned factor, unsigned carry) {
    for (size_t i = 0; i < number->length || carry > 0; i++) {
        if (i == number->length)
            append_number(number, 0, 1);
        carry += number->bytes[i] * factor;
        number->bytes[i] = (uint8_t)(carry % base);
        carry /= base;
    }
}

// Both have their highest digit first.
static ws_buffer_t change_base(ws_reader_t digits, unsigned from, unsigned to) {
    ws_buffer_t number = {0};
    for (size_t i = 0; i < digits.left; i++)
        multiply_add(&number, to, from, digits.bytes[i]);
    for (size_t i = 0; i < number.length / 2; i++) {
        const uint8_t low = number.bytes[i];
        number.bytes[i] = number.bytes[number.length - 1 - i];
        number.bytes[number.length - 1 - i] = low;
    }
    return number;
}

ws_invitation_text_t ws_invitation_code_format(const ws_invitation_code_t *code) {
    ws_buffer_t bytes = pack(code);
    const ws_hash_t checksum = ws_hash(NULL, bytes.bytes, bytes.length);
    ws_buffer_append(&bytes, checksum.bytes, CHECKSUM_BYTES);
    ws_buffer_t digits = change_base(ws_reader_of(&bytes), 256, BASE);
    ws_invitation_text_t word = {""};
    memcpy(word.text, PREFIX, sizeof PREFIX);
    for (size_t i = 0; i < digits.length; i++)
        word.text[strlen(PREFIX) + i] = DIGITS[digits.bytes[i]];
    ws_buffer_clear(&digits);
    ws_buffer_clear(&bytes);
    return word;
}

// All else is what mail and chat add, such as line ends and quotes. The checksum notices a digit
// that has become something else.
static bool read_digits(const char *text, ws_buffer_t *digits) {
    for (; *text && digits->length < sizeof(ws_invitation_text_t); text++) {
        const char *digit = strchr(DIGITS, *text);
        if (digit)
            append_number(digits, (uint32_t)(digit - DIGITS), 1);
    }
    return digits->length > 0 && digits->bytes[0] != 0;
}

static bool read_code(ws_invitation_code_t *code, const char *text) {
    ws_buffer_t digits = {0}, bytes = {0};
    if (read_digits(text, &digits))
        bytes = change_base(ws_reader_of(&digits), BASE, 256);
    bool ok = bytes.length > CHECKSUM_BYTES;
    if (ok) {
        const ws_reader_t body = {bytes.bytes, bytes.length - CHECKSUM_BYTES};
        const ws_hash_t checksum = ws_hash(NULL, body.bytes, body.left);
        ok = memcmp(checksum.bytes, body.bytes + body.left, CHECKSUM_BYTES) == 0 &&
             unpack(code, body);
    }
    ws_buffer_clear(&digits);
    ws_buffer_clear(&bytes);
    return ok;
}

bool ws_invitation_code_parse(ws_invitation_code_t *code, const char *text, ws_error_t *error) {
    const char *start = strstr(text, PREFIX);
    if (start && read_code(code, start + strlen(PREFIX)))
        return true;
    text += strcspn(text, DIGITS);
    if (strncmp(text, PREFIX, 2) == 0 && text[2] > PREFIX[2] && text[2] <= '9')
        return ws_fail(error, "the code is from a newer wavesweep");
    if (start)
        return ws_fail(error, "the code is mistyped or cut short; copy all of it again, and if it "
                              "has been wrapped, put its parts on one line before you paste it");
    return ws_fail(error,
                   "that is no invitation's code, which starts with %s; 'wavesweep invite' on the "
                   "coordinator prints one",
                   PREFIX);
}

ws_key_t *ws_invitation_code_key(const ws_invitation_code_t *code) {
    static const uint8_t PURPOSE[] = "wavesweep invitation 1";
    ws_key_t *key = ws_key_new_member(code->role, code->coordinator);
    ws_buffer_t body = pack(code);
    crypto_generichash(key->secret, WS_KEY_BYTES, body.bytes, body.length, PURPOSE,
                       sizeof PURPOSE - 1);
    crypto_scalarmult_base(key->holder.public_key, key->secret);
    sodium_memzero(body.bytes, body.length);
    ws_buffer_clear(&body);
    return key;
}

ws_expiry_text_t ws_expiry_text(int64_t expiry_s) {
    ws_expiry_text_t when = {""};
    const struct tm *parts = gmtime(&(time_t){(time_t)expiry_s});
    if (parts)
        strftime(when.text, sizeof when.text, "%Y-%m-%d %H:%M UTC", parts);
    return when;
}
