#include "protocol/wire.h"

#include "common/attachment.h"
#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/text.h"
#include "protocol/tagged.h"

#include <msgpack.h>
#include <sodium.h>
#include <stddef.h>

typedef struct {
    enum { END, NUMBER, BYTES } kind;
    size_t offset;
    uint64_t min, max; // of the number, or of the count of items
    size_t item_bytes;
    uint64_t tag; // 0 for a fixed field; the tagged ones come last
} field_t;

#define NUMBER(name, min, max)                                                                     \
    { NUMBER, offsetof(ws_message_t, name), min, max, 0, 0 }
#define ITEMS(name, min, max, item_bytes)                                                          \
    { BYTES, offsetof(ws_message_t, name), min, max, item_bytes, 0 }
#define BYTES(name, min, max) ITEMS(name, min, max, 1)
// A tagged field is sent unless it is zero or empty. Its tag keeps its meaning in that type for
// ever.
#define TAGGED_NUMBER(tag, name, max)                                                              \
    { NUMBER, offsetof(ws_message_t, name), 0, max, 0, tag }
#define TAGGED_BYTES(tag, name, max)                                                               \
    { BYTES, offsetof(ws_message_t, name), 0, max, 1, tag }
#define REMARK(tag, name) TAGGED_BYTES(tag, name, WS_MAX_REMARK_BYTES)
#define ID(name) NUMBER(name, 0, UINT64_MAX)
#define FLAG(name) NUMBER(name, 0, 1)
#define FIRST_BLOCK NUMBER(first_block, 0, (uint64_t)1 << 56)
#define SWEEP_ID NUMBER(sweep_id, 0, INT64_MAX)
#define SIZE(name) NUMBER(name, 0, UINT32_MAX)
#define NAME BYTES(name, 1, WS_MAX_NAME_BYTES)
#define LONG_TEXT BYTES(text, 0, 65536)
#define TIME(name) NUMBER(name, 0, (uint64_t)1 << 56)
#define STATE                                                                                      \
    SIZE(offset), NUMBER(segment, 0, WS_SHARED_SEGMENTS),                                          \
        NUMBER(segment_bytes, 0, WS_MAX_PART_BYTES), BYTES(state, 0, WS_MAX_PART_BYTES)
#define LEASE(most_blocks)                                                                         \
    ID(lease_id), FIRST_BLOCK, NUMBER(seed, 0, INT64_MAX), NAME, LONG_TEXT,                        \
        BYTES(identity, 16, 16), ITEMS(data, 1, most_blocks, 32),                                  \
        ITEMS(files, 0, WS_MAX_POINT_FILES, 16), FLAG(has_code), NUMBER(probe_seed, 0, INT64_MAX), \
        BYTES(probe, 0, 65536), ITEMS(answer, 0, 1, 16)

enum { MAX_FIELDS = 32 };

