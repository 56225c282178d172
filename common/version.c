#include "common/version.h"

#include "common/stamp.h"

#include <stdlib.h>

enum { VERSION_NUMBERS = 4, MAX_DIGITS = 18 };

const char *ws_version(void) {
    return ws_raw_stamp.version;
}

const char *ws_platform(void) {
    return ws_raw_stamp.platform;
}

static bool parse(const char *text, uint64_t numbers[VERSION_NUMBERS]) {
    static const char ENDS[VERSION_NUMBERS] = {'.', '.', '+', '\0'};
    for (size_t i = 0; i < VERSION_NUMBERS; i++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > MAX_DIGITS || (digits > 1 && *text == '0') ||
            text[digits] != ENDS[i])
            return false;
        numbers[i] = strtoull(text, NULL, 10);
        text += digits + 1;
    }
    return true;
}

bool ws_version_is_valid(const char *version) {
    uint64_t numbers[VERSION_NUMBERS];
    return strlen(version) <= WS_MAX_VERSION_BYTES && parse(version, numbers);
}

int ws_version_compare(const char *a, const char *b) {
    uint64_t of_a[VERSION_NUMBERS] = {0}, of_b[VERSION_NUMBERS] = {0};
    parse(a, of_a);
    parse(b, of_b);
    for (size_t i = 0; i < VERSION_NUMBERS; i++)
        if (of_a[i] != of_b[i])
            return of_a[i] < of_b[i] ? -1 : 1;
    return 0;
}

static bool read_stamp(const uint8_t *bytes, ws_stamp_t *stamp) {
    ws_raw_stamp_t raw;
    memcpy(&raw, bytes, sizeof raw);
    const size_t platform_bytes = sizeof raw.platform - 1;
    if (raw.version[sizeof raw.version - 1] || raw.platform[platform_bytes] ||
        raw.kind[sizeof raw.kind - 1] || !ws_version_is_valid(raw.version))
        return false;
    memcpy(stamp->version, raw.version, sizeof stamp->version);
    memcpy(stamp->platform, raw.platform, sizeof stamp->platform);
    stamp->is_portable = strcmp(raw.kind, "portable") == 0;
    return true;
}

bool ws_stamp_find(ws_reader_t program, ws_stamp_t *stamp, ws_error_t *error) {
    const char *mark = ws_raw_stamp.mark;
    size_t count = 0;
    for (size_t at = 0; at + sizeof(ws_raw_stamp_t) <= program.left; at++)
        count += program.bytes[at] == (uint8_t)*mark &&
                 memcmp(program.bytes + at, mark, sizeof ws_raw_stamp.mark) == 0 &&
                 read_stamp(program.bytes + at, stamp);
    if (count == 0)
        return ws_fail(error, "it has no version stamp, so it is not a wavesweep that can update "
                              "itself");
    return count == 1 || ws_fail(error, "it has several version stamps, so it is not one program");
}
