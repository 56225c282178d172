// One series of a sweep: the settings that hold in it, read against its model.
#pragma once

#include "sweep/axis.h"
#include "sweep/keys.h"
#include "sweep/settings.h"

enum { WS_MAX_LATE_KEYS = 128 };

typedef struct {
    const ws_settings_t *settings;
    const ws_section_t *section; // NULL in a sweep without sections
    const ws_model_t *model;
    bool is_any_models_key[WS_SWEEP_KEY_COUNT]; // see ws_series_share_keys
    bool is_users_key[WS_MAX_LATE_KEYS]; // the same, by the position among its model's parameters
    bool has_late_choice; // some series of the sweep chooses what an earlier release lacked
} ws_series_t;

// Sets up the series of a section, and finds its model in a list that ends with NULL.
bool ws_series_open(ws_series_t *series, const ws_settings_t *settings, const ws_section_t *section,
                    const ws_model_t *const *models, ws_error_t *error);

// Notes which newer sweep keys the model of any of a sweep's series has as its own, and which newer
// keys of a built-in model a user's model has. Outside a section, such a key is meant for that
// model alone. It also sets `has_late_choice`.
void ws_series_share_keys(ws_series_t *series, size_t count);

// Returns the setting that gives a parameter its values in this series, after overrides, or NULL if
// none does.
const ws_setting_t *ws_series_setting(const ws_series_t *series, const ws_param_t *param);

// Parses the values of that setting, or gives an empty axis if there is none. Clear the axis after
// a failure too.
bool ws_series_axis(const ws_series_t *series, const ws_param_t *param, ws_axis_t *axis,
                    ws_error_t *error);

// Returns a bit for each choice that a setting lists, or for the default one without a setting. A
// bad value counts for nothing here, since the grid refuses it.
uint32_t ws_listed_choices(const ws_param_t *param, const ws_setting_t *setting);

// Returns false if the series lists none of the choices that a built-in model's parameter needs.
bool ws_series_may_apply(const ws_series_t *series, const ws_param_t *param);

// Reads the sweep keys but the seed into `keys`. Of `target` and `precision_of`, which take lists,
// it reads the first value.
bool ws_series_read_keys(const ws_series_t *series, ws_params_t *keys, ws_error_t *error);

// Refuses a setting whose values suit none of these series, even if they all override it.
bool ws_series_check_values(const ws_series_t *series, size_t count, const ws_setting_t *setting,
                            ws_error_t *error);

// Refuses a key that neither the sweep nor the model of any of these series has.
bool ws_series_check_key(const ws_series_t *series, size_t count, const ws_setting_t *setting,
                         ws_error_t *error);
