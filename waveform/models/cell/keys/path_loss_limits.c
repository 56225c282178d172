#include "waveform/models/cell/keys/path_loss_limits.h"

enum { NEAREST_OUTDOOR_M = 10 };

#define TOO_FAR(name, reach)                                                                       \
    "the path loss of " name " ends at " reach ", and the sites are farther than that from each "  \
    "other or from some UEs; see isd_m and sites"
#define WRONG_HEIGHT(name, heights)                                                                \
    "the path loss of " name " holds for " heights                                                 \
    ", and some lie outside that; see the heights of the bands and sites"

// Table 7.4.1-1. The reach of rma is that without line of sight, which is all but certain there.
// For the others the standard names one height, and we allow from half of it to twice.
static const struct {
    double reach_m, lowest_m, highest_m;
    const char *too_far, *wrong_height;
} LIMITS[] = {[WS_UMA] = {5000, 12.5, 50, TOO_FAR("uma", "5 km"),
                          WRONG_HEIGHT("uma", "antenna heights near 25 m (12.5 to 50 m)")},
              [WS_UMI] = {5000, 5, 20, TOO_FAR("umi", "5 km"),
                          WRONG_HEIGHT("umi and of outdoor small cells",
                                       "antenna heights near 10 m (5 to 20 m)")},
              [WS_RMA] = {5000, 10, 150, TOO_FAR("rma", "5 km (10 km in line of sight)"),
                          WRONG_HEIGHT("rma", "sites from 10 m up to 150 m")},
              [WS_INH] = {150, 1.5, 6, TOO_FAR("inh", "150 m"),
                          WRONG_HEIGHT("inh", "antenna heights near 3 m (1.5 to 6 m)")}};

// The longest of the paths that matter: to a UE's nearest site, or between neighbouring sites.
// Every large network has longer ones, but they carry next to no power.
static double longest_path_m(const ws_cell_settings_t *settings, const ws_sites_file_t *sites) {
    if (!sites)
        return settings->isd_m;
    return fmax(sites->widest_spacing_m, sites->farthest_position_m + settings->isd_m * M_SQRT1_2);
}

static bool has_valid_heights(const ws_band_t *band, const ws_listed_band_t *listed) {
    double lowest_m = band->height_m, highest_m = band->height_m;
    if (listed) {
        lowest_m = fmin(listed->lowest_m, listed->lacks_height ? lowest_m : INFINITY);
        highest_m = fmax(listed->highest_m, listed->lacks_height ? highest_m : 0);
    }
    return lowest_m >= LIMITS[band->scenario].lowest_m &&
           highest_m <= LIMITS[band->scenario].highest_m;
}

const char *ws_propagation_caution(const ws_cell_settings_t *settings,
                                   const ws_sites_file_t *sites) {
    if (longest_path_m(settings, sites) > LIMITS[settings->scenario].reach_m)
        return LIMITS[settings->scenario].too_far;
    for (size_t i = 0; i < WS_BANDS; i++) {
        const ws_band_t *band = &settings->bands[i];
        if (band->rus > 0 && !has_valid_heights(band, sites ? &sites->bands[i] : NULL))
            return LIMITS[band->scenario].wrong_height;
    }
    if (settings->scenario != WS_INH && settings->min_distance_m < NEAREST_OUTDOOR_M)
        return "the outdoor path loss starts at 10 m, and nearer UEs get that of 10 m; see "
               "min_distance_m, which is at most a fifth of isd_m by default";
    if (settings->scenario == WS_RMA && settings->indoor_share > 0 && settings->high_loss_share > 0)
        return "the model of rma has only low-loss walls; see high_loss_share";
    return NULL;
}
