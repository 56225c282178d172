#include "waveform/models/cell/propagation/propagation_kernels.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "common/simd/math.h"
#include "waveform/models/cell/random/hash_mix.h"

#include <math.h>

#define SPLAT vf32_splat

enum { VECTORS = WS_SITE_LANES / LANES32, BATCH_GROUPS = 4 };

static const float PER_GHZ_M = 1e9F / 3e8F; // wavelengths in a metre

// All tables and equations named in this file are those of TR 38.901. The shadowing and its
// correlation distances are from Tables 7.4.1-1, 7.5-6 and 7.6.3.1-2.
typedef struct {
    float sigma_db, distance_m;
} shadow_t;

static const struct {
    shadow_t los, nlos, indoors;
    float los_distance_m, nearest_m;
} SCENARIOS[] = {[WS_UMA] = {{4, 37}, {6, 50}, {7, 7}, 50, 10},
                 [WS_UMI] = {{4, 10}, {7.82F, 13}, {7, 7}, 50, 10},
                 [WS_RMA] = {{4, 37}, {8, 120}, {8, 120}, 60, 10},
                 [WS_INH] = {{3, 10}, {8.03F, 6}, {8.03F, 6}, 10, 0}};

typedef struct {
    vu32 mast;
    vf32 x_m, y_m, ground_m; // from the site to the UE
    vf32 height_m, drop_m;   // of the site, and from there down to the UE
    vf32 d2_m, d3_m;         // no less than the formulas hold for
    vf32 los_db, nlos_db, los_chance, los_sigma_db;
    vu32 steps[2]; // where it reads the next random field
    vi32 is_los;
    vf32 field;       // the value that it has read
    vf32 gain;        // of all but the element's pattern, times the power sent
    vf32 vertical_db; // the element's loss for the path's slope
} path_t;

WS_INLINE void wrap(const ws_area_t *area, path_t *path) {
    vf32 x = path->x_m, y = path->y_m;
    for (size_t side = 0; side < 2; side++) {
        const vf32 whole = vf32_round(path->x_m * (float)area->duals[side].x +
                                      path->y_m * (float)area->duals[side].y - 0.5F);
        x -= whole * (float)area->sides_m[side].x;
        y -= whole * (float)area->sides_m[side].y;
    }
    vf32 least = SPLAT(1e30F);
    for (int corner = 0; corner < 4; corner++) {
        const double a = corner & 1, b = corner >> 1;
        const vf32 image_x = x - (float)(a * area->sides_m[0].x + b * area->sides_m[1].x);
        const vf32 image_y = y - (float)(a * area->sides_m[0].y + b * area->sides_m[1].y);
        const vf32 squared = image_x * image_x + image_y * image_y;
        path->x_m = vf32_where(squared < least, image_x, path->x_m);
        path->y_m = vf32_where(squared < least, image_y, path->y_m);
        least = vf32_min(squared, least);
    }
}

WS_INLINE vf32 uniform_of(vu32 word) {
    WS_HASH_MIX(word);
    return vf32_of_integers((vi32)(word >> 8)) * 0x1p-24F;
}

// C(d, hUT) of Table 7.4.1-1.
WS_INLINE vf32 high_floor_term(vf32 distance_m, float ue_height_m) {
    if (ue_height_m <= 13)
        return SPLAT(0);
    const vf32 height = SPLAT((ue_height_m - 13) / 10), d = distance_m * 0.01F;
    const vf32 term =
        height * vf32_sqrt(height) * 1.25F * d * d * d * vf32_exp(distance_m * (-1.0F / 150));
    return vf32_where(distance_m > 18, term, SPLAT(0));
}

