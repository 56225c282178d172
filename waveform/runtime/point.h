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

// Gives the unset keys the defaults that they have before `resolve`, and unsets those that do not
// apply.
void ws_point_apply_defaults(const ws_model_t *model, ws_params_t *params);

// Creates a point from the values that a user has given, and ignores those that do not apply.
// Returns NULL if the model refuses them.
ws_point_t *ws_point_new(const ws_model_t *model, uint64_t seed, const ws_params_t *given,
                         ws_error_t *error);

// Creates a point from lines of "name=value", such as another point's `settings`. Of two lines for
// one name the later counts. Returns NULL on failure.
ws_point_t *ws_point_parse(const ws_model_t *model, uint64_t seed, const char *settings,
                           ws_error_t *error);

// Returns the values that such lines give, without making a point of them, or NULL on failure.
ws_params_t *ws_point_parse_settings(const ws_model_t *model, const char *settings,
                                     ws_error_t *error);

// Destroys a point, which may be NULL.
void ws_point_destroy(ws_point_t *point);

// Creates a copy without resolving the values again.
ws_point_t *ws_point_copy(const ws_point_t *point);

// Returns roughly how much memory the point holds, without its files.
size_t ws_point_bytes(const ws_point_t *point);

// Returns a file of users' code that the point runs, or NULL if it runs none.
ws_attachment_t *ws_point_code(const ws_point_t *point);

// Gives the hash of the point's file of users' code, or one hash over all if it has several.
// Returns false if it has none.
bool ws_point_code_hash(const ws_point_t *point, ws_hash_t *hash);

// Lists the point's attachments and returns their count. They last as long as the point.
size_t ws_point_files(const ws_point_t *point, ws_attachment_t *files[WS_MAX_POINT_FILES]);
