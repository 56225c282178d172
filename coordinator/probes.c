#include "coordinator/probes.h"

#include "bridge/code.h"
#include "common/clock.h"
#include "common/memory.h"

#include <stdlib.h>

// A second point is tried after a quick failure, but not after what may have been a hang.
enum { QUICK_FAILURE_MS = 2000 };

typedef struct {
    size_t first, last; // positions
    ws_probe_t probe;
} group_t;

// So that a worker needs no further file for the probe.
static bool has_same_files(const ws_point_t *a, const ws_point_t *b) {
    ws_attachment_t *files[2][WS_MAX_POINT_FILES];
    const size_t count = ws_point_files(a, files[0]);
    return a->model == b->model && ws_point_files(b, files[1]) == count &&
           memcmp(files[0], files[1], count * sizeof(ws_attachment_t *)) == 0;
}

static size_t find_group(const ws_sweep_t *sweep, const group_t *groups, size_t count,
                         size_t position) {
    size_t index = 0;
    while (index < count &&
           !has_same_files(sweep->points[groups[index].first].point, sweep->points[position].point))
        index++;
    return index;
}

static bool probe_group(const ws_sweep_t *sweep, group_t *group, ws_error_t *error) {
    ws_error_t ignored;
    ws_hash_t answers[2];
    size_t position = group->first;
    const int64_t start_ms = ws_clock_ms();
    while (!ws_probe_answer(sweep->points[position].point, NULL, &answers[0], &ignored)) {
        if (position == group->last || ws_clock_ms() - start_ms > QUICK_FAILURE_MS)
            return true;
        position = group->last;
    }
    group->probe = (ws_probe_t){sweep->points[position].point, answers[0]};
    return (ws_probe_answer(group->probe.point, NULL, &answers[1], &ignored) &&
            ws_hash_equal(&answers[0], &answers[1])) ||
           ws_fail(error,
                   "%s is not reproducible: the same block came out in two ways. Take all random "
                   "numbers from the block, and keep nothing from one call to the next",
                   ws_code_name(ws_point_code(group->probe.point)));
}

bool ws_probes_compute(ws_sweep_t *sweep, ws_error_t *error) {
    group_t *groups = NULL;
    size_t count = 0;
    for (size_t i = 0; i < sweep->point_count; i++) {
        if (!ws_point_code(sweep->points[i].point))
            continue;
        const size_t index = find_group(sweep, groups, count, i);
        if (index == count) {
            groups = ws_grow(groups, count++, sizeof *groups);
            groups[index].first = i;
        }
        groups[index].last = i;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = probe_group(sweep, &groups[i], error);
    for (size_t i = 0; groups && i < sweep->point_count; i++)
        if (ws_point_code(sweep->points[i].point))
            sweep->points[i].probe = groups[find_group(sweep, groups, count, i)].probe;
    free(groups);
    return ok;
}
