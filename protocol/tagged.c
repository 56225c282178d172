#include "protocol/tagged.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <msgpack.h>
#include <stdlib.h>

static int append(void *buffer, const char *bytes, size_t length) {
    ws_buffer_append(buffer, bytes, length);
    return 0;
}

// Writes the tag, and returns the packer for the value.
static msgpack_packer start_pair(ws_buffer_t *to, uint64_t tag) {
    msgpack_packer packer;
    msgpack_packer_init(&packer, to, append);
    msgpack_pack_uint64(&packer, tag);
    return packer;
}

static void put_number(ws_buffer_t *to, uint64_t tag, uint64_t number) {
    msgpack_packer packer = start_pair(to, tag);
    msgpack_pack_uint64(&packer, number);
}

static void put_real(ws_buffer_t *to, uint64_t tag, double real) {
    msgpack_packer packer = start_pair(to, tag);
    msgpack_pack_double(&packer, real);
}

void ws_tagged_put_bytes(ws_buffer_t *to, uint64_t tag, ws_reader_t bytes) {
    msgpack_packer packer = start_pair(to, tag);
    msgpack_pack_bin(&packer, bytes.left);
    ws_buffer_append(to, bytes.bytes, bytes.left);
}

static void put_text(ws_buffer_t *to, uint64_t tag, const char *text) {
    ws_tagged_put_bytes(
        to, tag, (ws_reader_t){(const uint8_t *)text, strnlen(text, WS_MAX_TAGGED_TEXT_BYTES)});
}

void ws_tagged_encode(ws_buffer_t *to, const ws_tagged_field_t *schema, const void *structure) {
    for (const ws_tagged_field_t *field = schema; field->tag != 0; field++) {
        const void *value = (const char *)structure + field->offset;
        const ws_text_list_t *list = field->type == WS_TAGGED_TEXT_LIST ? value : NULL;
        if (field->type == WS_TAGGED_NUMBER)
            put_number(to, field->tag, *(const uint64_t *)value);
        else if (field->type == WS_TAGGED_CHOICE)
            put_number(to, field->tag, *(const unsigned *)value);
        else if (field->type == WS_TAGGED_FLAG)
            put_number(to, field->tag, *(const bool *)value);
        else if (field->type == WS_TAGGED_REAL)
            put_real(to, field->tag, *(const double *)value);
        else if (field->type == WS_TAGGED_TEXT)
            put_text(to, field->tag, *(char *const *)value);
        for (size_t i = 0; list && i < list->count; i++)
            put_text(to, field->tag, list->items[i]);
    }
}

// The first byte is checked here because msgpack-c allocates whatever a container declares.
bool ws_tagged_next_value(ws_reader_t *from, ws_tagged_pair_t *pair) {
    if (from->left == 0)
        return false;
    const uint8_t first = from->bytes[0];
    if (first <= 0x7f || (first >= 0xcc && first <= 0xcf))
        pair->kind = WS_PAIR_NUMBER;
    else if (first == 0xcb)
        pair->kind = WS_PAIR_REAL;
    else if (first >= 0xc4 && first <= 0xc6)
        pair->kind = WS_PAIR_BYTES;
    else
        return false;

    size_t length = 0;
    msgpack_unpacked unpacked;
    msgpack_unpacked_init(&unpacked);
    const bool ok = msgpack_unpack_next(&unpacked, (const char *)from->bytes, from->left,
                                        &length) == MSGPACK_UNPACK_SUCCESS;
    const msgpack_object_union value = unpacked.data.via;
    msgpack_unpacked_destroy(&unpacked);
    if (!ok)
        return false;
    if (pair->kind == WS_PAIR_NUMBER)
        pair->number = value.u64;
    else if (pair->kind == WS_PAIR_REAL)
        pair->real = value.f64;
    else
        pair->bytes = (ws_reader_t){(const uint8_t *)value.bin.ptr, value.bin.size};
    return ws_reader_split(from, length, &(ws_reader_t){0});
}

bool ws_tagged_next(ws_reader_t *from, ws_tagged_pair_t *pair) {
    ws_tagged_pair_t tag = {0};
    if (!ws_tagged_next_value(from, &tag) || tag.kind != WS_PAIR_NUMBER)
        return false;
    *pair = (ws_tagged_pair_t){.tag = tag.number};
    return ws_tagged_next_value(from, pair);
}

static bool fits(const ws_tagged_field_t *field, const ws_tagged_pair_t *pair) {
    if (field->type == WS_TAGGED_TEXT || field->type == WS_TAGGED_TEXT_LIST)
        return pair->kind == WS_PAIR_BYTES && pair->bytes.left <= WS_MAX_TAGGED_TEXT_BYTES;
    if (field->type == WS_TAGGED_REAL)
        return pair->kind == WS_PAIR_REAL && isfinite(pair->real) && pair->real >= 0;
    return pair->kind == WS_PAIR_NUMBER &&
           pair->number <= (field->type == WS_TAGGED_FLAG ? 1 : field->max);
}

static char *text_of(ws_reader_t bytes) {
    char *text = ws_strndup(bytes.left > 0 ? (const char *)bytes.bytes : "", bytes.left);
    ws_text_blank_controls_in_lines(text);
    return text;
}

static bool add_text(ws_text_list_t *list, ws_reader_t bytes) {
    if (list->count == WS_MAX_TAGGED_ITEMS)
        return false;
    list->items = ws_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = text_of(bytes);
    return true;
}

static bool take(const ws_tagged_field_t *field, const ws_tagged_pair_t *pair, void *value) {
    if (!fits(field, pair))
        return false;
    if (field->type == WS_TAGGED_TEXT_LIST)
        return add_text(value, pair->bytes);
    if (field->type == WS_TAGGED_NUMBER) {
        *(uint64_t *)value = pair->number;
    } else if (field->type == WS_TAGGED_CHOICE) {
        *(unsigned *)value = (unsigned)pair->number;
    } else if (field->type == WS_TAGGED_FLAG) {
        *(bool *)value = pair->number != 0;
    } else if (field->type == WS_TAGGED_REAL) {
        *(double *)value = pair->real;
    } else {
        free(*(char **)value);
        *(char **)value = text_of(pair->bytes);
    }
    return true;
}

bool ws_tagged_decode(ws_reader_t from, const ws_tagged_field_t *schema, void *structure) {
    for (const ws_tagged_field_t *field = schema; field->tag != 0; field++)
        if (field->type == WS_TAGGED_TEXT)
            *(char **)((char *)structure + field->offset) = ws_strdup("");
    while (from.left > 0) {
        ws_tagged_pair_t pair;
        if (!ws_tagged_next(&from, &pair))
            return false;
        const ws_tagged_field_t *field = schema;
        while (field->tag != 0 && field->tag != pair.tag)
            field++;
        if (field->tag != 0 && !take(field, &pair, (char *)structure + field->offset))
            return false;
    }
    return true;
}

void ws_tagged_clear(const ws_tagged_field_t *schema, void *structure) {
    for (const ws_tagged_field_t *field = schema; field->tag != 0; field++) {
        void *value = (char *)structure + field->offset;
        if (field->type == WS_TAGGED_TEXT)
            free(*(char **)value);
        if (field->type != WS_TAGGED_TEXT_LIST)
            continue;
        const ws_text_list_t *list = value;
        for (size_t i = 0; i < list->count; i++)
            free(list->items[i]);
        free(list->items);
    }
}
