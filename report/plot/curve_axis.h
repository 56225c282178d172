// The key that a user's own model has named as its curves' axis.
#pragma once

#include "report/plot/sheet.h"

// Sets `is_own_curve_axis`, once the sheet has its rows.
void ws_find_own_curve_axes(ws_sheet_t *sheet, ws_database_t *database);
