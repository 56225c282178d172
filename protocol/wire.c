#include "protocol/wire.h"

#include "common/attachment.h"
#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/text.h"

#include <msgpack.h>
#include <sodium.h>
#include <stddef.h>

typedef struct {
    enum { END, NUMBER, BYTES } kind;
    size_t offset;
    uint64_t min, max; // of the number, or of the count of items
    size_t item_bytes;
} field_t;

#define NUMBER(name, min, max)                                                                     \
    { NUMBER, offsetof(ws_message_t, name), min, max, 0 }
#define ITEMS(name, min, max, item_bytes)                                                          \
    { BYTES, offsetof(ws_message_t, name), min, max, item_bytes }
#define BYTES(name, min, max) ITEMS(name, min, max, 1)
#define ID(name) NUMBER(name, 0, UINT64_MAX)
#define FLAG(name) NUMBER(name, 0, 1)
#define FIRST_BLOCK NUMBER(first_block, 0, (uint64_t)1 << 56)
#define SWEEP_ID NUMBER(sweep_id, 0, INT64_MAX)
#define SIZE(name) NUMBER(name, 0, UINT32_MAX)
#define NAME BYTES(name, 1, WS_MAX_NAME_BYTES)
#define TEXT BYTES(text, 0, 65536)
#define TIME(name) NUMBER(name, 0, (uint64_t)1 << 56)
#define STATE                                                                                      \
    SIZE(offset), NUMBER(segment, 0, WS_SHARED_SEGMENTS),                                          \
        NUMBER(segment_bytes, 0, WS_MAX_PART_BYTES), BYTES(state, 0, WS_MAX_PART_BYTES)
#define LEASE(most_blocks)                                                                         \
    ID(lease_id), FIRST_BLOCK, NUMBER(seed, 0, INT64_MAX), NAME, TEXT, BYTES(identity, 16, 16),    \
        ITEMS(data, 1, most_blocks, 32), ITEMS(files, 0, WS_MAX_POINT_FILES, 16), FLAG(has_code),  \
        NUMBER(probe_seed, 0, INT64_MAX), BYTES(probe, 0, 65536), ITEMS(answer, 0, 1, 16)

enum { MAX_FIELDS = 25 };

