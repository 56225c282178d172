// The part of a report that says where its results came from.
#pragma once

#include "report/plot/sheet.h"

#include <stdio.h>

// For each sweep in the sheet: its file, the versions and the workers.
void ws_report_origins(FILE *to, ws_database_t *database, const ws_sheet_t *sheet);