static const field_t SCHEMA[WS_MESSAGE_TYPES][MAX_FIELDS] = {
    [WS_HELLO] = {ID(worker_id), NUMBER(threads, 1, WS_MAX_THREADS), FLAG(is_resting),
                  SIZE(shared_states), NAME, LONG_TEXT, REMARK(1, program_version),
                  REMARK(2, platform), REMARK(3, system), REMARK(4, rest_reason), REMARK(5, note)},
    [WS_HEARTBEAT] = {FLAG(is_resting), ITEMS(data, 0, WS_MAX_HELD_LEASES, 8),
                      REMARK(1, rest_reason), REMARK(2, note)},
    [WS_RESULT] = {ID(lease_id), FIRST_BLOCK, NUMBER(compute_us, 0, (uint64_t)1 << 48),
                   ITEMS(data, 1, WS_MAX_MESSAGE_BYTES / 8, 8)},
    [WS_FAILURE] = {ID(lease_id), FIRST_BLOCK, LONG_TEXT, FLAG(is_lacking)},
    [WS_LEASE] = {LEASE(WS_MAX_LEASE_BLOCKS)},
    [WS_PULSE] = {REMARK(1, note)},
    [WS_RECALL] = {ID(lease_id)},
    [WS_REFUSAL] = {FLAG(is_final), LONG_TEXT},
    [WS_REQUEST] = {ID(request_id), SIZE(verb), SWEEP_ID, SIZE(offset),
                    BYTES(data, 0, WS_MAX_SUBMISSION_BYTES)},
    [WS_REPLY] = {ID(request_id), NUMBER(verdict, 0, WS_VERDICT_COUNT - 1), SWEEP_ID,
                  NUMBER(sweep_state, 0, WS_SWEEP_STATE_COUNT - 1), SIZE(total_bytes), SIZE(offset),
                  BYTES(data, 0, WS_MAX_PAGE_BYTES)},
    [WS_ENROL] = {BYTES(data, 32, 32), NAME, FLAG(takes_other_name)},
    [WS_MEMBERSHIP] = {NUMBER(verdict, 0, WS_VERDICT_COUNT - 1), LONG_TEXT},
    [WS_FETCH] = {BYTES(identity, 16, 16)},
    [WS_FILE] = {BYTES(data, 0, WS_MAX_ATTACHMENT_BYTES),
                 BYTES(name, 0, WS_MAX_ATTACHMENT_NAME_BYTES)},
    [WS_PART] = {ID(lease_id), FLAG(is_broadcast), STATE},
    [WS_PIECE_LEASE] = {LEASE(1), ID(window), FLAG(is_shard), SIZE(shard), ID(window_count),
                        TIME(budget_us), TIME(clock_us), ID(broadcast_id), SIZE(total_bytes), STATE,
                        TAGGED_NUMBER(1, region_shards, UINT32_MAX),
                        TAGGED_NUMBER(2, cache_id, UINT64_MAX)},
    [WS_WRAP_UP] = {ID(lease_id)},
    [WS_PIECE_RESULT] = {ID(lease_id), TIME(compute_us), TIME(clock_us), STATE,
                         TAGGED_BYTES(1, data, WS_MAX_PART_BYTES)},
    [WS_DECLINE] = {ID(lease_id), LONG_TEXT},
    [WS_RELEASE_FETCH] = {NAME, SIZE(offset), SIZE(total_bytes)},
    [WS_RELEASE_PART] = {LONG_TEXT, SIZE(offset), BYTES(data, 0, WS_MAX_PART_BYTES)},
};

char *ws_bytes_to_line(ws_bytes_t bytes) {
    char *line = ws_strndup(bytes.length ? bytes.bytes : "", bytes.length);
    ws_text_blank_controls(line);
    return line;
}

// While `bytes` is NULL, a writer only measures the length.
typedef struct {
    uint8_t *bytes;
    size_t length;
} writer_t;

static int write_bytes(void *context, const char *bytes, size_t length) {
    writer_t *writer = context;
    if (writer->bytes)
        memcpy(writer->bytes + writer->length, bytes, length);
    writer->length += length;
    return 0;
}

static bool is_empty(const ws_message_t *message, const field_t *field) {
    const void *value = (const char *)message + field->offset;
    return field->kind == NUMBER ? *(const uint64_t *)value == 0
                                 : ((const ws_bytes_t *)value)->length == 0;
}

// Returns the oldest version whose readers can take the whole message.
static uint64_t version_needed(const ws_message_t *message) {
    bool is_old = message->type <= WS_DECLINE;
    for (const field_t *field = SCHEMA[message->type]; field->kind != END; field++)
        is_old = is_old && (field->tag == 0 || is_empty(message, field));
    return is_old ? WS_OLDEST_PROTOCOL_VERSION : WS_PROTOCOL_VERSION;
}

static size_t pack(const ws_message_t *message, uint64_t version, writer_t writer) {
    msgpack_packer packer;
    msgpack_packer_init(&packer, &writer, write_bytes);
    msgpack_pack_uint64(&packer, version);
    msgpack_pack_uint64(&packer, message->type);
    for (const field_t *field = SCHEMA[message->type]; field->kind != END; field++) {
        const void *value = (const char *)message + field->offset;
        if (field->tag != 0 && (version == WS_OLDEST_PROTOCOL_VERSION || is_empty(message, field)))
            continue;
        if (field->tag != 0)
            msgpack_pack_uint64(&packer, field->tag);
        if (field->kind == NUMBER) {
            msgpack_pack_uint64(&packer, *(const uint64_t *)value);
            continue;
        }
        const ws_bytes_t *bytes = value;
        msgpack_pack_bin(&packer, bytes->length);
        if (bytes->length > 0)
            msgpack_pack_bin_body(&packer, bytes->bytes, bytes->length);
    }
    return writer.length;
}