static const field_t SCHEMA[WS_MESSAGE_TYPES][MAX_FIELDS] = {
    [WS_HELLO] = {ID(worker_id), NUMBER(threads, 1, WS_MAX_THREADS), FLAG(is_resting),
                  SIZE(shared_states), NAME, TEXT},
    [WS_HEARTBEAT] = {FLAG(is_resting), ITEMS(data, 0, WS_MAX_HELD_LEASES, 8)},
    [WS_RESULT] = {ID(lease_id), FIRST_BLOCK, NUMBER(compute_us, 0, (uint64_t)1 << 48),
                   ITEMS(data, 1, WS_MAX_MESSAGE_BYTES / 8, 8)},
    [WS_FAILURE] = {ID(lease_id), FIRST_BLOCK, TEXT, FLAG(is_lacking)},
    [WS_LEASE] = {LEASE(WS_MAX_LEASE_BLOCKS)},
    [WS_RECALL] = {ID(lease_id)},
    [WS_REFUSAL] = {FLAG(is_final), TEXT},
    [WS_REQUEST] = {ID(request_id), NUMBER(verb, 0, WS_VERB_COUNT - 1), SWEEP_ID, SIZE(offset),
                    BYTES(data, 0, WS_MAX_SUBMISSION_BYTES)},
    [WS_REPLY] = {ID(request_id), NUMBER(verdict, 0, WS_VERDICT_COUNT - 1), SWEEP_ID,
                  NUMBER(sweep_state, 0, WS_SWEEP_STATE_COUNT - 1), SIZE(total_bytes), SIZE(offset),
                  BYTES(data, 0, WS_MAX_PAGE_BYTES)},
    [WS_FETCH] = {BYTES(identity, 16, 16)},
    [WS_FILE] = {BYTES(data, 0, WS_MAX_ATTACHMENT_BYTES),
                 BYTES(name, 0, WS_MAX_ATTACHMENT_NAME_BYTES)},
    [WS_PART] = {ID(lease_id), FLAG(is_broadcast), STATE},
    [WS_PIECE_LEASE] = {LEASE(1), ID(window), FLAG(is_shard), SIZE(shard), ID(window_count),
                        TIME(budget_us), TIME(clock_us), ID(broadcast_id), SIZE(total_bytes),
                        STATE},
    [WS_WRAP_UP] = {ID(lease_id)},
    [WS_PIECE_RESULT] = {ID(lease_id), TIME(compute_us), TIME(clock_us), STATE},
    [WS_DECLINE] = {ID(lease_id), TEXT},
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

static size_t pack(const ws_message_t *message, writer_t writer) {
    msgpack_packer packer;
    msgpack_packer_init(&packer, &writer, write_bytes);
    msgpack_pack_uint64(&packer, WS_PROTOCOL_VERSION);
    msgpack_pack_uint64(&packer, message->type);
    for (const field_t *field = SCHEMA[message->type]; field->kind != END; field++) {
        const void *value = (const char *)message + field->offset;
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
zframe_t *ws_message_encode(const ws_message_t *message) {
    zframe_t *frame = zframe_new(NULL, pack(message, (writer_t){0}));
    pack(message, (writer_t){.bytes = zframe_data(frame)});
    return frame;
}

typedef struct {
    const char *bytes;
    size_t length, offset;
} reader_t;

// The first byte is checked here because msgpack-c allocates whatever a container declares.
static bool read_field(reader_t *reader, const field_t *field, void *value) {
    if (reader->offset >= reader->length)
        return false;
    const uint8_t tag = (uint8_t)reader->bytes[reader->offset];
    const bool is_number = tag <= 0x7f || (tag >= 0xcc && tag <= 0xcf);
    const bool is_bytes = tag >= 0xc4 && tag <= 0xc6;
    if (field->kind == NUMBER ? !is_number : !is_bytes)
        return false;

    msgpack_unpacked unpacked;
    msgpack_unpacked_init(&unpacked);
    const bool ok = msgpack_unpack_next(&unpacked, reader->bytes, reader->length,
                                        &reader->offset) == MSGPACK_UNPACK_SUCCESS;
    const msgpack_object object = unpacked.data;
    msgpack_unpacked_destroy(&unpacked);
    if (!ok || (is_bytes && object.via.bin.size % field->item_bytes != 0))
        return false;
    if (is_number)
        *(uint64_t *)value = object.via.u64;
    else
        *(ws_bytes_t *)value = (ws_bytes_t){object.via.bin.ptr, object.via.bin.size};
    const uint64_t size = is_number ? object.via.u64 : object.via.bin.size / field->item_bytes;
    return size >= field->min && size <= field->max;
}

ws_decode_outcome_t ws_message_decode(const void *bytes, size_t length, ws_message_t *message) {
    reader_t reader = {.bytes = bytes, .length = length};
    uint64_t type = 0;
    *message = (ws_message_t){0};
    if (!read_field(&reader, &(field_t){.kind = NUMBER, .max = UINT64_MAX}, &message->version))
        return WS_MALFORMED;
    if (message->version != WS_PROTOCOL_VERSION)
        return WS_OTHER_VERSION;
    if (!read_field(&reader, &(field_t){.kind = NUMBER, .max = WS_MESSAGE_TYPES - 1}, &type))
        return WS_MALFORMED;
    message->type = (ws_message_type_t)type;
    for (const field_t *field = SCHEMA[type]; field->kind != END; field++)
        if (!read_field(&reader, field, (char *)message + field->offset))
            return WS_MALFORMED;
    return reader.offset == length ? WS_DECODED : WS_MALFORMED;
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
