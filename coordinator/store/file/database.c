#include "coordinator/store/file/database.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/open_file.h"
#include "coordinator/store/checks/repair.h"
#include "coordinator/store/file/database_parts.h"
#include "coordinator/store/file/migration.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// On a network file system, a reader waits for a commit that in turn waits for an earlier reader.
enum { WAIT_BEHIND_WRITER_MS = 60000 };

// A writer locks this byte, which lies just beyond those that SQLite locks.
enum { WRITER_LOCK_BYTE = 0x40000400 };

void ws_database_fail(ws_database_t *database, const char *why) {
    if (!database->has_failed)
        ws_error_set(&database->error, NULL, "%s: %s", database->path, why);
    database->has_failed = true;
}

// Fails the database as the user's mistake: the path names nothing that can be used.
static void refuse(ws_database_t *database, const char *why) {
    const bool is_first = !database->has_failed;
    ws_database_fail(database, why);
    database->error.is_bad_input |= is_first;
}

static void fail_on_disk(ws_database_t *database) {
    ws_error_t why;
    const int cause = sqlite3_system_errno(database->sqlite);
    const bool is_full = sqlite3_errcode(database->sqlite) == SQLITE_FULL;
    ws_error_set(&why, NULL,
                 "%s%s; what was committed is intact, and the same command goes on from there",
                 is_full ? "the disk is full" : "disk error: ",
                 is_full ? "" : strerror(cause ? cause : EIO));
    ws_database_fail(database, why.text);
}

void ws_database_check(ws_database_t *database, int status) {
    if (status == SQLITE_NOTADB)
        refuse(database, "not a wavesweep database");
    else if (status == SQLITE_BUSY)
        ws_database_fail(database, "another program has the database locked");
    else if (status == SQLITE_CORRUPT)
        ws_database_fail(database,
                         "the database is damaged in its structure; go back to a copy, or "
                         "save what is left with the .recover command of sqlite3");
    else if (status == SQLITE_FULL || status == SQLITE_IOERR)
        fail_on_disk(database);
    else if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE)
        ws_database_fail(database, sqlite3_errmsg(database->sqlite));
}

bool ws_database_fail_on_damage(ws_database_t *database, const char *what, ws_error_t *error) {
    ws_error_t why;
    ws_error_set(&why, NULL, "the database is damaged: %s", what);
    if (!database->is_writing)
        ws_database_fail(database, why.text);
    return ws_fail(error, "%s: %s", database->path, why.text);
}

void ws_database_warn(const ws_database_t *database, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "wavesweep: %s: %s\n", database->path, text);
}

bool ws_database_is_ok(const ws_database_t *database, ws_error_t *error) {
    if (database->has_failed)
        *error = database->error;
    return !database->has_failed;
}

void ws_database_execute(ws_database_t *database, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *sql = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    if (!database->has_failed)
        ws_database_check(database, sql ? sqlite3_exec(database->sqlite, sql, NULL, NULL, NULL)
                                        : SQLITE_NOMEM);
    sqlite3_free(sql);
}

// A model has hundreds of columns, and pragma_table_info would list them all for each. But the
// quick way takes SQLite's names for the row id as columns of every table.
bool ws_database_has_column(ws_database_t *database, const char *table, const char *name) {
    if (!sqlite3_stricmp(name, "oid") || !sqlite3_stricmp(name, "rowid") ||
        !sqlite3_stricmp(name, "_rowid_"))
        return ws_database_integer(
            database, "SELECT 1 FROM pragma_table_info(%Q) WHERE name = %Q COLLATE NOCASE", table,
            name);
    return !database->has_failed &&
           sqlite3_table_column_metadata(database->sqlite, NULL, table, name, NULL, NULL, NULL,
                                         NULL, NULL) == SQLITE_OK;
}

void ws_database_add_column(ws_database_t *database, const char *table, const char *name) {
    if (!ws_database_has_column(database, table, name))
        ws_database_execute(database, "ALTER TABLE \"%w\" ADD COLUMN \"%w\"", table, name);
}

static sqlite3_stmt *prepare(ws_database_t *database, const char *format, va_list arguments) {
    char *sql = sqlite3_vmprintf(format, arguments);
    sqlite3_stmt *statement = NULL;
    if (!database->has_failed)
        ws_database_check(database,
                          sqlite3_prepare_v2(database->sqlite, sql, -1, &statement, NULL));
    sqlite3_free(sql);
    return statement;
}

sqlite3_stmt *ws_database_prepare(ws_database_t *database, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sqlite3_stmt *statement = prepare(database, format, arguments);
    va_end(arguments);
    return statement;
}

bool ws_database_step(ws_database_t *database, sqlite3_stmt *statement) {
    if (database->has_failed)
        return false;
    const int status = sqlite3_step(statement);
    ws_database_check(database, status);
    if (status != SQLITE_ROW)
        sqlite3_reset(statement);
    return status == SQLITE_ROW;
}

int ws_database_find_column(sqlite3_stmt *statement, const char *name) {
    int column = sqlite3_column_count(statement) - 1;
    while (column >= 0 && sqlite3_stricmp(sqlite3_column_name(statement, column), name) != 0)
        column--;
    return column;
}

const char *ws_database_text(sqlite3_stmt *statement, int column) {
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return text ? text : "";
}

