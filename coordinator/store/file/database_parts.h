// The inside of an open database, which only the files of this folder see. The WAL is SQLite's
// write-ahead log, the file DB-wal. It and DB-shm are the side files.
#pragma once

#include "common/os/file_info.h"
#include "coordinator/store/file/database.h"

enum { WS_APPLICATION_ID = 0x57535750 /* "WSWP" */, WS_BUSY_WAIT_MS = 5000 };

// From SQLite's file format: the bytes that its readers lock, and the header.
enum { WS_SHARED_LOCK_BYTE = 0x40000002, WS_SHARED_LOCK_BYTES = 510 };
typedef struct { // its numbers are big-endian
    char magic[16];
    uint8_t page_bytes[2], write_version, before_page_count[9], page_count[4], free_list[8];
    uint8_t schema_version[4], before_application_id[24], application_id[4], rest[28];
} ws_header_t;
enum { WS_WRITE_VERSION_OF_ROLLBACK = 1, WS_WRITE_VERSION_OF_WAL = 2 };

typedef enum {
    WS_JOURNAL_WAL,
    // A reader from before the WAL may still read the main file, which therefore must not change.
    WS_JOURNAL_WAL_ONLY,
    WS_JOURNAL_ROLLBACK, // on a network file system
} ws_journal_t;

enum { WS_WAL_FILE, WS_SHM_FILE, WS_SIDE_FILES };

struct ws_database {
    sqlite3 *sqlite;
    char *path;
    int fd; // open until the end, since closing any descriptor of a file drops SQLite's locks on it
    bool is_writing, has_failed;
    ws_error_t error;

    // Of a writer.
    ws_journal_t journal;
    bool needs_shield;                        // it made the WAL itself, while a reader was open
    bool is_put_off;                          // the last commit met a reader
    bool is_displaced;                        // its files are no longer where it opened them
    ws_file_info_t side_files[WS_SIDE_FILES]; // zero where there is none
    ws_header_t header;                       // at the last commit
};

// Records an error, unless there is one already.
void ws_database_fail(ws_database_t *database, const char *why);

// Records the error that an SQLite status stands for, if any.
void ws_database_check(ws_database_t *database, int status);

// Connects to the file, in place of any earlier connection. An immutable one takes no locks.
void ws_database_connect(ws_database_t *database, int sqlite_flags, bool is_immutable);

// Reads the main file's header directly, not through SQLite. It is all zero if the file is too
// short.
ws_header_t ws_database_header(const ws_database_t *database);

// Chooses a writer's journal, and begins its transaction.
void ws_journal_open(ws_database_t *database);

// Removes the side files that a removed database has left at the path of an empty one.
void ws_journal_remove_orphans(const ws_database_t *database);

// Fails the database if the WAL beside it is another file's. Call it before SQLite reads anything.
void ws_journal_refuse_stale_wal(ws_database_t *database);

// Makes sure that no other program's write can tear the database. Call it after any migration.
void ws_journal_shield(ws_database_t *database);

// Copies the WAL into the main file, outside a transaction, and tells whether all of it is there.
bool ws_journal_checkpoint(ws_database_t *database);

// Leaves all that was committed in the main file, or warns that it cannot.
void ws_journal_close(ws_database_t *database);

// Begins a reader's snapshot, after any recovery that this takes.
void ws_journal_begin_reading(ws_database_t *database);

// Notes which files the writer has open. Call it whenever the journal has changed.
void ws_placement_note(ws_database_t *database);

// Fails the database, after saving what it can, if one of its files was moved, removed or replaced.
void ws_placement_check(ws_database_t *database);

// Copies all that the writer has to a new file. Sets `clause` to words that say where it is, or
// that there is none.
bool ws_placement_rescue(ws_database_t *database, ws_error_t *clause);

// Gives the path of a file beside the database, such as "-wal". Release it with sqlite3_free.
char *ws_placement_side_path(const ws_database_t *database, const char *suffix);
