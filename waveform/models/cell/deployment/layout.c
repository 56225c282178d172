#include "waveform/models/cell/deployment/layout.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/models/cell/propagation/propagation_kernels.h"
#include "waveform/models/cell/settings/key_indices.h"

#include <math.h>
#include <stdlib.h>

enum { SECTORS = 3, FIRST_AZIMUTH_DEG = 30, OFFICE_COLUMNS = 6, THERMAL_NOISE_DBM_PER_HZ = -174 };

static const double GOLDEN_SHARE = 0.6180339887498949;
static const double DENSE_SCATTER = 0.5; // of the distance between sites, from end to end

static double fraction(double value) {
    return value - floor(value);
}

static double or_else(double value, double fallback) {
    return isnan(value) ? fallback : value;
}

// A low-discrepancy sequence (R2). Its steps are the inverse powers of the plastic number, so any
// count of points is spread evenly.
static ws_xy_t spread_evenly(size_t index, double start) {
    return (ws_xy_t){fraction(start + 0.7548776662466927 * (double)index),
                     fraction(start + 0.5698402909980532 * (double)index)};
}

static ws_site_t *add_site(ws_cell_layout_t *layout, const ws_cell_settings_t *settings,
                           uint32_t band_index, ws_xy_t position_m, uint32_t sectors,
                           uint32_t facings) {
    const ws_band_t *band = &settings->bands[band_index];
    const double noise_dbm =
        THERMAL_NOISE_DBM_PER_HZ + ws_to_db(band->occupied_hz) + settings->noise_figure_db;
    ws_site_t *site = &layout->sites[layout->site_count];
    *site = (ws_site_t){.position_m = ws_area_confine(&layout->area, position_m),
                        .mast = (uint32_t)layout->site_count,
                        .number = (uint32_t)layout->site_count + 1,
                        .height_m = band->height_m,
                        .tilt_deg = settings->tilt_deg,
                        .azimuth_deg = FIRST_AZIMUTH_DEG,
                        .power_db = band->power_dbm - noise_dbm,
                        .band = band_index,
                        .first_ru = (uint32_t)layout->ru_count,
                        .sectors = sectors,
                        .facings = facings};
    for (; sectors > 0; sectors--, layout->ru_count++)
        layout->rus[layout->ru_count] =
            (ws_ru_t){(uint16_t)layout->site_count,
                      (uint16_t)(fraction(GOLDEN_SHARE * (double)layout->ru_count) * band->prbs),
                      (uint8_t)band_index};
    layout->mast_count = ++layout->site_count;
    return site;
}

static void add_hexagons(ws_cell_layout_t *layout, const ws_cell_settings_t *settings) {
    const uint32_t rus = settings->bands[WS_BAND_MACRO].rus, count = WS_DIVIDE_UP(rus, SECTORS);
    layout->area = ws_area_of_lattice(count, settings->isd_m);
    for (uint32_t i = 0; i < count; i++)
        add_site(layout, settings, WS_BAND_MACRO, (ws_xy_t){i * settings->isd_m, 0},
                 WS_MIN(rus - SECTORS * i, SECTORS), SECTORS);
}

static void add_dense(ws_cell_layout_t *layout, const ws_cell_settings_t *settings) {
    const uint32_t count = settings->bands[WS_BAND_MACRO].rus;
    layout->area = ws_area_of_lattice(count, settings->isd_m);
    for (uint32_t i = 0; i < count; i++) {
        const ws_xy_t scatter = spread_evenly(i, 0.5);
        const ws_xy_t position_m = {(i + DENSE_SCATTER * (scatter.x - 0.5)) * settings->isd_m,
                                    DENSE_SCATTER * (scatter.y - 0.5) * settings->isd_m};
        add_site(layout, settings, WS_BAND_MACRO, position_m, 1, 0);
    }
}

// TR 38.901 Table 7.2-2: with sites 20 m apart, a hall of 120 m x 50 m.
static void add_office(ws_cell_layout_t *layout, const ws_cell_settings_t *settings) {
    const double isd_m = settings->isd_m;
    layout->area = ws_area_rectangle(OFFICE_COLUMNS * isd_m, 2.5 * isd_m);
    for (int row = 0; row < WS_CELL_OFFICE_RUS / SECTORS / OFFICE_COLUMNS; row++)
        for (int column = 0; column < OFFICE_COLUMNS; column++)
            add_site(layout, settings, WS_BAND_MACRO,
                     (ws_xy_t){(column - 2.5) * isd_m, (row - 0.5) * isd_m}, SECTORS, SECTORS);
}

