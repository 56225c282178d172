#include "common/repeat_code.h"

#include "common/memory.h"

enum { GROUP_BYTES = 8 }; // that share a byte of flags

typedef struct {
    uint8_t previous, expected;
} history_t;

static inline void remember(history_t *history, uint8_t byte) {
    history->expected = byte == history->previous ? byte : history->expected;
    history->previous = byte;
}

// Returns the flags of up to GROUP_BYTES bytes. Unexpected ones go to `literal`, which moves on.
static inline uint8_t pack_group(const uint8_t *bytes, size_t count, history_t *history,
                                 uint8_t **literal) {
    unsigned flags = 0;
    uint8_t *next = *literal;
    for (size_t i = 0; i < count; i++) {
        const uint8_t byte = bytes[i];
        const unsigned differs = byte != history->expected;
        *next = byte;
        next += differs;
        flags |= differs << i;
        remember(history, byte);
    }
    *literal = next;
    return (uint8_t)flags;
}

void ws_repeat_pack(ws_reader_t bytes, ws_buffer_t *packed) {
    const size_t groups = WS_DIVIDE_UP(bytes.left, GROUP_BYTES);
    ws_buffer_append(packed, &(uint32_t){(uint32_t)bytes.left}, sizeof(uint32_t));
    uint8_t *flags = ws_buffer_extend(packed, groups + bytes.left), *literal = flags + groups;
    history_t history = {0};
    for (size_t at = 0; at < bytes.left; at += GROUP_BYTES)
        // The constant count lets the compiler unroll the loop.
        *flags++ = bytes.left - at >= GROUP_BYTES
                       ? pack_group(bytes.bytes + at, GROUP_BYTES, &history, &literal)
                       : pack_group(bytes.bytes + at, bytes.left - at, &history, &literal);
    packed->length = (size_t)(literal - packed->bytes);
}

static size_t count_flags(ws_reader_t flags) {
    size_t count = 0;
    for (uint64_t word = 0; flags.left > 0; word = 0) {
        ws_reader_copy(&flags, &word, WS_MIN(flags.left, sizeof word));
        count += (size_t)__builtin_popcountll(word);
    }
    return count;
}

bool ws_repeat_unpack(ws_reader_t packed, ws_buffer_t *bytes) {
    uint32_t length = 0;
    ws_reader_t flags;
    if (!ws_reader_copy(&packed, &length, sizeof length) || length > WS_MAX_STATE_BYTES ||
        !ws_reader_split(&packed, WS_DIVIDE_UP((size_t)length, GROUP_BYTES), &flags) ||
        count_flags(flags) != packed.left)
        return false;
    bytes->length = 0;
    uint8_t *to = ws_buffer_extend(bytes, GROUP_BYTES * flags.left);
    bytes->length = length;
    const uint8_t *literal = packed.bytes - 1; // the first flag moves it to the first literal
    history_t history = {0};
    for (size_t group = 0; group < flags.left; group++, to += GROUP_BYTES) {
        const unsigned own = flags.bytes[group];
        for (size_t i = 0; i < GROUP_BYTES; i++) {
            const unsigned differs = own >> i & 1;
            literal += differs;
            // A mask, since a branch would often be mispredicted.
            const uint8_t byte = history.expected ^ ((history.expected ^ *literal) & -differs);
            remember(&history, to[i] = byte);
        }
    }
    return true;
}
