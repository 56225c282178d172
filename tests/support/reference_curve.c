#include "tests/support/reference_curve.h"

#include "common/interval.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"

#include <inttypes.h>

enum { MOST_FRAME_ERRORS = 2000 };

static reference_curve_t curve_of(const curve_check_t *check) {
    char path[256];
    snprintf(path, sizeof path, "reference/%s", check->file);
    size_t count = 0, first = 0;
    const reference_row_t *rows = read_reference(path, &count);
    while (first < count && strcmp(rows[first].texts[0], check->name) != 0)
        first++;
    size_t end = first;
    while (end < count && strcmp(rows[end].texts[0], check->name) == 0)
        end++;
    assert_true(end - first >= 2);
    return (reference_curve_t){rows + first, end - first, (size_t)reference_field("ebn0_db"),
                               (size_t)reference_field("fer")};
}

static bool agrees_by_chance(const reference_row_t *row, const outcome_t *outcome) {
    const int frames = reference_field("frames"), errors = reference_field("frame_errors");
    if (frames < 0 || row->numbers[frames] == 0)
        return false;
    const ws_interval_t ours = ws_fer_interval(outcome->tally);
    const ws_interval_t theirs =
        ws_binomial_interval((uint64_t)row->numbers[errors], (uint64_t)row->numbers[frames]);
    return ours.low <= theirs.high && theirs.low <= ours.high;
}

static bool follows_point(const curve_check_t *check, const reference_curve_t *curve, size_t row,
                          double lowest_fer) {
    const double ebn0_db = curve->rows[row].numbers[curve->snr_db_field];
    const double fer = curve->rows[row].numbers[curve->rate_field];
    const double wanted = (double)check->frame_errors;
    // A high point is dearer by the frame, so it gets only the square root of the saving.
    const double errors =
        fmax(wanted, fmin(MOST_FRAME_ERRORS, wanted * sqrt(fer / lowest_fer) / 3));
    ws_point_t *point =
        point_of("link", 1, "%s ebn0_db=%g", check->settings, ebn0_db + check->offset_db);
    const uint64_t blocks = 1 + (uint64_t)(2 * errors / fer) / point->shape.block_frames;
    const outcome_t outcome = simulate_until(point, (uint64_t)errors, blocks);
    const double db = loss_db(curve, row, fer_of(&outcome));
    const bool is_near = fabs(db) <= check->tolerance_db;
    const bool agrees = is_near || agrees_by_chance(&curve->rows[row], &outcome);
    print_message("%6.2f dB  FER %.2e (%" PRIu64 " errors), theirs %.2e: %+.3f dB%s\n", ebn0_db,
                  fer_of(&outcome), outcome.tally[WS_FRAME_ERRORS].count, fer, db,
                  is_near  ? ""
                  : agrees ? ", within the sampling error"
                           : ", APART");
    return agrees;
}

bool follows_curve(const curve_check_t *check) {
    const reference_curve_t curve = curve_of(check);
    const double least_fer = check->least_fer > 0 ? check->least_fer : 1e-4;
    size_t last = 0;
    while (last + 1 < curve.count && curve.rows[last].numbers[curve.rate_field] > least_fer &&
           curve.rows[last + 1].numbers[curve.rate_field] >= least_fer / 2)
        last++;
    const double lowest_fer = curve.rows[last].numbers[curve.rate_field];
    print_message("%s: %s\n", check->name, check->settings);
    bool follows = true;
    double next_fer = check->most_fer > 0 ? check->most_fer : 0.5;
    for (size_t row = 0; row <= last; row++) {
        const double fer = curve.rows[row].numbers[curve.rate_field];
        if (row < last && (fer > next_fer || fer < 2 * lowest_fer))
            continue;
        follows &= follows_point(check, &curve, row, lowest_fer);
        next_fer = fer / 3;
    }
    return follows;
}
