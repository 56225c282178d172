#include "coordinator/server/probes.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"

#include <stdlib.h>

// Each point that is tried is computed twice, which reveals code that is not reproducible.
enum {
    CHECKING_MS = 400,    // further points are tried for this long once one has given a probe
    SEARCHING_MS = 10000, // and for this long while none has
};

struct ws_probing {
    ws_sweep_t *sweep;
    ws_background_t *background;
    bool ok;
    ws_error_t error;
};

// The points that share a probe. They have the same model and files, so a worker needs no further
// file to compute it.
typedef struct {
    size_t *positions, count;
} group_t;

static bool has_same_files(const ws_point_t *a, const ws_point_t *b) {
    ws_attachment_t *files[2][WS_MAX_POINT_FILES];
    const size_t count = ws_point_files(a, files[0]);
    return a->model == b->model && ws_point_files(b, files[1]) == count &&
           memcmp(files[0], files[1], count * sizeof(ws_attachment_t *)) == 0;
}

// Tries the first and the last point, which differ most, and then the others from the middle on.
static size_t nth_to_try(size_t nth, size_t count) {
    return nth == 0 ? 0 : nth == 1 ? count - 1 : 1 + (nth - 2 + (count - 2) / 2) % (count - 2);
}

static bool probe_group(ws_probing_t *probing, const group_t *group) {
    ws_sweep_t *sweep = probing->sweep;
    const char *name = ws_code_name(ws_point_code(sweep->points[group->positions[0]].point));
    const int64_t start_ms = ws_clock_ms();
    ws_probe_t probe = {0};
    bool is_telling = false;
    ws_error_t failure = {.text = ""};
    for (size_t nth = 0; nth < group->count && !ws_background_is_abandoned(); nth++) {
        if (ws_clock_ms() - start_ms > (probe.point ? CHECKING_MS : SEARCHING_MS))
            break;
        const size_t position = group->positions[nth_to_try(nth, group->count)];
        const ws_point_t *point = sweep->points[position].point;
        ws_probe_result_t first, second;
        if (!ws_probe_compute(point, ws_background_abandon_flag(), &first, &failure) ||
            !ws_probe_compute(point, ws_background_abandon_flag(), &second, &failure))
            continue;
        if (!ws_hash_equal(&first.answer, &second.answer))
            return ws_fail(
                &probing->error,
                "%s is not reproducible: the first block of %s came out in two ways. Take "
                "all random numbers from the block, and keep nothing between calls",
                name, ws_sweep_label(sweep, position).text);
        if (!probe.point || (first.is_telling && !is_telling))
            probe = (ws_probe_t){point, first.answer};
        is_telling |= first.is_telling;
    }
    for (size_t i = 0; i < group->count; i++)
        sweep->points[group->positions[i]].probe = probe;
    if (!probe.point)
        ws_error_set(
            &probing->error, NULL,
            "the workers cannot be probed, since %s fails at each point that was tried: %.*s", name,
            (int)strcspn(failure.text, "\n"), failure.text);
    return true;
}

static void probe_all(void *context) {
    ws_probing_t *probing = context;
    const ws_sweep_point_t *points = probing->sweep->points;
    ws_code_set_terms((ws_code_terms_t){.started_since_ms = probing->sweep->submitted_ms});
    group_t *groups = NULL;
    size_t count = 0;
    for (size_t i = 0; i < probing->sweep->listed_count; i++) {
        if (!ws_point_code(points[i].point))
            continue;
        size_t index = 0;
        while (index < count &&
               !has_same_files(points[groups[index].positions[0]].point, points[i].point))
            index++;
        if (index == count)
            groups = ws_grow(groups, count++, sizeof *groups);
        group_t *group = &groups[index];
        group->positions = ws_grow(group->positions, group->count, sizeof(size_t));
        group->positions[group->count++] = i;
    }
    probing->ok = true;
    for (size_t i = 0; i < count; i++) {
        probing->ok = probing->ok && probe_group(probing, &groups[i]);
        free(groups[i].positions);
    }
    free(groups);
    probing->sweep->is_probed = true;
}

ws_probing_t *ws_probing_new(ws_sweep_t *sweep) {
    if (!ws_sweep_has_code(sweep))
        return NULL;
    ws_probing_t *probing = ws_alloc(1, sizeof *probing);
    probing->sweep = sweep;
    probing->background = ws_background_new(probe_all, probing);
    return probing;
}

void ws_probing_destroy(ws_probing_t *probing) {
    if (!probing)
        return;
    ws_background_abandon(probing->background);
    ws_background_destroy(probing->background);
    free(probing);
}

void ws_probing_abandon(ws_probing_t *probing) {
    ws_background_abandon(probing->background);
}

bool ws_probing_is_done(const ws_probing_t *probing) {
    return ws_background_is_done(probing->background);
}

bool ws_probing_outcome(const ws_probing_t *probing, ws_error_t *error) {
    *error = probing->error;
    return probing->ok;
}
