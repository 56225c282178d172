// Finding the key along which a model's error rates fall, for a built-in model that has another
// than an SNR, and for a user's own.
#pragma once

#include "report/plot/sheet.h"

// Sets the sheet's `is_own_curve_axis`, once it has its rows and their models.
void ws_find_own_curve_axes(ws_sheet_t *sheet, ws_database_t *database);