// Note 1 of Table 7.4.1-1: 1 m, or one of 12, 15 ... hUT - 1.5 m.
WS_INLINE vf32 environment_height_m(const ws_propagation_t *how, const path_t *path) {
    if (how->height_m <= 13 || !how->los_field)
        return SPLAT(1);
    const vu32 word = path->mast * 0x9E3779B9U + how->salt;
    const vf32 choices = vf32_round(SPLAT((how->height_m - 10.5F) / 3));
    const vf32 raised_m = 12 + 3 * vf32_round(uniform_of(~word) * choices - 0.5F);
    const vi32 is_raised = uniform_of(word) * (1 + high_floor_term(path->d2_m, how->height_m)) > 1;
    return vf32_where(is_raised & (raised_m < path->height_m), raised_m, SPLAT(1));
}

WS_INLINE void urban_path_loss(const ws_propagation_t *how, path_t *path, vf32 lg_f,
                               vf32 outdoor_m) {
    const bool is_macro = how->scenario == WS_UMA;
    const vf32 ground_m = is_macro ? environment_height_m(how, path) : SPLAT(1);
    const vf32 break_m = (path->height_m - ground_m) * (how->height_m - ground_m) *
                         (4 * how->carrier_ghz * PER_GHZ_M);
    const vf32 lg_d = vf32_log10(path->d3_m);
    const vi32 is_far = path->d2_m > break_m;
    vf32 distance_db = (is_macro ? 22.0F : 21.0F) * lg_d;
    if (vu32_sign_bits((vu32)is_far) != 0) {
        const vf32 lg_break = vf32_log10(break_m * break_m + path->drop_m * path->drop_m + 1e-6F);
        distance_db =
            vf32_where(is_far, 40 * lg_d - (is_macro ? 9.0F : 9.5F) * lg_break, distance_db);
    }
    path->los_db = (is_macro ? 28.0F : 32.4F) + 20 * lg_f + distance_db;
    const float raised_m = how->height_m - 1.5F;
    path->nlos_db = is_macro ? 13.54F + 39.08F * lg_d + 20 * lg_f - 0.6F * raised_m
                             : 22.4F + 35.3F * lg_d + 21.3F * lg_f - 0.3F * raised_m;

    const vf32 close = 18 / vf32_max(outdoor_m, SPLAT(18));
    path->los_chance =
        close + (1 - close) * vf32_exp(outdoor_m * (-1 / (is_macro ? 63.0F : 36.0F)));
    if (is_macro)
        path->los_chance *= 1 + high_floor_term(outdoor_m, how->height_m);
}

// With buildings of 5 m and streets of 20 m, for which h^1.72 is 15.93.
WS_INLINE vf32 rural_los_db(vf32 distance_m, vf32 lg_f) {
    const float height_term = 15.930463F, lg_height = 0.69897F, lg_40_pi_over_3 = 1.6220886F;
    const vf32 lg_d = vf32_log10(distance_m);
    return 20 * (lg_40_pi_over_3 + lg_d + lg_f) + 0.03F * height_term * lg_d -
           0.044F * height_term + 0.002F * lg_height * distance_m;
}

WS_INLINE void rural_path_loss(const ws_propagation_t *how, path_t *path, vf32 lg_f,
                               vf32 outdoor_m) {
    const vf32 break_m =
        path->height_m * (2 * (float)WS_PI * how->height_m * how->carrier_ghz * PER_GHZ_M);
    const vi32 is_near = path->d2_m <= break_m;
    path->los_db = vf32_where(is_near, rural_los_db(path->d3_m, lg_f),
                              rural_los_db(break_m, lg_f) + 40 * vf32_log10(path->d3_m / break_m));
    path->los_sigma_db = vf32_where(is_near, path->los_sigma_db, SPLAT(6));
    const vf32 lg_site = vf32_log10(path->height_m), ratio = 5 / path->height_m;
    const vf32 lg_ue = vf32_log10(SPLAT(11.75F * how->height_m));
    path->nlos_db = (161.04F - 7.1F * 1.30103F + 7.5F * 0.69897F) -
                    (24.37F - 3.7F * ratio * ratio) * lg_site +
                    (43.42F - 3.1F * lg_site) * (vf32_log10(path->d3_m) - 3) + 20 * lg_f -
                    (3.2F * lg_ue * lg_ue - 4.97F);
    path->los_chance = vf32_exp((10 - outdoor_m) * 0.001F);
}

