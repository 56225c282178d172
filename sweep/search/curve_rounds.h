// One round of the search for a whole curve. New points first get only the few blocks that show
// roughly where they lie. Only when the curve's points are chosen do they run to their stop rule,
// since a point far beyond the curve's end would take longer than all the others.
#pragma once

#include "sweep/search/placing.h"

// The members that make the curve. The others have only served to find it.
typedef struct {
    size_t first, last;
} ws_span_t;

typedef enum { WS_DIRECTION_OPEN, WS_RATES_FALL, WS_RATES_RISE } ws_direction_t;

// Asks for what the curve of the error rates needs next, from the top of its waterfall down to the
// rule's `stop_below_fer` or `stop_below_ber`. Returns false once its points are chosen. The
// caller keeps `direction` from round to round.
bool ws_error_curve_round(ws_round_t *round, ws_span_t *span, ws_direction_t *direction);

// Does the same for the first figure of `precision_of`, over the range in which that changes.
bool ws_figure_curve_round(ws_round_t *round, ws_span_t *span);

// Asks for a point in the middle of the gap after the member at `left`, unless that gap is too
// narrow. Returns whether it did.
bool ws_curve_split(ws_round_t *round, size_t left, double blocks);

// Returns how far a parabola through three neighbours lies from the straight line between two of
// them, in the middle of the gap after `left`. `values` has one for each member; NaN leaves one
// out. Of the two such parabolas it takes the one that bends more.
double ws_curve_bend(const ws_round_t *round, const ws_span_t *span, const double *values,
                     size_t left);

// Returns whether the gap after `left` is too wide for a curve of this span to look smooth.
bool ws_curve_has_wide_gap(const ws_round_t *round, const ws_span_t *span, size_t left);
