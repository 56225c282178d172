#include "coordinator/store/checks/checksum.h"

#include <math.h>
#include <sodium.h>

// SipHash-2-4, whose key is two numbers. Each use below has a `kind` of its own.
static uint64_t siphash(uint64_t previous, uint64_t kind, const void *bytes, size_t length) {
    const uint64_t key[] = {previous, kind};
    uint64_t hash = 0;
    crypto_shorthash_siphash24((unsigned char *)&hash, length ? bytes : "", length,
                               (const unsigned char *)key);
    return hash;
}

// The kinds of values are SQLite's type codes, 1 to 4.
enum { KIND_NAME = 0, KIND_LINE = 5, KIND_PREFIX = 6 };

static ws_checksum_t term(const char *column, int type, const void *bytes, size_t length) {
    return siphash(siphash(0, KIND_NAME, column, strlen(column)), (uint64_t)type, bytes, length);
}

void ws_bind_integer(ws_binder_t *binder, const char *column, sqlite3_int64 value) {
    binder->checksum += term(column, SQLITE_INTEGER, &value, sizeof value);
    if (binder->write)
        sqlite3_bind_int64(binder->write, ++binder->bound, value);
}

void ws_bind_real(ws_binder_t *binder, const char *column, double value) {
    if (!isnan(value))
        binder->checksum += term(column, SQLITE_FLOAT, &value, sizeof value);
    if (binder->write)
        sqlite3_bind_double(binder->write, ++binder->bound, value);
}

void ws_bind_text(ws_binder_t *binder, const char *column, const char *text) {
    if (text)
        binder->checksum += term(column, SQLITE_TEXT, text, strlen(text));
    if (binder->write)
        sqlite3_bind_text(binder->write, ++binder->bound, text, -1, SQLITE_TRANSIENT);
}

void ws_bind_checksum(ws_binder_t *binder) {
    if (binder->write)
        sqlite3_bind_int64(binder->write, ++binder->bound, (sqlite3_int64)binder->checksum);
}

ws_reader_t ws_column_bytes(sqlite3_stmt *row, int column) {
    const void *bytes = sqlite3_column_blob(row, column);
    return (ws_reader_t){bytes, (size_t)sqlite3_column_bytes(row, column)};
}

ws_checksum_t ws_checksum_of_row(sqlite3_stmt *row, int first) {
    ws_binder_t sum = {0};
    for (int i = first, end = sqlite3_column_count(row); i < end; i++) {
        const int type = sqlite3_column_type(row, i);
        const char *column = type == SQLITE_NULL ? NULL : sqlite3_column_name(row, i);
        if (!column || strcmp(column, WS_ROW_CHECKSUM) == 0)
            continue;
        if (type == SQLITE_INTEGER) {
            ws_bind_integer(&sum, column, sqlite3_column_int64(row, i));
        } else if (type == SQLITE_FLOAT) {
            ws_bind_real(&sum, column, sqlite3_column_double(row, i));
        } else {
            const ws_reader_t value = ws_column_bytes(row, i);
            sum.checksum += term(column, type, value.bytes, value.left);
        }
    }
    return sum.checksum;
}

ws_checksum_t ws_checksum_of_line(ws_checksum_t row) {
    return siphash(row, KIND_LINE, NULL, 0);
}

ws_checksum_t ws_checksum_of_prefix(const ws_hash_t *identity, sqlite3_int64 blocks,
                                    ws_reader_t tally, ws_reader_t digest) {
    uint64_t hash = siphash((uint64_t)blocks, KIND_PREFIX, identity, sizeof *identity);
    hash = siphash(hash, KIND_PREFIX, tally.bytes, tally.left);
    return siphash(hash, KIND_PREFIX, digest.bytes, digest.left);
}

bool ws_checksum_is_in(sqlite3_stmt *row, int column, ws_checksum_t checksum) {
    return sqlite3_column_type(row, column) == SQLITE_INTEGER &&
           (ws_checksum_t)sqlite3_column_int64(row, column) == checksum;
}
