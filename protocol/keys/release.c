#include "protocol/keys/release.h"

#include "common/text.h"
#include "protocol/keys/hex.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>

enum { LINUX_X86_64, LINUX_AARCH64, WINDOWS_X86_64 };

const char *const ws_release_platforms[WS_RELEASE_PLATFORMS] = {"linux-x86_64", "linux-aarch64",
                                                                "windows-x86_64"};

// Reads a little-endian number. Beyond the end it gives 0.
static uint64_t number_at(ws_reader_t file, uint64_t offset, size_t bytes) {
    uint64_t number = 0;
    if (offset <= file.left && bytes <= file.left - offset)
        for (size_t i = bytes; i-- > 0;)
            number = number << 8 | file.bytes[offset + i];
    return number;
}

// The table of sections is the last thing in an ELF file.
static bool is_whole_elf(ws_reader_t file, uint64_t machine) {
    enum { MAGIC = 0x464c457f, TYPE = 16, MACHINE = 18, TABLE = 40, ENTRY_BYTES = 58, COUNT = 60 };
    enum { EXECUTABLE = 2, POSITION_INDEPENDENT = 3 };
    const uint64_t type = number_at(file, TYPE, 2), table = number_at(file, TABLE, 8);
    return number_at(file, 0, 4) == MAGIC && (type == EXECUTABLE || type == POSITION_INDEPENDENT) &&
           number_at(file, MACHINE, 2) == machine && table <= file.left &&
           number_at(file, ENTRY_BYTES, 2) * number_at(file, COUNT, 2) <= file.left - table;
}

static bool is_whole_pe(ws_reader_t file, uint64_t machine) {
    enum { DOS_MAGIC = 0x5a4d, HEADER = 60, MAGIC = 0x4550 };
    enum { MACHINE = 4, COUNT = 6, OPTIONAL_BYTES = 20, HEADER_BYTES = 24 }; // in the header
    enum { RAW_BYTES = 16, RAW_OFFSET = 20, SECTION_BYTES = 40 };            // in a section's entry
    const uint64_t header = number_at(file, HEADER, 4);
    bool ok = number_at(file, 0, 2) == DOS_MAGIC && number_at(file, header, 4) == MAGIC &&
              number_at(file, header + MACHINE, 2) == machine;
    uint64_t entry = header + HEADER_BYTES + number_at(file, header + OPTIONAL_BYTES, 2);
    for (uint64_t i = number_at(file, header + COUNT, 2); ok && i > 0; i--, entry += SECTION_BYTES)
        ok = number_at(file, entry + RAW_OFFSET, 4) + number_at(file, entry + RAW_BYTES, 4) <=
             file.left;
    return ok;
}

bool ws_release_identify(ws_reader_t program, ws_stamp_t *stamp, ws_error_t *error) {
    static const uint64_t MACHINES[WS_RELEASE_PLATFORMS] = {
        [LINUX_X86_64] = 62, [LINUX_AARCH64] = 183, [WINDOWS_X86_64] = 0x8664};
    if (!ws_stamp_find(program, stamp, error))
        return false;
    for (size_t i = 0; i < WS_RELEASE_PLATFORMS; i++)
        if (strcmp(stamp->platform, ws_release_platforms[i]) == 0)
            return (i == WINDOWS_X86_64 ? is_whole_pe : is_whole_elf)(program, MACHINES[i]) ||
                   ws_fail(error, "it is not a whole program for %s; is it packed, or cut short?",
                           stamp->platform);
    return ws_fail(error, "it is for %s, and desks of that kind cannot be updated",
                   stamp->platform);
}

// The lines that the signature covers.
static ws_release_text_t signed_text(const ws_release_t *release) {
    ws_release_text_t lines;
    char hex[2 * sizeof release->hash + 1];
    snprintf(lines.text, sizeof lines.text,
             "wavesweep-release 1\nplatform %s\nversion %s\nbytes %" PRIu64 "\nblake2b %s\n",
             release->platform, release->version, release->bytes,
             sodium_bin2hex(hex, sizeof hex, release->hash, sizeof release->hash));
    return lines;
}