sqlite3_int64 ws_database_integer(ws_database_t *database, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sqlite3_stmt *statement = prepare(database, format, arguments);
    va_end(arguments);
    const sqlite3_int64 value =
        ws_database_step(database, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return value;
}

bool ws_is_sqlite_file(const char *path) {
    static const char MAGIC[] = "SQLite format 3";
    char start[sizeof MAGIC] = "";
    int fd = ws_file_open_to_read(path);
    const bool has_start = fd >= 0 && ws_file_read_at(fd, 0, start, sizeof start) == sizeof start;
    ws_descriptor_close(&fd);
    return has_start && memcmp(start, MAGIC, sizeof MAGIC) == 0;
}

ws_header_t ws_database_header(const ws_database_t *database) {
    ws_header_t header = {0};
    return ws_file_read_at(database->fd, 0, &header, sizeof header) == sizeof header
               ? header
               : (ws_header_t){0};
}

void ws_database_connect(ws_database_t *database, int sqlite_flags, bool is_immutable) {
    // The leading "./" keeps SQLite from reading ":memory:" as anything but a name.
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendall(text, database->path[0] == '/' ? "file://" : "file:./");
    for (const char *byte = database->path; *byte; byte++)
        sqlite3_str_appendf(text, strchr("%?#", *byte) ? "%%%02x" : "%c", *byte);
    sqlite3_str_appendall(text, is_immutable ? "?immutable=1" : "");
    char *uri = sqlite3_str_finish(text);
    sqlite3_close(database->sqlite);
    ws_database_check(
        database, sqlite3_open_v2(uri, &database->sqlite, sqlite_flags | SQLITE_OPEN_URI, NULL));
    sqlite3_free(uri);
    const bool has_other_writer = ws_file_is_byte_locked(database->fd, WRITER_LOCK_BYTE);
    sqlite3_busy_timeout(database->sqlite,
                         has_other_writer ? WAIT_BEHIND_WRITER_MS : WS_BUSY_WAIT_MS);
}

static ws_database_t *open_file(const char *path, bool is_writer) {
    ws_database_t *database = ws_alloc(1, sizeof *database);
    database->path = ws_strdup(path);
    database->fd = is_writer ? ws_file_open_to_write(path) : ws_file_open_to_read(path);
    const ws_file_kind_t kind =
        database->fd < 0 ? WS_NO_FILE : ws_file_info_of_descriptor(database->fd).kind;
    if (kind == WS_NO_FILE)
        refuse(database, strerror(errno));
    else if (kind != WS_REGULAR_FILE)
        refuse(database, kind == WS_FOLDER ? strerror(EISDIR) : "not a regular file");
    else
        ws_database_connect(database, is_writer ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY,
                            false);
    return database;
}

int ws_database_format(ws_database_t *database) {
    return (int)ws_database_integer(database, "PRAGMA user_version");
}

// Refuses a file that is not ours, or is too new. Returns whether the file is empty.
static bool check_format(ws_database_t *database) {
    const sqlite3_int64 application = ws_database_integer(database, "PRAGMA application_id");
    if (application == 0 &&
        ws_database_integer(database, "SELECT count(*) FROM sqlite_master") == 0)
        return true;
    if (application != WS_APPLICATION_ID)
        refuse(database, "not a wavesweep database");
    else if (ws_database_format(database) > WS_DATABASE_FORMAT)
        refuse(database, "written by a newer wavesweep; upgrade to open it");
    return false;
}

static ws_database_t *or_close(ws_database_t *database, ws_error_t *error) {
    if (ws_database_is_ok(database, error))
        return database;
    ws_database_close(database);
    return NULL;
}

static void lock_for_writing(ws_database_t *database) {
    if (database->has_failed)
        return;
    const ws_lock_outcome_t outcome = ws_file_lock_byte(database->fd, WRITER_LOCK_BYTE);
    if (outcome == WS_LOCK_TAKEN)
        return;
    ws_database_fail(database,
                     outcome == WS_LOCK_BUSY
                         ? "another wavesweep is running on this database"
                         : "this file system cannot lock files; put the database on a local disk");
}

static void migrate(ws_database_t *database, int format) {
    if (format < 0)
        ws_database_fail(database, "the database is damaged: its format is negative");
    if (database->has_failed || format >= WS_DATABASE_FORMAT)
        return;
    ws_migrate(database, format);
    ws_database_execute(database, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                        WS_APPLICATION_ID, WS_DATABASE_FORMAT);
    ws_error_t ignored; // it stays in the database
    ws_database_commit(database, &ignored);
}

ws_database_t *ws_database_open_writer(const char *path, ws_error_t *error) {
    ws_database_t *database = open_file(path, true);
    lock_for_writing(database);
    ws_journal_remove_orphans(database);
    ws_journal_refuse_stale_wal(database);
    const bool is_empty = check_format(database);
    database->is_writing = !database->has_failed;
    ws_journal_open(database);
    migrate(database, is_empty ? 0 : ws_database_format(database));
    ws_journal_shield(database);
    ws_structure_warn_of_column_lists(database);
    return or_close(database, error);
}

ws_database_t *ws_database_open_reader(const char *path, ws_error_t *error) {
    ws_database_t *database = open_file(path, false);
    ws_journal_refuse_stale_wal(database);
    ws_journal_begin_reading(database);
    if (check_format(database))
        refuse(database, "the database holds no results");
    return or_close(database, error);
}

void ws_database_close(ws_database_t *database) {
    if (!database)
        return;
    if (database->is_writing)
        ws_journal_close(database);
    sqlite3_close(database->sqlite);
    ws_descriptor_close(&database->fd);
    free(database->path);
    free(database);
}
