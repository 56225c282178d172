#include "coordinator/store/checkpoints.h"

static ws_hash_t checksum_of(ws_checkpoint_key_t key, ws_reader_t snapshot) {
    const ws_hash_t key_hash =
        ws_hash(&key.point->identity, &key.replica_index, sizeof key.replica_index);
    return ws_hash(&key_hash, snapshot.bytes, snapshot.left);
}

void ws_checkpoint_save(ws_database_t *database, ws_checkpoint_key_t key, uint64_t window,
                        ws_reader_t snapshot) {
    if (ws_database_integer(database,
                            "SELECT next_window >= %lld FROM checkpoints"
                            " WHERE point_id = %lld AND replica = %lld",
                            (sqlite3_int64)window, key.point_id, (sqlite3_int64)key.replica_index))
        return;
    const ws_hash_t checksum = checksum_of(key, snapshot);
    sqlite3_stmt *write =
        ws_database_prepare(database, "REPLACE INTO checkpoints VALUES (%lld, %lld, %lld, ?, ?)",
                            key.point_id, (sqlite3_int64)key.replica_index, (sqlite3_int64)window);
    sqlite3_bind_blob(write, 1, &checksum, sizeof checksum, SQLITE_STATIC);
    sqlite3_bind_blob64(write, 2, snapshot.bytes, snapshot.left, SQLITE_STATIC);
    ws_database_step(database, write);
    sqlite3_finalize(write);
}

bool ws_checkpoint_load(ws_database_t *database, ws_checkpoint_key_t key, ws_buffer_t *snapshot) {
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT checksum, snapshot FROM checkpoints WHERE point_id = %lld AND replica = %lld",
        key.point_id, (sqlite3_int64)key.replica_index);
    bool is_sound = false;
    if (ws_database_step(database, read) && sqlite3_column_bytes(read, 0) == sizeof(ws_hash_t)) {
        ws_reader_t stored = {.bytes = sqlite3_column_blob(read, 1)};
        stored.left = (size_t)sqlite3_column_bytes(read, 1);
        const ws_hash_t checksum = checksum_of(key, stored);
        is_sound = memcmp(&checksum, sqlite3_column_blob(read, 0), sizeof checksum) == 0;
        if (is_sound)
            ws_buffer_append(snapshot, stored.bytes, stored.left);
    }
    sqlite3_finalize(read);
    return is_sound;
}

void ws_checkpoints_drop(ws_database_t *database, sqlite3_int64 point_id, uint64_t first,
                         uint64_t end) {
    ws_database_execute(
        database,
        "DELETE FROM checkpoints WHERE point_id = %lld AND replica >= %lld AND replica < %lld",
        point_id, (sqlite3_int64)first, (sqlite3_int64)end);
}

uint64_t ws_checkpoints_end(ws_database_t *database, sqlite3_int64 point_id) {
    return (uint64_t)ws_database_integer(
        database, "SELECT max(replica) + 1 FROM checkpoints WHERE point_id = %lld", point_id);
}
