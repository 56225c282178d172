#include "report/plot/axes.h"

#include "common/memory.h"

#include <math.h>
#include <string.h>

enum {
    MOST_STEPS = 10,
    POWER_WIDTH_DOTS = 32,
    X_GAP_DOTS = 16,
    Y_STEP_DOTS = 28,
    DECADE_DOTS = 19
};

// A log axis that holds fewer than two powers of ten needs other numbers.
static bool has_decades(const ws_axis_view_t *axis) {
    return axis->is_log &&
           floor(log10(axis->range.high) + 1e-9) > ceil(log10(axis->range.low) - 1e-9);
}

static int width_of(double number) {
    char text[32];
    snprintf(text, sizeof text, "%.8g", number);
    return ws_caption_width(text);
}

static int widest_at(ws_range_t range, double step) {
    int width = 0;
    const double first = ceil(range.low / step);
    for (int i = 0; i <= MOST_STEPS && (first + i) * step <= range.high; i++)
        width = WS_MAX(width, width_of((first + i) * step));
    return width;
}

// Returns the least of 1, 2 and 5 times a power of ten that leaves room for the numbers.
static double linear_step(const ws_axis_view_t *axis) {
    const ws_range_t range = axis->range;
    const double extent = range.high - range.low,
                 power = pow(10, floor(log10(extent / MOST_STEPS)));
    static const double FACTORS[] = {1, 2, 5, 10, 20, 50};
    double step = power;
    for (size_t i = 0; i < WS_COUNT_OF(FACTORS) && FACTORS[i] * power < extent; i++) {
        step = FACTORS[i] * power;
        const double least_dots =
            axis->length_dots * (1 - ws_share_along(range, axis->is_log, range.high - step));
        if (extent / step <= MOST_STEPS + 0.6 &&
            least_dots >= (axis->name == 'y' ? Y_STEP_DOTS : widest_at(range, step) + X_GAP_DOTS))
            break;
    }
    return step;
}

int ws_axis_number_width_dots(const ws_axis_view_t *axis) {
    if (!has_decades(axis))
        return WS_MAX(widest_at(axis->range, linear_step(axis)),
                      axis->is_log ? width_of(2 * pow(10, floor(log10(axis->range.low)))) : 0);
    const double lowest = ceil(log10(axis->range.low)), highest = floor(log10(axis->range.high));
    if (axis->name == 'y')
        return POWER_WIDTH_DOTS + (lowest < -9 ? 7 : 0);
    return WS_MAX(width_of(pow(10, fmax(lowest, -4))), width_of(pow(10, fmin(highest, 7))));
}

void ws_axis_put_range(FILE *to, const ws_axis_view_t *axis) {
    fprintf(to, "set %crange [%.12g:%.12g]\n", axis->name, axis->range.low, axis->range.high);
    if (axis->is_log)
        fprintf(to, "set logscale %c\n", axis->name);
}

// Over more than a factor of 5, even steps would crowd at the high end.
static void put_narrow_log_ticks(FILE *to, const ws_axis_view_t *axis) {
    const ws_range_t range = axis->range;
    const bool is_even = range.high < 5 * range.low;
    const double step = is_even ? linear_step(axis) : pow(10, floor(log10(range.low)));
    static const double FACTORS[] = {1, 2, 5, 10, 20, 50, 100};
    fprintf(to, "set %ctics (", axis->name);
    for (size_t i = 0; i < (is_even ? MOST_STEPS + 1 : WS_COUNT_OF(FACTORS)); i++)
        fprintf(to, "%s%.10g", i ? ", " : "",
                step * (is_even ? ceil(range.low / step) + (double)i : FACTORS[i]));
    fputs(")\n", to);
}

void ws_axis_put_ticks(FILE *to, const ws_axis_view_t *axis) {
    fprintf(to, "set format %c '%s'\n", axis->name,
            has_decades(axis) && axis->name == 'y' ? "10^{%L}" : "%.8g");
    if (has_decades(axis)) {
        const double decade_dots = axis->length_dots / log10(axis->range.high / axis->range.low);
        const int needed_dots =
            axis->name == 'y' ? DECADE_DOTS : ws_axis_number_width_dots(axis) + WS_FONT_DOTS;
        fprintf(to, "set %ctics %g\n", axis->name,
                pow(10, fmin(ceil(needed_dots / decade_dots), 300)));
    } else if (axis->is_log) {
        put_narrow_log_ticks(to, axis);
    } else {
        fprintf(to, "set %ctics %g\n", axis->name, linear_step(axis));
    }
}

int ws_turned_category_height_dots(const ws_chart_t *chart, double plot_width_dots) {
    int width = 0;
    for (size_t i = 0; i < chart->category_count; i++) {
        ws_caption_t name = ws_caption_shorten(chart->categories[i].text, WS_CATEGORY_CHARACTERS);
        width = WS_MAX(width, ws_caption_width(name.text));
        ws_caption_clear(&name);
    }
    return (width + WS_FONT_DOTS) * (double)chart->category_count > plot_width_dots ? width : 0;
}

void ws_put_categories(FILE *to, const ws_chart_t *chart, size_t characters, bool is_turned) {
    fputs("set xtics (", to);
    for (size_t i = 0; i < chart->category_count; i++) {
        // A tick's label is a format.
        ws_caption_t name = ws_caption_shorten(chart->categories[i].text, characters), format = {0};
        for (const char *rest = name.text; *rest;) {
            const size_t length = strcspn(rest, "%");
            ws_caption_append(&format, "%.*s%s", (int)length, rest, rest[length] ? "%%" : "");
            rest += length + (rest[length] != '\0');
        }
        ws_caption_put(to, i ? "," : "", ws_caption_text(&format));
        fprintf(to, " %zu", i);
        ws_caption_clear(&name);
        ws_caption_clear(&format);
    }
    fprintf(to, ") noenhanced%s\n", is_turned ? " rotate by 90 right" : "");
}