WS_INLINE void office_path_loss(path_t *path, vf32 lg_f) {
    const vf32 lg_d = vf32_log10(path->d3_m), d = path->d2_m;
    path->los_db = 32.4F + 17.3F * lg_d + 20 * lg_f;
    path->nlos_db = 17.3F + 38.3F * lg_d + 24.9F * lg_f;
    path->los_chance = vf32_where(d <= 49, vf32_exp((5 - d) * (1 / 70.8F)),
                                  0.54F * vf32_exp((49 - d) * (1 / 211.7F)));
}

WS_INLINE void find_distances(const ws_propagation_t *how, const ws_site_lanes_t *sites, size_t at,
                              path_t *path) {
    path->mast = vu32_load(sites->index + at);
    path->x_m = how->x_m - vf32_load(sites->x_m + at);
    path->y_m = how->y_m - vf32_load(sites->y_m + at);
    path->height_m = vf32_load(sites->height_m + at);
    if (how->area && how->area->wraps)
        wrap(how->area, path);
    path->ground_m = vf32_sqrt(path->x_m * path->x_m + path->y_m * path->y_m);
    path->drop_m = path->height_m - how->height_m;
    path->d2_m = vf32_max(path->ground_m, SPLAT(SCENARIOS[how->scenario].nearest_m));
    path->d3_m =
        vf32_max(vf32_sqrt(path->d2_m * path->d2_m + path->drop_m * path->drop_m), SPLAT(1));
}

WS_INLINE void find_path_loss(const ws_propagation_t *how, vf32 lg_f, path_t *path) {
    const vf32 outdoor_m = vf32_max(path->ground_m - how->indoor_m, SPLAT(0));
    path->los_sigma_db = SPLAT(SCENARIOS[how->scenario].los.sigma_db);
    if (how->scenario == WS_INH)
        office_path_loss(path, lg_f);
    else if (how->scenario == WS_RMA)
        rural_path_loss(how, path, lg_f, outdoor_m);
    else
        urban_path_loss(how, path, lg_f, outdoor_m);
    path->nlos_db = vf32_max(path->nlos_db, path->los_db);
    path->los_chance = vf32_min(path->los_chance, SPLAT(1));
    if (how->is_indoors)
        path->los_sigma_db = SPLAT(SCENARIOS[how->scenario].indoors.sigma_db);
}

// Finds where each path reads a random field. Each `field_index` gives an independent field.
WS_INLINE void find_steps(const ws_random_field_t *field, vf32 steps_per_m, vu32 field_index,
                          path_t *path) {
    const vf32 offsets_m[2] = {path->x_m, path->y_m};
    for (size_t axis = 0; axis < 2; axis++) {
        vu32 origin = (path->mast | field_index << 16) * 0x9E3779B9U + field->salts[axis];
        WS_HASH_MIX(origin);
        path->steps[axis] =
            origin + (vu32) __builtin_convertvector(offsets_m[axis] * steps_per_m, vi32);
    }
}

static void read_field(const ws_random_field_t *field, path_t *paths, size_t count) {
    for (path_t *path = paths; path < paths + count; path++) {
        vf32 sum = {0};
        WS_UNROLL
        for (size_t wave = 0; wave < WS_FIELD_WAVES; wave++) {
            const vu32 phase =
                path->steps[0] * field->numbers[wave][0] + path->steps[1] * field->numbers[wave][1];
            // Two parabolas approximate a sine at half the cost; the error has 0.14 % of the power.
            const vf32 half_turns = vf32_of_integers((vi32)phase);
            sum += half_turns * (0x1p31F - vf32_abs(half_turns));
        }
        // t (1 - |t|) has the variance 1/30.
        path->field = sum * (0x1p-62F * sqrtf(30.0F / WS_FIELD_WAVES));
    }
}

