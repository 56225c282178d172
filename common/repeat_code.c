#include "common/repeat_code.h"

#include "common/memory.h"

// A group is worked on as one word, with its first byte lowest. A "mark" is the lowest bit of a
// byte. All workers of a replica wait for this code, and a loop over bytes is slower.
enum { GROUP_BYTES = sizeof(uint64_t) };

static const uint64_t ALL_MARKS = 0x0101010101010101;

static uint64_t mark_nonzero(uint64_t word) {
    const uint64_t low_bits = 0x7f * ALL_MARKS;
    return (((word & low_bits) + low_bits) | word) >> 7 & ALL_MARKS;
}

static uint64_t mask_of(uint64_t marks) {
    return (marks & ALL_MARKS) * 0xff;
}

static size_t count_of(uint64_t marks) {
    return marks * ALL_MARKS >> 56;
}

static uint8_t flags_of(uint64_t marks) {
    return (uint8_t)(marks * 0x0102040810204080 >> 56);
}

static uint64_t marks_of(uint8_t flags) {
    return mark_nonzero(flags * ALL_MARKS & 0x8040201008040201);
}

// Returns in each byte how many up to it are unmarked, which is how far a literal moves.
static uint64_t distances_of(uint64_t marks) {
    return (marks ^ ALL_MARKS) * ALL_MARKS;
}

// Moves the marked bytes together, by 1, 2 and 4 places as their distances have those bits.
static uint64_t gather(uint64_t word, uint64_t marks) {
    uint64_t distances = distances_of(marks) & mask_of(marks);
    word &= mask_of(marks);
    for (int bit = 0; bit < 3; bit++) {
        const uint64_t moving = mask_of(distances >> bit);
        word = (word & ~moving) | (word & moving) >> (8 << bit);
        distances = (distances & ~moving) | (distances & moving) >> (8 << bit);
    }
    return word;
}

// Undoes `gather`, and leaves the other bytes zero.
static uint64_t scatter(uint64_t word, uint64_t marks) {
    const uint64_t distances = distances_of(marks);
    for (int bit = 2; bit >= 0; bit--) {
        const uint64_t moving = mask_of(distances >> bit);
        word = (word & ~moving) | (word << (8 << bit) & moving);
    }
    return word & mask_of(marks);
}

// Returns the expected byte, eight times, for the group after this one.
static uint64_t expected_after(uint64_t word, uint64_t expected) {
    const uint64_t last = word >> 56;
    return last == (word >> 48 & 0xff) ? last * ALL_MARKS : expected;
}

// Where the bytes end, the word is filled up from `padding`.
static uint64_t read_word(const uint8_t *bytes, size_t left, uint64_t padding) {
    uint64_t word = 0;
    if (left >= GROUP_BYTES) {
        memcpy(&word, bytes, GROUP_BYTES);
        return word;
    }
    for (size_t i = 0; i < left; i++)
        word |= (uint64_t)bytes[i] << 8 * i;
    return word | padding << 8 * left;
}

void ws_repeat_pack(ws_reader_t bytes, ws_buffer_t *packed) {
    const size_t groups = WS_DIVIDE_UP(bytes.left, GROUP_BYTES);
    ws_buffer_append(packed, &(uint32_t){(uint32_t)bytes.left}, sizeof(uint32_t));
    uint8_t *flags = ws_buffer_extend(packed, groups * (1 + GROUP_BYTES));
    uint8_t *literal = flags + groups;
    uint64_t expected = 0;
    for (size_t at = 0; at < bytes.left; at += GROUP_BYTES) {
        const uint64_t word = read_word(bytes.bytes + at, bytes.left - at, expected);
        const uint64_t marks = mark_nonzero(word ^ expected), literals = gather(word, marks);
        *flags++ = flags_of(marks);
        memcpy(literal, &literals, GROUP_BYTES);
        literal += count_of(marks);
        expected = expected_after(word, expected);
    }
    packed->length = (size_t)(literal - packed->bytes);
}

bool ws_repeat_unpack(ws_reader_t packed, ws_buffer_t *bytes) {
    uint32_t length = 0;
    ws_reader_t flags;
    if (!ws_reader_copy(&packed, &length, sizeof length) || length > WS_MAX_STATE_BYTES ||
        !ws_reader_split(&packed, WS_DIVIDE_UP((size_t)length, GROUP_BYTES), &flags))
        return false;
    bytes->length = 0;
    uint8_t *to = ws_buffer_extend(bytes, GROUP_BYTES * flags.left);
    bytes->length = length;
    uint64_t expected = 0;
    for (size_t group = 0; group < flags.left; group++, to += GROUP_BYTES) {
        const uint64_t marks = marks_of(flags.bytes[group]);
        const uint64_t word =
            scatter(read_word(packed.bytes, packed.left, 0), marks) | (expected & ~mask_of(marks));
        if (count_of(marks) > packed.left)
            return false;
        packed = (ws_reader_t){packed.bytes + count_of(marks), packed.left - count_of(marks)};
        memcpy(to, &word, GROUP_BYTES);
        expected = expected_after(word, expected);
    }
    return packed.left == 0;
}