ws_release_t ws_release_sign(ws_reader_t program, const ws_stamp_t *stamp,
                             const ws_release_secret_t *secret) {
    ws_release_t release = {.bytes = program.left};
    snprintf(release.platform, sizeof release.platform, "%s", stamp->platform);
    snprintf(release.version, sizeof release.version, "%s", stamp->version);
    crypto_generichash(release.hash, sizeof release.hash, program.bytes, program.left, NULL, 0);
    uint8_t public_key[crypto_sign_PUBLICKEYBYTES], expanded[crypto_sign_SECRETKEYBYTES];
    crypto_sign_seed_keypair(public_key, expanded, secret->seed);
    const ws_release_text_t lines = signed_text(&release);
    crypto_sign_detached(release.signature, NULL, (const uint8_t *)lines.text, strlen(lines.text),
                         expanded);
    sodium_memzero(expanded, sizeof expanded);
    return release;
}

ws_release_text_t ws_release_format(const ws_release_t *release) {
    ws_release_text_t lines = signed_text(release);
    char hex[2 * sizeof release->signature + 1];
    ws_text_append(lines.text, sizeof lines.text, "signature %s\n",
                   sodium_bin2hex(hex, sizeof hex, release->signature, sizeof release->signature));
    return lines;
}

bool ws_release_parse(ws_release_t *release, ws_reader_t text, ws_error_t *error) {
    *release = (ws_release_t){0};
    char lines[WS_MAX_RELEASE_BYTES + 1] = "";
    if (text.left > 0 && text.left <= WS_MAX_RELEASE_BYTES && !memchr(text.bytes, 0, text.left))
        memcpy(lines, text.bytes, text.left);
    char format[8] = "", bytes[12] = "", hash[66] = "", signature[130] = "", more[2];
    const int fields =
        sscanf(lines + strspn(lines, "\xEF\xBB\xBF"), // after a byte order mark
               " wavesweep-release %7[0-9] platform %31[a-z0-9_-] version %47s"
               " bytes %11[0-9] blake2b %65s signature %129s %1s",
               format, release->platform, release->version, bytes, hash, signature, more);
    if (fields < 1)
        return ws_fail(error, "it is not a signature of 'wavesweep update'");
    if (strcmp(format, "1") != 0)
        return ws_fail(error, "its signature is from a newer wavesweep");
    release->bytes = strtoull(bytes, NULL, 10);
    return (fields == 6 && ws_version_is_valid(release->version) && release->bytes > 0 &&
            release->bytes <= WS_MAX_PROGRAM_BYTES &&
            ws_parse_hex(hash, release->hash, sizeof release->hash) &&
            ws_parse_hex(signature, release->signature, sizeof release->signature)) ||
           ws_fail(error, "its signature is missing or damaged");
}

bool ws_release_check_signature(const ws_release_t *release, const ws_release_key_t *key,
                                ws_error_t *error) {
    const ws_release_text_t lines = signed_text(release);
    return crypto_sign_verify_detached(release->signature, (const uint8_t *)lines.text,
                                       strlen(lines.text), key->bytes) == 0 ||
           ws_fail(error, "it is not signed with the release key %.8s...",
                   ws_release_key_hex(key).text);
}

bool ws_release_check_program(const ws_release_t *release, ws_reader_t program, ws_error_t *error) {
    uint8_t hash[sizeof release->hash];
    crypto_generichash(hash, sizeof hash, program.bytes, program.left, NULL, 0);
    if (program.left != release->bytes || memcmp(hash, release->hash, sizeof hash) != 0)
        return ws_fail(error, "it is not the program that was signed");
    // A program that is older than its release says would be taken again and again.
    ws_stamp_t stamp;
    return ws_stamp_find(program, &stamp, error) &&
           ((strcmp(stamp.version, release->version) == 0 &&
             strcmp(stamp.platform, release->platform) == 0) ||
            ws_fail(error, "its stamp differs from what was signed"));
}