// The Gaussian distribution function, by the logistic fit of Bowling et al., which is off by
// 0.00014 at most.
WS_INLINE vf32 uniform_of_gaussian(vf32 z) {
    return 1 / (1 + vf32_exp(-z * (1.5976F + 0.07056F * z * z)));
}

WS_INLINE vf32 mean_gain(vf32 loss_db, vf32 sigma_db) {
    return vf32_from_db(sigma_db * sigma_db * 0.11512925F - loss_db);
}

WS_INLINE shadow_t shadow_of(const ws_propagation_t *how, bool is_los) {
    return how->is_indoors ? SCENARIOS[how->scenario].indoors
           : is_los        ? SCENARIOS[how->scenario].los
                           : SCENARIOS[how->scenario].nlos;
}

WS_INLINE vf32 steps_per_m(float distance_m) {
    return SPLAT((float)WS_FIELD_STEPS_PER_DISTANCE / distance_m);
}

// Finds each path's LOS state, and leaves its shadowing in `field`.
WS_INLINE void read_fields(const ws_propagation_t *how, path_t *paths, size_t count) {
    // Each floor has fields of its own.
    const vu32 field_index = (vu32){0} + 2 * (how->is_indoors ? (uint32_t)how->height_m : 0);
    const vf32 state_steps_per_m = steps_per_m(SCENARIOS[how->scenario].los_distance_m),
               los_steps_per_m = steps_per_m(shadow_of(how, true).distance_m),
               nlos_steps_per_m = steps_per_m(shadow_of(how, false).distance_m);
    for (path_t *path = paths; path < paths + count; path++)
        find_steps(how->los_field, state_steps_per_m, field_index, path);
    read_field(how->los_field, paths, count);
    for (path_t *path = paths; path < paths + count; path++)
        path->is_los = uniform_of_gaussian(path->field) <= path->los_chance;
    for (path_t *path = paths; path < paths + count; path++)
        find_steps(how->shadowing, vf32_where(path->is_los, los_steps_per_m, nlos_steps_per_m),
                   field_index - (vu32)path->is_los, path);
    read_field(how->shadowing, paths, count);
}

// Returns the linear power that is left of `sent_db` after path loss and shadowing.
WS_INLINE vf32 attenuate(const ws_propagation_t *how, const path_t *path, vf32 sent_db,
                         ws_received_lanes_t *arrivals, size_t at) {
    const vf32 nlos_sigma_db = SPLAT(shadow_of(how, false).sigma_db);
    vf32_store(arrivals->los_loss_db + at, path->los_db);
    vf32_store(arrivals->nlos_loss_db + at, path->nlos_db);
    vf32_store(arrivals->los_chance + at, path->los_chance);
    if (!how->los_field)
        return path->los_chance * mean_gain(path->los_db - sent_db, path->los_sigma_db) +
               (1 - path->los_chance) * mean_gain(path->nlos_db - sent_db, nlos_sigma_db);
    const vf32 shadow_db =
        vf32_where(path->is_los, path->los_sigma_db, nlos_sigma_db) * path->field;
    vu32_store(arrivals->is_los + at, (vu32)path->is_los);
    vf32_store(arrivals->shadow_db + at, shadow_db);
    return vf32_from_db(sent_db - vf32_where(path->is_los, path->los_db, path->nlos_db) -
                        shadow_db);
}

// Table 7.3-1, along one axis.
WS_INLINE vf32 element_loss_db(vf32 turns) {
    const vf32 widths = turns * (360.0F / 65);
    return vf32_min(12 * widths * widths, SPLAT(30));
}

