#include "common/wire.h"

#include <msgpack.h>
#include <stddef.h>

typedef struct {
    enum { END, NUMBER, BYTES } kind;
    size_t offset;
    uint64_t min, max; // of the number, or of the length
} field_t;

#define NUMBER(name, min, max)                                                                     \
    { NUMBER, offsetof(ws_message_t, name), min, max }
#define BYTES(name, min, max)                                                                      \
    { BYTES, offsetof(ws_message_t, name), min, max }
#define LEASE_ID NUMBER(lease_id, 0, UINT64_MAX)
#define FIRST_BLOCK NUMBER(first_block, 0, (uint64_t)1 << 56)

enum { MAX_FIELDS = 8, MAX_TEXT_BYTES = 65536 };

static const field_t SCHEMA[WS_MESSAGE_TYPES][MAX_FIELDS] = {
    [WS_HELLO] = {NUMBER(worker_id, 0, UINT64_MAX), NUMBER(threads, 1, WS_MAX_THREADS)},
    [WS_HEARTBEAT] = {BYTES(data, 0, WS_MAX_MESSAGE_BYTES)},
    [WS_RESULT] = {LEASE_ID, FIRST_BLOCK, NUMBER(compute_us, 0, (uint64_t)1 << 48),
                   BYTES(data, 1, WS_MAX_MESSAGE_BYTES)},
    [WS_FAILURE] = {LEASE_ID, BYTES(text, 0, MAX_TEXT_BYTES)},
    [WS_LEASE] = {LEASE_ID, FIRST_BLOCK, NUMBER(seed, 0, INT64_MAX), BYTES(model, 1, 255),
                  BYTES(text, 0, MAX_TEXT_BYTES), BYTES(identity, 16, 16),
                  BYTES(data, 32, 32 * (uint64_t)WS_MAX_LEASE_BLOCKS)},
    [WS_RECALL] = {LEASE_ID},
    [WS_REFUSAL] = {BYTES(text, 0, MAX_TEXT_BYTES)},
};

zframe_t *ws_message_encode(const ws_message_t *message) {
    msgpack_sbuffer buffer;
    msgpack_sbuffer_init(&buffer);
    msgpack_packer packer;
    msgpack_packer_init(&packer, &buffer, msgpack_sbuffer_write);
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
    zframe_t *frame = zframe_new(buffer.data, buffer.size);
    msgpack_sbuffer_destroy(&buffer);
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
    if (!ok)
        return false;
    if (is_number)
        *(uint64_t *)value = object.via.u64;
    else
        *(ws_bytes_t *)value = (ws_bytes_t){object.via.bin.ptr, object.via.bin.size};
    const uint64_t size = is_number ? object.via.u64 : object.via.bin.size;
    return size >= field->min && size <= field->max;
}

ws_decoding_t ws_message_decode(const void *bytes, size_t length, ws_message_t *message) {
    reader_t reader = {.bytes = bytes, .length = length};
    uint64_t version = 0, type = 0;
    if (!read_field(&reader, &(field_t){.kind = NUMBER, .max = UINT64_MAX}, &version))
        return WS_MALFORMED;
    if (version != WS_PROTOCOL_VERSION)
        return WS_OTHER_VERSION;
    if (!read_field(&reader, &(field_t){.kind = NUMBER, .max = WS_MESSAGE_TYPES - 1}, &type))
        return WS_MALFORMED;
    *message = (ws_message_t){.type = (ws_message_type_t)type};
    for (const field_t *field = SCHEMA[type]; field->kind != END; field++)
        if (!read_field(&reader, field, (char *)message + field->offset))
            return WS_MALFORMED;
    return reader.offset == length ? WS_DECODED : WS_MALFORMED;
}

void ws_wire_init(void) {
    zsys_handler_set(NULL);
    zsys_set_logstream(stderr);
}
