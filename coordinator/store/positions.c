#include "coordinator/store/positions.h"

#include <stdio.h>

sqlite3_int64 ws_row_position(const ws_sweep_t *sweep, size_t position) {
    if (sweep->search_room == 0)
        return (sqlite3_int64)position;
    const sqlite3_int64 listed = (sqlite3_int64)ws_sweep_listed_position(sweep, position);
    return (listed + 1) * WS_FIRST_SEARCH_POSITION + WS_FIRST_SEARCH_POSITION / 2 +
           sweep->points[position].step;
}

ws_label_t ws_row_name(sqlite3_int64 row_position) {
    ws_label_t name;
    if (row_position >= WS_FIRST_SEARCH_POSITION)
        snprintf(name.text, sizeof name.text, "curve %lld",
                 row_position / WS_FIRST_SEARCH_POSITION);
    else
        snprintf(name.text, sizeof name.text, "point %llu", (sqlite3_uint64)row_position + 1);
    return name;
}