// Measuring first lets a large state be copied once, straight into the frame.
zframe_t *ws_message_encode_for(const ws_message_t *message, uint64_t version) {
    if (version != WS_OLDEST_PROTOCOL_VERSION || message->type > WS_DECLINE)
        version = version_needed(message);
    zframe_t *frame = zframe_new(NULL, pack(message, version, (writer_t){0}));
    pack(message, version, (writer_t){.bytes = zframe_data(frame)});
    return frame;
}

zframe_t *ws_message_encode(const ws_message_t *message) {
    return ws_message_encode_for(message, WS_PROTOCOL_VERSION);
}

// Checks a value's kind and range, and stores it in the message.
static bool take(const field_t *field, const ws_tagged_pair_t *read, ws_message_t *message) {
    void *value = (char *)message + field->offset;
    if (field->kind == NUMBER) {
        *(uint64_t *)value = read->number;
        return read->kind == WS_PAIR_NUMBER && read->number >= field->min &&
               read->number <= field->max;
    }
    *(ws_bytes_t *)value = (ws_bytes_t){read->bytes.bytes, read->bytes.left};
    const size_t count = read->bytes.left / field->item_bytes;
    return read->kind == WS_PAIR_BYTES && read->bytes.left % field->item_bytes == 0 &&
           count >= field->min && count <= field->max;
}

static bool read_number(ws_reader_t *from, uint64_t *number) {
    ws_tagged_pair_t read = {0};
    const bool ok = ws_tagged_next_value(from, &read) && read.kind == WS_PAIR_NUMBER;
    *number = read.number;
    return ok;
}

static bool read_tagged_fields(ws_reader_t from, const field_t *fields, ws_message_t *message) {
    while (from.left > 0) {
        ws_tagged_pair_t pair;
        if (!ws_tagged_next(&from, &pair))
            return false;
        const field_t *field = fields;
        while (field->kind != END && field->tag != pair.tag)
            field++;
        if (field->kind != END && !take(field, &pair, message))
            return false;
    }
    return true;
}

ws_decode_outcome_t ws_message_decode(const void *bytes, size_t length, ws_message_t *message) {
    ws_reader_t from = {bytes, length};
    uint64_t type = 0;
    *message = (ws_message_t){0};
    if (!read_number(&from, &message->version))
        return WS_MALFORMED;
    const bool is_old = message->version == WS_OLDEST_PROTOCOL_VERSION;
    if (!is_old && message->version != WS_PROTOCOL_VERSION)
        return WS_OTHER_VERSION;
    if (!read_number(&from, &type) || type > (is_old ? WS_DECLINE : WS_MESSAGE_TYPES - 1))
        return WS_MALFORMED;
    message->type = (ws_message_type_t)type;
    const field_t *field = SCHEMA[type];
    for (; field->kind != END && field->tag == 0; field++) {
        ws_tagged_pair_t read = {0};
        if (!ws_tagged_next_value(&from, &read) || !take(field, &read, message))
            return WS_MALFORMED;
    }
    return (is_old ? from.left == 0 : read_tagged_fields(from, field, message)) ? WS_DECODED
                                                                                : WS_MALFORMED;
}

void ws_wire_init(void) {
    ws_descriptors_raise_limit(); // each connection and each socket takes one
    zsys_handler_set(NULL);
    zsys_set_logstream(stderr);
    // Each thread has a socket, and there are a few more.
    zsys_set_max_sockets((size_t)2 * WS_MAX_THREADS);
    if (sodium_init() < 0)
        abort(); // only without a source of randomness
}

uint64_t ws_wire_random(void) {
    uint64_t random = 0;
    randombytes_buf(&random, sizeof random);
    return random;
}
