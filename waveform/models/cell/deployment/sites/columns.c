#include "waveform/models/cell/deployment/sites/columns.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

// The first quantity of the best position that the columns give, or WS_SITE_QUANTITIES.
static ws_site_quantity_t best_position(const ws_site_column_t *of) {
    for (ws_site_quantity_t first = WS_SITE_X_M; first <= WS_SITE_EASTING; first += 2)
        if (of[first].is_there && of[first + 1].is_there)
            return first;
    for (ws_site_quantity_t both = WS_SITE_LATITUDE_LONGITUDE; both < WS_SITE_MINUTES; both++)
        if (of[both].is_there)
            return both;
    return WS_SITE_QUANTITIES;
}

// x_m or y_m alone will do too, so that the error about the missing one can name the line.
bool ws_site_headings_are_meant(char *const *fields, size_t count) {
    ws_site_column_t of[WS_SITE_QUANTITIES + 1] = {0};
    for (size_t i = 0; i < count; i++)
        of[ws_site_heading_meaning(fields[i]).quantity].is_there = true;
    return best_position(of) != WS_SITE_QUANTITIES ||
           (count > 1 && (of[WS_SITE_X_M].is_there || of[WS_SITE_Y_M].is_there));
}

static bool find_columns(ws_site_columns_t *columns, char *const *headings, size_t count,
                         ws_error_t *error) {
    size_t ranks[WS_SITE_QUANTITIES] = {0};
    for (size_t i = 0; i < count; i++) {
        const ws_site_meaning_t meaning = ws_site_heading_meaning(headings[i]);
        columns->names_cells |= ws_site_heading_names_cells(headings[i]);
        if (meaning.quantity == WS_SITE_QUANTITIES)
            continue;
        ws_site_column_t *column = &columns->of[meaning.quantity];
        if (column->is_there && strcasecmp(headings[column->field], headings[i]) == 0)
            return ws_fail(error, "the column %.40s is there twice", headings[i]);
        if (column->is_there && ranks[meaning.quantity] <= meaning.rank)
            continue;
        ranks[meaning.quantity] = meaning.rank;
        *column = (ws_site_column_t){true, i, "", meaning.dimension, meaning.unit, meaning.sense};
        snprintf(column->heading, sizeof column->heading, "%s", headings[i]);
    }
    return true;
}

static bool keep_one_position(ws_site_columns_t *columns, ws_error_t *error) {
    ws_site_quantity_t best = WS_SITE_QUANTITIES;
    if (columns->position_kind == WS_POSITION_UNKNOWN) {
        best = best_position(columns->of);
        if (best == WS_SITE_QUANTITIES)
            return ws_fail(
                error,
                "the headings must include x_m and y_m, lon and lat, or easting and northing");
        columns->position_kind =
            best == WS_SITE_X_M || best == WS_SITE_EASTING || best == WS_SITE_GRID_REFERENCE
                ? WS_POSITION_METRES
                : WS_POSITION_DEGREES;
    }
    for (ws_site_quantity_t quantity = 0; quantity <= WS_SITE_ZONE; quantity++) {
        const ws_site_quantity_t owner = quantity <= WS_SITE_NORTHING ? quantity - quantity % 2
                                         : quantity < WS_SITE_MINUTES ? quantity
                                         : quantity < WS_SITE_ZONE    ? WS_SITE_LONGITUDE
                                                                      : WS_SITE_EASTING;
        columns->of[quantity].is_there &= owner == best;
    }
    return true;
}

static bool is_given(const ws_site_column_t *of, ws_site_quantity_t quantity) {
    return of[quantity].is_there || (quantity == WS_SITE_POWER && of[WS_SITE_EIRP].is_there) ||
           (quantity == WS_SITE_TILT && of[WS_SITE_ELECTRICAL_TILT].is_there &&
            of[WS_SITE_MECHANICAL_TILT].is_there);
}

static bool check_unknown(const ws_site_columns_t *columns, const char *heading,
                          ws_error_t *error) {
    if (ws_site_heading_is_known(heading))
        return true;
    for (ws_site_quantity_t quantity = 0; quantity < WS_SITE_QUANTITIES; quantity++) {
        const char *own = ws_site_heading_mistaken_for(heading, quantity);
        if (!own || is_given(columns->of, quantity))
            continue;
        return ws_fail(error,
                       "there is no column '%.40s'; call it %s, or something unlike that if it is "
                       "to be ignored",
                       heading,
                       quantity == WS_SITE_AZIMUTH
                           ? "azimuth if it is a compass bearing (several sectors as 0/120/240), "
                             "azimuth_deg if it counts anticlockwise from the x axis"
                           : own);
    }
    return true;
}

static bool check_azimuth(const ws_site_column_t *column, ws_error_t *error) {
    return !column->is_there || !ws_site_heading_is_either_azimuth(column->heading) ||
           ws_fail(error,
                   "'%s' can be read in two ways; call it azimuth if it is a compass bearing, or "
                   "azimuth_deg if it counts anticlockwise from the x axis",
                   column->heading);
}

bool ws_site_columns_choose(ws_site_columns_t *columns, char *const *headings, size_t count,
                            ws_position_kind_t position_kind, ws_error_t *error) {
    *columns = (ws_site_columns_t){.position_kind = position_kind};
    if (!find_columns(columns, headings, count, error) || !keep_one_position(columns, error))
        return false;
    ws_site_column_t *of = columns->of;
    if (!check_azimuth(&of[WS_SITE_AZIMUTH], error))
        return false;
    of[WS_SITE_HEIGHT_UNIT].is_there &= of[WS_SITE_HEIGHT].is_there;
    of[WS_SITE_POWER_UNIT].is_there &= of[WS_SITE_POWER].is_there;
    of[WS_SITE_EIRP_UNIT].is_there &= of[WS_SITE_EIRP].is_there;
    // A column `tilt` beside an electrical and a mechanical tilt is their sum. Beside only one of
    // them, it could be the sum or the other part.
    const bool has_electrical = of[WS_SITE_ELECTRICAL_TILT].is_there,
               has_mechanical = of[WS_SITE_MECHANICAL_TILT].is_there;
    if (of[WS_SITE_TILT].is_there && has_electrical != has_mechanical &&
        !strcasestr(of[WS_SITE_TILT].heading, "total"))
        return ws_fail(
            error, "%s may or may not include %s; call it total_tilt or %s_tilt",
            of[WS_SITE_TILT].heading,
            of[has_electrical ? WS_SITE_ELECTRICAL_TILT : WS_SITE_MECHANICAL_TILT].heading,
            has_electrical ? "mechanical" : "electrical");
    of[WS_SITE_ELECTRICAL_TILT].is_there &= !of[WS_SITE_TILT].is_there;
    of[WS_SITE_MECHANICAL_TILT].is_there &= !of[WS_SITE_TILT].is_there;
    for (size_t i = 0; i < count; i++) {
        if (!check_unknown(columns, headings[i], error))
            return false;
        columns->is_ignored[i] = true;
    }
    for (size_t quantity = 0; quantity < WS_SITE_QUANTITIES; quantity++)
        if (of[quantity].is_there)
            columns->is_ignored[of[quantity].field] = false;
    return true;
}
