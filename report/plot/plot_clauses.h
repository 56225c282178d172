// The command `plot` of a picture's script, with a clause for each line, band and set of markers.
#pragma once

#include "report/plot/layout.h"

// Writes the command. It needs the data blocks, and the variable `marker` for the markers' size.
void ws_put_plot_clauses(FILE *to, const ws_picture_layout_t *layout);
