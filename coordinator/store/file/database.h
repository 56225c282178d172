// The result database: opening it, its format, and statements whose errors are sticky. After the
// first error every statement does nothing, and the next commit reports it and rolls back.
#pragma once

#include "common/error.h"
#include "coordinator/store/file/schema.h"

#include <sqlite3.h>
#include <stdint.h>

typedef struct ws_database ws_database_t;

// Returns whether the file starts as an SQLite database does.
bool ws_is_sqlite_file(const char *path);

// Opens a database for writing, and creates or migrates the file if need be. There is one writer at
// a time, and it is always within a transaction. A file that is not ours is left untouched. Returns
// NULL on failure.
ws_database_t *ws_database_open_writer(const char *path, ws_error_t *error);

// Opens a database for reading, as one snapshot even while a run goes on. A file that is not ours
// is left untouched. Returns NULL on failure.
ws_database_t *ws_database_open_reader(const char *path, ws_error_t *error);

// Closes the database and drops what was not committed, but waits without limit for a commit that
// was put off. It warns if a reader keeps the latest results from being copied into the main file.
void ws_database_close(ws_database_t *database);

// Commits, though a power cut may undo it. It fails if the database's files are no longer where
// they were. On a network file system, a commit that meets a reader is put off until the next one.
bool ws_database_commit(ws_database_t *database, ws_error_t *error);

// Commits in such a way that no power cut undoes it, unless it is put off.
bool ws_database_commit_to_disk(ws_database_t *database, ws_error_t *error);

// Tells whether the last commit was put off, so that no reader can see it yet.
bool ws_database_is_put_off(const ws_database_t *database);

// Commits before the end, and waits for readers if it must. When the time is up or a signal comes,
// it saves the results in a new file and fails.
bool ws_database_commit_last(ws_database_t *database, int64_t wait_ms, ws_error_t *error);

// Returns whether the database has had no error, and gives its first error otherwise.
bool ws_database_is_ok(const ws_database_t *database, ws_error_t *error);

// Returns the file's format. A reader does not migrate, so it may be below WS_DATABASE_FORMAT.
int ws_database_format(ws_database_t *database);

// Sets an error that says what is damaged, and returns false. The error sticks to a reader, but a
// writer goes on with other sweeps.
bool ws_database_fail_on_damage(ws_database_t *database, const char *what, ws_error_t *error);

// Tells the user, on standard error, of something about the database that stops nothing.
void ws_database_warn(const ws_database_t *database, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Runs SQL statements, formatted as by sqlite3_mprintf.
void ws_database_execute(ws_database_t *database, const char *format, ...);

// Prepares one statement, formatted as by sqlite3_mprintf. Returns NULL after an error, which the
// bind functions, ws_database_step and sqlite3_finalize all accept.
sqlite3_stmt *ws_database_prepare(ws_database_t *database, const char *format, ...);

// Runs a statement to its next row, and returns whether there is one. If not, the statement is
// ready to run again.
bool ws_database_step(ws_database_t *database, sqlite3_stmt *statement);

// Returns the index of a statement's column, or -1, at which every value reads as NULL.
int ws_database_find_column(sqlite3_stmt *statement, const char *name);

// Returns a column of the current row as text, or "" for NULL.
const char *ws_database_text(sqlite3_stmt *statement, int column);

// Runs a query, formatted as by sqlite3_mprintf. Returns the first column of its first row, or 0.
sqlite3_int64 ws_database_integer(ws_database_t *database, const char *format, ...);

// Returns whether the table has a column of this name, in any letter case.
bool ws_database_has_column(ws_database_t *database, const char *table, const char *name);

// Adds a column to a table, unless it has one of this name already.
void ws_database_add_column(ws_database_t *database, const char *table, const char *name);
