// A point: a model, a seed and one checked combination of parameter values.
#pragma once

#include "common/hash.h"
#include "waveform/model.h"

// Read-only once made.
typedef struct {
    const ws_model_t *model;
    uint64_t seed;
    ws_params_t *params; // with defaults and derived values filled in
    ws_shape_t shape;
    ws_layout_t layout; // the model's, with this point's series and moments
    ws_plan_t plan;     // zero in an independent model

    // The values that differ from their defaults, as "name=value\n" in the order of the names.
    // Leaving the rest out means that a new parameter orphans no stored result. A file stands as
    // "@" and its hash; to parse that, someone in the process must keep the attachment.
    char *settings;
    ws_hash_t identity; // of the model, its revision, the seed and the settings that bear on blocks
} ws_point_t;

// Values in `given` that do not apply are ignored. Both return NULL on failure.
ws_point_t *ws_point_new(const ws_model_t *model, uint64_t seed, const ws_params_t *given,
                         ws_error_t *error);
ws_point_t *ws_point_parse(const ws_model_t *model, uint64_t seed, const char *settings,
                           ws_error_t *error);
void ws_point_destroy(ws_point_t *point);

// A copy, for which the model is not asked again.
ws_point_t *ws_point_copy(const ws_point_t *point);

// About how much memory it holds, without its files.
size_t ws_point_bytes(const ws_point_t *point);

// A file of users' code that it runs, or NULL.
ws_attachment_t *ws_point_code(const ws_point_t *point);

// That of its one file of code, or one over several. Returns whether it has any.
bool ws_point_code_hash(const ws_point_t *point, ws_hash_t *hash);

// Its attachments, and their count. They last as long as the point.
size_t ws_point_files(const ws_point_t *point, ws_attachment_t *files[WS_MAX_POINT_FILES]);
