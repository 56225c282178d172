// An encoding of structures that can grow by fields. A structure is a row of pairs in MessagePack:
// a tag, which names the field, and a value. A reader skips the tags that it does not know, and a
// field that is not sent stays zero or empty. A tag therefore keeps its meaning for ever.
#pragma once

#include "common/buffer.h"

enum { WS_MAX_TAGGED_TEXT_BYTES = 65536, WS_MAX_TAGGED_ITEMS = 16384 };

typedef struct {
    char **items;
    size_t count;
} ws_text_list_t;

// The C type of a field.
typedef enum {
    WS_TAGGED_NUMBER,    // uint64_t
    WS_TAGGED_CHOICE,    // an enum
    WS_TAGGED_FLAG,      // bool
    WS_TAGGED_REAL,      // double, finite and not negative
    WS_TAGGED_TEXT,      // char *, allocated and never NULL
    WS_TAGGED_TEXT_LIST, // ws_text_list_t, sent by repeating the tag
} ws_tagged_type_t;

// Describes one field. A schema is an array of these that ends with the tag 0.
typedef struct {
    uint64_t tag;
    ws_tagged_type_t type;
    size_t offset; // in the structure
    uint64_t max;  // of a number or a choice
} ws_tagged_field_t;

// Appends the fields of a structure.
void ws_tagged_encode(ws_buffer_t *to, const ws_tagged_field_t *schema, const void *structure);

// Fills a zeroed structure, and fails if a known field has the wrong type or is out of range.
// Control characters in texts, except line ends, become spaces. Clear the structure in either case.
bool ws_tagged_decode(ws_reader_t from, const ws_tagged_field_t *schema, void *structure);

// Frees the texts of a structure.
void ws_tagged_clear(const ws_tagged_field_t *schema, void *structure);

// Appends one pair whose value is a byte string, such as another encoded structure.
void ws_tagged_put_bytes(ws_buffer_t *to, uint64_t tag, ws_reader_t bytes);

// One pair as it was read. The member that `kind` names holds the value.
typedef struct {
    uint64_t tag;
    enum { WS_PAIR_NUMBER, WS_PAIR_REAL, WS_PAIR_BYTES } kind;
    uint64_t number;
    double real;
    ws_reader_t bytes;
} ws_tagged_pair_t;

// Reads the next pair, and fails if it is malformed or there is none.
bool ws_tagged_next(ws_reader_t *from, ws_tagged_pair_t *pair);

// Reads the next value, which has no tag before it, and fails if it is malformed or there is none.
bool ws_tagged_next_value(ws_reader_t *from, ws_tagged_pair_t *pair);
