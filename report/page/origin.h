// The part of a report that says where its results came from.
#pragma once

#include "report/plot/sheet.h"

#include <stdio.h>

// Writes a section for each sweep in the sheet, with its file, its versions and its workers.
void ws_report_origins(FILE *to, ws_database_t *database, const ws_sheet_t *sheet);