// Equation 7.3-1 for a column at half a wavelength, with its nulls floored at -40 dB.
WS_INLINE vf32 column_gain(const path_t *path, vf32 tilt_sine, float elements) {
    const vf32 slant_m = vf32_sqrt(path->ground_m * path->ground_m + path->drop_m * path->drop_m);
    const vf32 off = vf32_abs(path->drop_m / vf32_max(slant_m, SPLAT(1e-3F)) - tilt_sine);
    const vf32 turns = vf32_max(vf32_min(off, 2 - off) * 0.25F, SPLAT(1e-6F));
    const vf32 ratio = vf32_sin_turns(turns * elements) / vf32_sin_half_turn(turns);
    return vf32_max(ratio * ratio / elements, SPLAT(1e-4F));
}

WS_INLINE void apply_elements(const ws_propagation_t *how, const ws_site_lanes_t *sites, size_t at,
                              const path_t *path, ws_received_lanes_t *arrivals) {
    const vf32 spacing = vf32_load(sites->spacing_turns + at);
    const bool has_facings = vu32_sign_bits((vu32)(spacing > 0)) != 0;
    vf32 off = {0};
    if (has_facings)
        off = vf32_angle_turns(path->x_m, path->y_m) - vf32_load(sites->azimuth_turns + at);
    for (uint32_t sector = 0; sector < how->sectors; sector++, off -= spacing) {
        vf32 horizontal_db = SPLAT(WS_MEAN_AZIMUTH_LOSS_DB);
        if (has_facings)
            horizontal_db =
                vf32_where(spacing > 0, element_loss_db(off - vf32_round(off)), horizontal_db);
        const vf32 power =
            path->gain * vf32_from_db(-vf32_min(path->vertical_db + horizontal_db, SPLAT(30)));
        vf32_store(arrivals->power[sector] + at,
                   vf32_where(vf32_load(sites->sectors + at) > (float)sector,
                              vf32_max(power, SPLAT(1e-18F)), SPLAT(0)));
    }
}

// One path is a long chain of operations that wait for each other. So each step is taken for all
// paths in turn, which lets the processor overlap them.
static void propagate_batch(const ws_propagation_t *restrict how,
                            const ws_site_lanes_t *restrict sites, size_t groups,
                            ws_received_lanes_t *restrict arrivals) {
    path_t paths[BATCH_GROUPS * VECTORS];
    const size_t count = groups * VECTORS;
    const vf32 lg_f = vf32_log10(SPLAT(how->carrier_ghz));
    for (size_t i = 0; i < count; i++)
        find_distances(how, &sites[i / VECTORS], i % VECTORS * LANES32, &paths[i]);
    for (size_t i = 0; i < count; i++)
        find_path_loss(how, lg_f, &paths[i]);
    for (size_t i = 0; i < count; i++)
        paths[i].gain =
            column_gain(&paths[i], vf32_load(sites[i / VECTORS].tilt_sine + i % VECTORS * LANES32),
                        how->elements);
    for (size_t i = 0; i < count; i++)
        paths[i].vertical_db =
            element_loss_db(vf32_angle_turns(paths[i].ground_m, paths[i].drop_m));
    if (how->los_field)
        read_fields(how, paths, count);
    for (size_t i = 0; i < count; i++) {
        const size_t at = i % VECTORS * LANES32;
        const vf32 peak_db = vf32_load(sites[i / VECTORS].power_db + at) +
                             (WS_ELEMENT_GAIN_DBI - how->extra_loss_db);
        paths[i].gain *= attenuate(how, &paths[i], peak_db, &arrivals[i / VECTORS], at);
    }
    for (size_t i = 0; i < count; i++)
        apply_elements(how, &sites[i / VECTORS], i % VECTORS * LANES32, &paths[i],
                       &arrivals[i / VECTORS]);
}

static void propagate(const ws_propagation_t *how, const ws_site_lanes_t *sites, size_t groups,
                      ws_received_lanes_t *arrivals) {
    for (size_t first = 0; first < groups; first += BATCH_GROUPS)
        propagate_batch(how, sites + first, WS_MIN(groups - first, (size_t)BATCH_GROUPS),
                        arrivals + first);
}

WS_DEFINE_KERNELS(ws_propagation_kernels) = {propagate};
