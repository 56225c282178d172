#include "waveform/channel/fading/profile.h"

#include "waveform/channel/fading/cdl_tables.h"
#include "waveform/channel/tdl.h"

typedef struct {
    bool has_los; // as the first path
    size_t count;
    struct {
        double delay_ns, power_db;
    } paths[12];
} conformance_table_t;

// 3GPP TS 38.101-4 Tables B.2.1.1-2 to B.2.1.1-5.
// clang-format off
static const conformance_table_t CONFORMANCE_TABLES[] = {
    [WS_FADING_TDLA30] = {.has_los = false, .count = 12, .paths = {
        {0, -15.5},    {10, 0},       {15, -5.1},    {20, -5.1},    {25, -9.6},    {50, -8.2},
        {65, -13.1},   {75, -11.5},   {105, -11},    {135, -16.2},  {150, -16.6},  {290, -26.2},
    }},
    [WS_FADING_TDLB100] = {.has_los = false, .count = 12, .paths = {
        {0, 0},        {10, -2.2},    {20, -0.6},    {30, -0.6},    {35, -0.3},    {45, -1.2},
        {55, -5.9},    {120, -2.2},   {170, -0.8},   {245, -6.3},   {330, -7.5},   {480, -7.1},
    }},
    [WS_FADING_TDLC300] = {.has_los = false, .count = 12, .paths = {
        {0, -6.9},     {65, 0},       {70, -7.7},    {190, -2.5},   {195, -2.4},   {200, -9.9},
        {240, -8},     {325, -6.6},   {520, -7.1},   {1045, -13},   {1510, -14.2}, {2595, -16},
    }},
    [WS_FADING_TDLD30] = {.has_los = true, .count = 11, .paths = {
        {0, -0.2},     {0, -12.4},    {20, -21},     {40, -16.7},   {55, -18.3},   {80, -21.9},
        {120, -27.8},  {240, -23.6},  {285, -24.8},  {290, -30},    {375, -27.6},
    }},
};
// clang-format on

static const double LEAST_SPREAD_NS = 0.001, MOST_SPREAD_NS = 10000;

static void add_path(ws_delay_profile_t *profile, double delay_ns, double power_db, bool has_los) {
    const bool is_los = has_los && profile->count == 0;
    profile->paths[profile->count++] = (ws_fading_path_t){delay_ns, power_db, is_los};
}

// TR 38.901 clause 7.7.3.
static bool add_scaled_paths(ws_fading_model_t model, double spread_ns, ws_delay_profile_t *profile,
                             ws_error_t *error) {
    if (!(spread_ns >= LEAST_SPREAD_NS && spread_ns <= MOST_SPREAD_NS))
        return ws_fail_key(error, "delay_spread_ns", "%s needs a delay_spread_ns from %g to %g",
                           ws_fading_model_names[model], LEAST_SPREAD_NS, MOST_SPREAD_NS);
    if (ws_fading_is_cdl(model)) {
        const ws_cdl_table_t *table = ws_cdl_table(model);
        for (size_t i = 0; i < table->count; i++)
            add_path(profile, table->clusters[i].normalised_delay * spread_ns,
                     table->clusters[i].power_db, table->has_los);
        return true;
    }
    const ws_tdl_profile_t *table = ws_tdl_profile((ws_tdl_model_t)(model - WS_FADING_TDL_A));
    for (size_t i = 0; i < table->tap_count; i++)
        add_path(profile, table->taps[i].normalised_delay * spread_ns, table->taps[i].power_db,
                 table->has_los);
    return true;
}

static bool copy_own_paths(ws_attachment_t *file, ws_delay_profile_t *profile, ws_error_t *error) {
    if (!file)
        return ws_fail_key(error, "profile", "channel = own needs profile = FILE.csv");
    const ws_delay_profile_t *own = ws_attachment_contents(file, &ws_delay_profile_format, error);
    if (!own) {
        error->key = "profile";
        return false;
    }
    *profile = *own;
    return true;
}

bool ws_delay_profile_of(const ws_fading_config_t *config, ws_delay_profile_t *profile,
                         ws_error_t *error) {
    profile->count = 0;
    if (config->model == WS_FADING_OWN)
        return copy_own_paths(config->own_profile, profile, error);
    if (config->model >= WS_FADING_TDL_A)
        return add_scaled_paths(config->model, config->delay_spread_ns, profile, error);
    if (config->model == WS_FADING_AWGN) {
        add_path(profile, 0, 0, true);
        return true;
    }
    const conformance_table_t *table = &CONFORMANCE_TABLES[config->model];
    for (size_t i = 0; i < table->count; i++)
        add_path(profile, table->paths[i].delay_ns, table->paths[i].power_db, table->has_los);
    return true;
}

ws_path_order_t ws_path_order_of(const ws_delay_profile_t *profile) {
    const ws_fading_path_t *paths = profile->paths;
    size_t sorted[WS_MAX_FADING_PATHS];
    for (size_t i = 0; i < profile->count; i++) { // an insertion sort, which keeps ties in order
        size_t at = i;
        for (; at > 0 && paths[sorted[at - 1]].delay_ns > paths[i].delay_ns; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = i;
    }
    ws_path_order_t order = {0};
    for (size_t i = 0, last = profile->count; i < profile->count; i++) {
        const bool is_new = i == 0 || paths[sorted[i]].delay_ns > paths[sorted[i - 1]].delay_ns;
        const size_t at = is_new ? order.taps++ : --last;
        order.path[at] = sorted[i];
        order.tap[at] = order.taps - 1;
    }
    return order;
}
