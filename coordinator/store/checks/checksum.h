// The checksums that the database stores beside its results. They need no model, and they are part
// of the format; docs/results.md describes them.
//
// A row's checksum is a sum with a term for each value that is not NULL. So neither the order of
// the columns matters, nor a column that is added later. The checksum of a point's details is in
// turn a sum with a term for each line, so the lines may be written in any number of parts.
#pragma once

#include "common/buffer.h"
#include "common/hash.h"

#include <sqlite3.h>

typedef uint64_t ws_checksum_t;

// Columns of `outcomes`. No model can have these names, since its own start with a letter.
#define WS_ROW_CHECKSUM "_checksum"             // of all the other columns
#define WS_DETAILS_CHECKSUM "_details_checksum" // of the point's histograms and series; 0 if none

// Binds a statement's parameters from the first on, and sums their checksum. Start one for each
// row, as {.write = statement}. With a NULL statement it only sums.
typedef struct {
    sqlite3_stmt *write;
    int bound;
    ws_checksum_t checksum;
} ws_binder_t;

// Binds the next parameter, which is the value of that column.
void ws_bind_integer(ws_binder_t *binder, const char *column, sqlite3_int64 value);

// Binds a real; NaN is stored as NULL.
void ws_bind_real(ws_binder_t *binder, const char *column, double value);

// Binds a copy of the text, which may be NULL.
void ws_bind_text(ws_binder_t *binder, const char *column, const char *text);

// Binds the checksum of the values so far, for WS_ROW_CHECKSUM.
void ws_bind_checksum(ws_binder_t *binder);

// Sums the checksum of a row that was read, from its column `first` on and without WS_ROW_CHECKSUM.
ws_checksum_t ws_checksum_of_row(sqlite3_stmt *row, int first);

// Gives a line's term in WS_DETAILS_CHECKSUM, from the checksum of `line` and the columns after it.
ws_checksum_t ws_checksum_of_line(ws_checksum_t row);

// Gives the checksum of a row of `blocks`, with the tally as it is stored.
ws_checksum_t ws_checksum_of_prefix(const ws_hash_t *identity, sqlite3_int64 blocks,
                                    ws_reader_t tally, ws_reader_t digest);

// Tells whether a column of a row holds this checksum.
bool ws_checksum_is_in(sqlite3_stmt *row, int column, ws_checksum_t checksum);

// Gives a column's bytes, which are valid until the next row.
ws_reader_t ws_column_bytes(sqlite3_stmt *row, int column);
