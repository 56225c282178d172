// Notices that a writer's files were moved, removed or replaced, and saves what can be saved.
#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/open_file.h"
#include "coordinator/store/file/database_parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const SUFFIXES[WS_SIDE_FILES] = {"-wal", "-shm"};

char *ws_placement_side_path(const ws_database_t *database, const char *suffix) {
    return sqlite3_mprintf("%s%s", sqlite3_db_filename(database->sqlite, "main"), suffix);
}

void ws_placement_note(ws_database_t *database) {
    for (size_t i = 0; i < WS_SIDE_FILES; i++) {
        char *path = ws_placement_side_path(database, SUFFIXES[i]);
        database->side_files[i] =
            database->journal == WS_JOURNAL_ROLLBACK ? (ws_file_info_t){0} : ws_file_info(path);
        sqlite3_free(path);
    }
}

static bool is_at(const char *path, const ws_file_info_t *file) {
    return ws_file_is_same(ws_file_info(path), *file);
}

// The two paths differ after a link, and after a change of the working folder's name.
static bool is_main_file_in_place(const ws_database_t *database) {
    const ws_file_info_t ours = ws_file_info_of_descriptor(database->fd);
    return is_at(database->path, &ours) &&
           is_at(sqlite3_db_filename(database->sqlite, "main"), &ours);
}

// Returns the suffix of one that is not in place, or NULL.
static const char *lost_side_file(const ws_database_t *database) {
    const char *lost = NULL;
    for (size_t i = 0; !lost && i < WS_SIDE_FILES; i++) {
        char *path = ws_placement_side_path(database, SUFFIXES[i]);
        if (database->side_files[i].kind != WS_NO_FILE && !is_at(path, &database->side_files[i]))
            lost = SUFFIXES[i];
        sqlite3_free(path);
    }
    return lost;
}

// No checkpoint leads back to an earlier schema, or to fewer pages under the same one.
static bool is_earlier(const ws_header_t *header, const ws_header_t *than) {
    const int schema =
        memcmp(header->schema_version, than->schema_version, sizeof than->schema_version);
    return schema != 0 ? schema < 0
                       : memcmp(header->page_count, than->page_count, sizeof than->page_count) < 0;
}

// Returns whether another program, such as `cp`, has written over the file. With a WAL, any
// program's checkpoint may change most of the header. Without one, so may a commit of ours that
// failed.
static bool is_overwritten(const ws_database_t *database) {
    ws_header_t header = {0};
    if (!*database->header.magic || ws_file_read_at(database->fd, 0, &header, sizeof header) < 0)
        return false;
    if (database->journal == WS_JOURNAL_ROLLBACK)
        return !database->has_failed && memcmp(&header, &database->header, sizeof header) != 0;
    if (database->journal == WS_JOURNAL_WAL_ONLY)
        return !*header.magic;
    return header.write_version != WS_WRITE_VERSION_OF_WAL ||
           is_earlier(&header, &database->header);
}

// Another database at this path would take them for its own.
static void remove_side_files(const ws_database_t *database) {
    for (size_t i = 0; i < WS_SIDE_FILES; i++) {
        char *path = ws_placement_side_path(database, SUFFIXES[i]);
        if (is_at(path, &database->side_files[i]))
            ws_file_remove(path);
        sqlite3_free(path);
    }
}

// Takes a name that no file has.
static bool claim_name(const char *folder, const char *name, char path[WS_MAX_PATH_BYTES]) {
    enum { MOST_TRIES = 100 };
    for (int number = 1; number <= MOST_TRIES; number++) {
        sqlite3_snprintf(WS_MAX_PATH_BYTES, path, "%s%s.rescued-%d", folder, name, number);
        if (ws_file_create_private(path))
            return true;
    }
    return false;
}

// VACUUM needs little memory, but cannot see a transaction that is open.
static bool write_copy(ws_database_t *database, const char *path) {
    if (sqlite3_get_autocommit(database->sqlite)) {
        char *sql = sqlite3_mprintf("VACUUM INTO '%s%q'", *path == '/' ? "" : "./", path);
        const int status = sqlite3_exec(database->sqlite, sql, NULL, NULL, NULL);
        sqlite3_free(sql);
        return status == SQLITE_OK;
    }
    sqlite3_int64 length = 0;
    uint8_t *bytes = sqlite3_serialize(database->sqlite, "main", &length, 0);
    ws_error_t ignored;
    const bool ok =
        bytes && ws_file_replace_secret(path, (ws_reader_t){bytes, (size_t)length}, &ignored);
    sqlite3_free(bytes);
    return ok;
}

bool ws_placement_rescue(ws_database_t *database, ws_error_t *clause) {
    const char *name = basename(database->path);
    const char *const candidates[][2] = {
        {"", database->path}, {"", name}, {ws_folder_for_temporary_files(), name}};
    for (size_t i = 0; i < WS_COUNT_OF(candidates); i++) {
        char path[WS_MAX_PATH_BYTES];
        if (!claim_name(candidates[i][0], candidates[i][1], path))
            continue;
        if (write_copy(database, path)) {
            ws_error_set(clause, NULL, "all results so far are saved in %.900s", path);
            return true;
        }
        ws_file_remove(path);
    }
    return ws_fail(clause, "no copy of the results could be saved");
}

// The open descriptors still reach the files, wherever they are.
static void save_what_is_left(ws_database_t *database, ws_error_t *clause) {
    sqlite3_busy_timeout(database->sqlite, 0);
    const int status = sqlite3_exec(database->sqlite, database->has_failed ? "ROLLBACK" : "COMMIT",
                                    NULL, NULL, NULL);
    char path[WS_MAX_PATH_BYTES];
    const bool is_whole = status != SQLITE_BUSY && ws_journal_checkpoint(database) &&
                          ws_file_find_path(database->fd, path);
    if (is_whole)
        ws_error_set(clause, NULL, "all results so far are in %.900s", path);
    if (is_whole || ws_placement_rescue(database, clause))
        remove_side_files(database);
}

void ws_placement_check(ws_database_t *database) {
    if (database->is_displaced)
        return;
    const bool is_in_place = is_main_file_in_place(database);
    const char *lost = lost_side_file(database);
    ws_error_t why;
    if (is_in_place && is_overwritten(database)) {
        remove_side_files(database);
        ws_error_set(&why, NULL,
                     "another program overwrote the database while it was in use, so "
                     "the results that it had are lost");
    } else if (!is_in_place || lost) {
        save_what_is_left(database, &why);
        ws_error_prefix(&why, "the database%s%s was moved, removed or replaced while it was in use",
                        is_in_place ? "'s file " : "", is_in_place ? lost : "");
    } else {
        return;
    }
    // SQLite's own closing would write to the file, and remove whatever has its side files' names.
    sqlite3_db_config(database->sqlite, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    database->is_displaced = true;
    database->has_failed = false; // this is the cause of any earlier error
    ws_database_fail(database, why.text);
}
