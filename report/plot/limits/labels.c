#include "report/plot/limits/labels.h"

#include "report/plot/limits/request.h"

#include <string.h>

typedef enum { SIZE, COLUMN, CODE, MODULATION, RATE, CHANNEL, TRAITS } trait_t;

typedef struct {
    char text[WS_LINK_NAME_BYTES];
} trait_text_t;

static bool depends_on(const ws_limit_line_t *line, const ws_coded_link_t *link, trait_t trait) {
    if (trait == SIZE)
        return line->kind >= WS_LIMIT_NORMAL;
    if (trait == COLUMN || trait == CODE)
        return line->kind == WS_LIMIT_UNION;
    if (trait == RATE)
        return line->is_vertical || (line->is_of_goodput && link->is_x_per_bit);
    return true;
}

static trait_text_t text_of(const ws_limited_curve_t *curve, trait_t trait) {
    const ws_coded_link_t *link = &curve->link;
    const char *const names[TRAITS] = {[COLUMN] = curve->column,
                                       [CODE] = link->code_name,
                                       [MODULATION] = link->modulation_name,
                                       [CHANNEL] = link->channel_name};
    const ws_fraction_t rate = ws_fraction(link->info_bits, link->coded_bits);
    trait_text_t found;
    if (trait == SIZE)
        snprintf(found.text, sizeof found.text, "(%zu, %zu)", link->coded_bits, link->info_bits);
    else if (trait == RATE && rate.denominator > 1 && rate.denominator <= 50)
        snprintf(found.text, sizeof found.text, "rate %u/%u", rate.numerator, rate.denominator);
    else if (trait == RATE)
        snprintf(found.text, sizeof found.text, "rate %.3g",
                 (double)rate.numerator / rate.denominator);
    else
        snprintf(found.text, sizeof found.text, "%s", names[trait]);
    return found;
}

static bool varies(const ws_chart_t *chart, const ws_limited_curve_t *curves, size_t first,
                   trait_t trait) {
    const trait_text_t own = text_of(&curves[first], trait);
    for (size_t i = 0; i < chart->curve_count; i++)
        if (curves[i].is_described && strcmp(text_of(&curves[i], trait).text, own.text) != 0)
            return true;
    return false;
}

static bool has_line(const ws_limited_curve_t *curve, ws_limit_kind_t kind, size_t index) {
    return curve->has_line[kind] && curve->lines[kind] == index;
}

// Appends each value that the line's curves have, once.
static void append_trait(ws_chart_t *chart, const ws_limited_curve_t *curves, size_t index,
                         trait_t trait) {
    ws_limit_line_t *line = &chart->limit_lines[index];
    const char *separator = trait == SIZE ? " " : ", ";
    for (size_t i = 0; i < chart->curve_count; i++) {
        if (!has_line(&curves[i], line->kind, index))
            continue;
        const trait_text_t own = text_of(&curves[i], trait);
        bool is_new = *own.text;
        for (size_t earlier = 0; is_new && earlier < i; earlier++)
            is_new = !has_line(&curves[earlier], line->kind, index) ||
                     strcmp(text_of(&curves[earlier], trait).text, own.text) != 0;
        if (!is_new)
            continue;
        ws_caption_append(&line->label, "%s%s", separator, own.text);
        separator = " and ";
    }
}

static bool has_namesake(const ws_chart_t *chart, const ws_limit_line_t *line) {
    for (size_t i = 0; i < chart->limit_line_count; i++)
        if (&chart->limit_lines[i] != line &&
            strcmp(chart->limit_lines[i].label.text, line->label.text) == 0)
            return true;
    return false;
}

void ws_label_limit_lines(ws_chart_t *chart, const ws_limited_curve_t *curves) {
    for (size_t i = 0; i < chart->limit_line_count; i++) {
        ws_limit_line_t *line = &chart->limit_lines[i];
        const ws_coded_link_t *link = &curves[line->curve].link;
        line->label = ws_caption_of(ws_limit_name(line->kind));
        for (trait_t trait = 0; trait < TRAITS; trait++)
            if (depends_on(line, link, trait) &&
                ((trait == SIZE && line->kind == WS_LIMIT_NORMAL) ||
                 varies(chart, curves, line->curve, trait)))
                append_trait(chart, curves, i, trait);
        if (line->is_vertical)
            ws_caption_append(&line->label,
                              link->channel == WS_GAUSSIAN_CHANNEL ? ": %.2f dB" : ": %.3g",
                              line->wanted_x);
    }
    // What else makes two lines differ, such as an interleaver, is in their curves' names.
    bool is_ambiguous[WS_MAX_LIMIT_LINES] = {false};
    for (size_t i = 0; i < chart->limit_line_count; i++)
        is_ambiguous[i] = has_namesake(chart, &chart->limit_lines[i]);
    for (size_t i = 0; i < chart->limit_line_count; i++)
        if (is_ambiguous[i])
            ws_caption_append(&chart->limit_lines[i].label, ", for %s",
                              chart->curves[chart->limit_lines[i].curve].label.text);
}
