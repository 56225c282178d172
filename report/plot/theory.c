#include "report/plot/theory.h"

#include "common/memory.h"
#include "waveform/dsp/modem.h"
#include "waveform/models/link/closed_form.h"

#include <math.h>
#include <string.h>

enum { STEPS = 60 };

static bool has(const ws_sheet_t *sheet, const ws_row_t *row, const char *key, const char *value) {
    return strcmp(ws_row_text(row, ws_sheet_find(sheet, key, "")), value) == 0;
}

static double number_of(const ws_sheet_t *sheet, const ws_row_t *row, const char *key) {
    return ws_row_number(row, ws_sheet_find(sheet, key, ""));
}

// NaN if there is no closed form.
static double rate_of(const char *name, int bits, double frame_bits, double ebn0_db,
                      double k_factor) {
    if (strcmp(name, "ber") == 0)
        return ws_uncoded_ber(bits, ebn0_db, k_factor);
    if (strcmp(name, "ser") == 0)
        return ws_uncoded_ser(bits, ebn0_db, k_factor);
    // The errors of a last symbol's filling do not count.
    return strcmp(name, "fer") == 0 && fmod(frame_bits, bits) == 0
               ? -expm1(frame_bits / bits * log1p(-ws_uncoded_ser(bits, ebn0_db, k_factor)))
               : NAN;
}

void ws_theory_add(ws_curve_t *curve, const ws_sheet_t *sheet, const ws_group_t *group, size_t x,
                   size_t y) {
    static const char *const FIXED[] = {"modulation", "code", "channel", "k_factor_db",
                                        "info_bits"};
    for (size_t i = 0; i < WS_COUNT_OF(FIXED); i++)
        if (!ws_group_is_constant(group, ws_sheet_find(sheet, FIXED[i], "")))
            return;
    const ws_row_t *row = group->rows[0];
    const bool is_own = *ws_row_text(row, ws_sheet_find(sheet, "model_hash", ""));
    size_t modulation = 0;
    while (ws_modulation_names[modulation] &&
           !has(sheet, row, "modulation", ws_modulation_names[modulation]))
        modulation++;
    if (is_own || !has(sheet, row, "model", "link") || !has(sheet, row, "code", "none") ||
        !ws_modulation_names[modulation] || !ws_is_snr(sheet->names[x]) || curve->marks.count < 2)
        return;
    const int bits = (int)ws_bits_per_symbol((ws_modulation_t)modulation);
    const double k_factor = has(sheet, row, "channel", "awgn") ? INFINITY
                            : has(sheet, row, "channel", "rician")
                                ? pow(10, number_of(sheet, row, "k_factor_db") / 10)
                                : 0;
    const double to_ebn0_db = number_of(sheet, row, "ebn0_db") - ws_row_number(row, x);
    const double first = curve->marks.items[0].x;
    const double last = curve->marks.items[curve->marks.count - 1].x;
    for (size_t step = 0; step <= STEPS; step++) {
        const double at = first + (last - first) * (double)step / STEPS;
        const double rate = rate_of(sheet->names[y], bits, number_of(sheet, row, "info_bits"),
                                    at + to_ebn0_db, k_factor);
        if (rate > 0)
            ws_marks_add(&curve->theory, (ws_mark_t){at, rate, NAN, NAN});
    }
}