static void add_overlays(ws_cell_layout_t *layout, const ws_cell_settings_t *settings) {
    for (uint32_t band = WS_BAND_SMALL; band < WS_BANDS; band++)
        for (uint32_t i = 0; i < settings->bands[band].rus; i++)
            add_site(layout, settings, band,
                     ws_area_position(&layout->area, spread_evenly(i, 0.3 * band)), 1, 0);
}

// Returns the power into the antenna, or NaN if the row gives none. An EIRP is taken to be what the
// model's antenna radiates at its peak.
static double power_dbm_of(const ws_listed_row_t *row, const ws_site_t *site, uint32_t elements) {
    if (isnan(row->eirp_dbm))
        return row->power_dbm;
    return row->eirp_dbm - WS_ELEMENT_GAIN_DBI - ws_to_db(elements) +
           (site->facings ? 0 : WS_MEAN_AZIMUTH_LOSS_DB);
}

ws_area_t ws_sites_area(const ws_sites_file_t *sites, double isd_m, ws_xy_t *middle_m) {
    const ws_xy_t low = sites->bounds_m.low, high = sites->bounds_m.high;
    *middle_m = (ws_xy_t){(low.x + high.x) / 2, (low.y + high.y) / 2};
    return ws_area_rectangle(high.x - low.x + isd_m, high.y - low.y + isd_m);
}

static void add_file(ws_cell_layout_t *layout, const ws_cell_settings_t *settings,
                     const ws_sites_file_t *file) {
    layout->area = ws_sites_area(file, settings->isd_m, &layout->middle_m);
    for (const ws_listed_row_t *row = file->rows; row < file->rows + file->count; row++) {
        const bool is_omnidirectional = row->sectors == 1 && isnan(row->azimuth_deg);
        const ws_xy_t position_m = {row->position.x - layout->middle_m.x,
                                    row->position.y - layout->middle_m.y};
        ws_site_t *site = add_site(layout, settings, row->band, position_m, row->sectors,
                                   is_omnidirectional ? 0 : row->sectors);
        site->mast = row->mast;
        site->number = row->number;
        site->height_m = or_else(row->height_m, site->height_m);
        site->tilt_deg = or_else(row->tilt_deg, site->tilt_deg);
        site->azimuth_deg = or_else(row->azimuth_deg, site->azimuth_deg);
        site->power_db += or_else(
            power_dbm_of(row, site, settings->elements) - settings->bands[row->band].power_dbm, 0);
    }
    layout->mast_count = file->mast_count;
}

const ws_sites_file_t *ws_cell_sites_file(const ws_params_t *params) {
    ws_error_t read_already;
    return ws_attachment_contents(ws_params_attachment(params, SITES), &ws_sites_format,
                                  &read_already);
}

size_t ws_cell_mast_count(const ws_params_t *params, const ws_cell_settings_t *settings) {
    const uint32_t macro_rus = settings->bands[WS_BAND_MACRO].rus;
    if (settings->site_plan == WS_LAYOUT_FILE)
        return ws_cell_sites_file(params)->mast_count;
    return settings->site_plan == WS_LAYOUT_DENSE
               ? settings->rus
               : settings->rus - macro_rus + WS_DIVIDE_UP(macro_rus, SECTORS);
}

ws_cell_layout_t *ws_cell_layout_new(const ws_params_t *params) {
    const ws_cell_settings_t settings = ws_cell_settings(params);
    ws_cell_layout_t *layout = ws_alloc(1, sizeof *layout);
    layout->sites = ws_alloc(settings.rus, sizeof(ws_site_t));
    layout->rus = ws_alloc(settings.rus, sizeof(ws_ru_t));
    if (settings.site_plan == WS_LAYOUT_FILE) {
        add_file(layout, &settings, ws_cell_sites_file(params));
        return layout;
    }
    if (settings.site_plan == WS_LAYOUT_HEX)
        add_hexagons(layout, &settings);
    else if (settings.site_plan == WS_LAYOUT_DENSE)
        add_dense(layout, &settings);
    else
        add_office(layout, &settings);
    add_overlays(layout, &settings);
    return layout;
}

void ws_cell_layout_destroy(ws_cell_layout_t *layout) {
    if (!layout)
        return;
    free(layout->sites);
    free(layout->rus);
    free(layout);
}
