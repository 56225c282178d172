#include "report/page/page.h"

#include "common/memory.h"
#include "report/page/html.h"
#include "report/page/origin.h"
#include "report/plot/gnuplot.h"
#include "report/plot/limits/lines.h"
#include "report/plot/zeros.h"
#include "report/table.h"
#include "report/thresholds/threshold_chart.h"

#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { LISTED_POINTS = 2000 };

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
    "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:;"
    " style-src 'unsafe-inline'\">\n"
    "<meta name=viewport content=\"width=device-width\">\n<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white;"
    " margin: 2em; overflow-wrap: anywhere }\n"
    "h2 { margin-top: 1.6em; border-bottom: 1px solid #ccc }\n"
    "img { display: block; max-width: 100%; margin: 1em 0; break-inside: avoid }\n"
    ".wide { overflow-x: auto; margin: 1em 0 }\n"
    "table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: 2px 6px; text-align: left; overflow-wrap: normal }\n"
    "th { border-bottom: 1px solid #888 } tr:nth-child(even) { background: #f4f4f4 }\n"
    ".n { text-align: right; white-space: nowrap }\n"
    "pre { background: #f4f4f4; padding: 0.8em; white-space: pre-wrap; font-size: 13px }\n"
    "</style>\n";

typedef struct {
    ws_chart_t chart;
    ws_error_t why_not; // empty unless it could not be made
} figure_t;

// The text that goes before the plots, and that after them.
struct ws_page {
    char *before, *after;
    figure_t *figures;
    size_t figure_count;
    bool has_needs;
    ws_limit_request_t limits;
};

static void put_heading(FILE *to, const ws_sheet_t *sheet, const ws_page_options_t *options) {
    const size_t reason = ws_sheet_find(sheet, "stop_reason", "");
    static const char *const REASONS[] = {"incomplete", "failed", WS_SUSPECT};
    fputs(HEAD, to);
    if (options->refresh_s > 0)
        fprintf(to, "<meta http-equiv=refresh content=%d>\n", options->refresh_s);
    ws_html_put(to, "<title>", options->name, "</title>\n");
    ws_html_put(to, "<h1>", options->name, "</h1>\n");
    fprintf(to, "<p>%zu point%s", sheet->row_count, sheet->row_count == 1 ? "" : "s");
    for (size_t i = 0; i < WS_COUNT_OF(REASONS); i++) {
        size_t count = 0;
        for (size_t row = 0; row < sheet->row_count; row++)
            count += strcmp(ws_row_text(sheet->rows[row], reason), REASONS[i]) == 0;
        if (count > 0)
            fprintf(to, ", <b>%zu %s</b>", count, REASONS[i]);
    }
    fprintf(to, ". Bands and bars are 95 %% intervals. This page is by wavesweep %s.</p>\n",
            WS_VERSION);
}

// Two decimals suit decibels. A user's own axis may cover a far smaller range, and gets more.
static int decimals_for(const ws_marks_t *marks) {
    const double extent = marks->items[marks->count - 1].x - marks->items[0].x;
    return extent > 0 && extent < 1 ? 2 - (int)floor(log10(extent)) : 2;
}

static void put_crossing(FILE *to, const ws_marks_t *marks, bool is_probability, double target) {
    ws_sample_t *samples = ws_alloc(marks->count, sizeof *samples);
    size_t count = 0;
    for (const ws_mark_t *mark = marks->items; mark < marks->items + marks->count; mark++) {
        if (!is_probability || mark->x > 0)
            samples[count++] = (ws_sample_t){mark->x, {mark->y, mark->low, mark->high}};
    }
    const ws_interval_t x =
        ws_crossing_of(&(ws_samples_t){samples, count, true, is_probability}, target).x;
    free(samples);
    const int decimals =
        is_probability && x.value > 0 ? 2 - (int)floor(log10(x.value)) : decimals_for(marks);
    fputs("<td class=n>", to);
    if (isnan(x.value) && !isnan(x.low + x.high))
        fprintf(to, "between %g and %g", x.low, x.high);
    else if (isnan(x.value) && !isnan(x.low))
        fprintf(to, "above %g", x.low);
    else if (isnan(x.value) && !isnan(x.high))
        fprintf(to, "at most %g", x.high);
    else if (isnan(x.value))
        fputs("too few frames", to);
    else if (!isnan(x.low + x.high))
        fprintf(to, "<b>%.*f</b> (%.*f to %.*f)", decimals, x.value, decimals, x.low, decimals,
                x.high);
    else if (!isnan(x.low))
        fprintf(to, "<b>%.*f</b> (%.*f or more)", decimals, x.value, decimals, x.low);
    else if (!isnan(x.high))
        fprintf(to, "<b>%.*f</b> (%.*f or less)", decimals, x.value, decimals, x.high);
    else
        fprintf(to, "<b>%.*f</b> (too few errors for a range)", decimals, x.value);
}

static void put_needs(FILE *to, const ws_chart_t *chart, const ws_targets_t *targets) {
    ws_html_put(to, "<div class=wide><table>\n<tr><th>", chart->x_label.text, "");
    ws_html_put(to, " for a ", chart->y_label.text, " of");
    for (size_t i = 0; i < targets->count; i++)
        fprintf(to, "<th class=n>%g", targets->rates[i]);
    for (const ws_curve_t *curve = chart->curves; curve < chart->curves + chart->curve_count;
         curve++) {
        ws_html_put(to, "\n<tr><td>", *curve->label.text ? curve->label.text : chart->title.text,
                    "");
        for (size_t i = 0; i < targets->count; i++)
            put_crossing(to, &curve->marks, chart->is_x_probability, targets->rates[i]);
    }
    fputs("\n</table></div>\n", to);
}

// Adds the table of the SNR that each curve needs for each target. It makes a chart of its own,
// since a table holds more curves than a plot.
static void add_needs(ws_page_t *page, FILE *to, ws_database_t *database, const ws_sheet_t *sheet,
                      ws_wish_t wish, const ws_targets_t *targets) {
    ws_chart_t chart;
    ws_error_t why_not = {0};
    const bool ok = ws_chart_make(&chart, database, sheet, wish, WS_FOR_TABLE, &why_not);
    if (chart.is_against_curve_axis && (!ok || chart.curve_count > 0)) {
        if (!page->has_needs)
            fputs("<h2>What each curve needs for a target error rate</h2>\n<p>It is interpolated "
                  "between the "
                  "points. The "
                  "range allows for their intervals, and for the bend of the curve between "
                  "them.</p>\n",
                  to);
        page->has_needs = true;
        if (ok) {
            put_needs(to, &chart, targets);
        } else {
            ws_html_put(to, "<p>The table for the ", chart.y_label.text, " is left out: ");
            ws_html_put(to, "", why_not.text, ".</p>\n");
        }
    }
    ws_chart_clear(&chart);
}

static void add_figures(ws_page_t *page, FILE *after, ws_database_t *database,
                        const ws_sheet_t *sheet, const ws_page_options_t *options) {
    ws_wish_t wishes[WS_MAX_WISHES + 1];
    ws_charts_suggest(database, sheet, wishes);
    for (const ws_wish_t *wish = wishes; wish->y; wish++) {
        page->figures = ws_grow(page->figures, page->figure_count, sizeof(figure_t));
        figure_t *figure = &page->figures[page->figure_count++];
        if (!ws_chart_make(&figure->chart, database, sheet, *wish, WS_FOR_PICTURE,
                           &figure->why_not))
            ws_chart_clear(&figure->chart);
        ws_chart_add_limits(&figure->chart, database, &page->limits);
        ws_chart_set_zeros_aside(&figure->chart);
        const bool is_ber = strcmp(wish->y, "ber") == 0;
        if (is_ber || strcmp(wish->y, "fer") == 0)
            add_needs(page, after, database, sheet, *wish,
                      is_ber ? &options->bers : &options->fers);
    }
}

static void put_cell(void *context, const ws_table_cell_t *cell) {
    FILE *to = context;
    fprintf(to, "%s<t%c%s>", cell->is_first ? "\n<tr>" : "", cell->is_heading ? 'h' : 'd',
            cell->is_text ? "" : " class=n");
    ws_html_put(to, "", cell->text, "");
}

// Adds the thresholds that the sweep has asked for, and their plot if it has searched for them.
static void add_thresholds(ws_page_t *page, FILE *to, ws_database_t *database,
                           const ws_sheet_t *sheet) {
    const ws_wish_t wish = {"", ""};
    const ws_wanted_targets_t own = {0};
    if (ws_wants_threshold_chart(sheet, database, wish, &own)) {
        page->figures = ws_grow(page->figures, page->figure_count, sizeof(figure_t));
        figure_t *figure = &page->figures[page->figure_count++];
        if (!ws_threshold_chart_make(&figure->chart, sheet, database, wish, &own, WS_FOR_PICTURE,
                                     &figure->why_not))
            ws_chart_clear(&figure->chart);
    }
    ws_results_t *table = ws_thresholds_for_people(sheet, database);
    if (!table)
        return;
    fputs("<h2>Thresholds</h2>\n<div class=wide><table>", to);
    ws_table_visit(table, &(ws_table_view_t){.most_rows = WS_MAX_TABLED_CURVES}, put_cell, to);
    fputs("\n</table></div>\n", to);
    ws_results_destroy(table);
}

static bool put_table(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                      size_t rows, ws_error_t *error) {
    ws_results_t *results = ws_results_new(database, selection, WS_TABLE_RESULTS, error);
    if (!results)
        return false;
    if (selection->names_sweeps)
        ws_results_find_settings(results);
    fputs("<h2>Points</h2>\n<div class=wide><table>", to);
    ws_table_visit(results, &(ws_table_view_t){.has_digests = true, .most_rows = LISTED_POINTS},
                   put_cell, to);
    fputs("\n</table></div>\n", to);
    if (rows > LISTED_POINTS)
        fprintf(to, "<p>These are the first %d; <code>wavesweep export</code> has all.</p>\n",
                LISTED_POINTS);
    ws_results_destroy(results);
    return true;
}

ws_page_t *ws_page_new(ws_database_t *database, const ws_selection_t *selection,
                       const ws_page_options_t *options, ws_error_t *error) {
    ws_page_t *page = ws_alloc(1, sizeof *page);
    page->limits = options->limits;
    size_t lengths[2];
    FILE *before = ws_text_stream_open(&page->before, &lengths[0]);
    FILE *after = ws_text_stream_open(&page->after, &lengths[1]);
    ws_sheet_t sheet;
    bool ok = ws_sheet_read(&sheet, database, selection, error);
    if (ok) {
        put_heading(before, &sheet, options);
        if (selection->where && *selection->where)
            ws_html_put(before, "<p>They are chosen by <code>", selection->where, "</code>.</p>\n");
        if (ws_selection_has_targets(database, selection))
            add_thresholds(page, after, database, &sheet);
        ws_sheet_t part;
        for (size_t nth = 0; ws_sheet_part(&sheet, nth, &part); nth++) {
            add_figures(page, after, database, &part, options);
            free(part.rows);
        }
        ok = put_table(after, database, selection, sheet.row_count, error);
        ws_report_origins(after, database, &sheet);
    }
    ws_sheet_clear(&sheet);
    ws_text_stream_close(before);
    ws_text_stream_close(after);
    if (ok)
        return page;
    ws_page_destroy(page);
    return NULL;
}

void ws_page_destroy(ws_page_t *page) {
    if (!page)
        return;
    for (size_t i = 0; i < page->figure_count; i++)
        ws_chart_clear(&page->figures[i].chart);
    free(page->figures);
    free(page->before);
    free(page->after);
    free(page);
}

const ws_limit_request_t *ws_page_limits(const ws_page_t *page) {
    return &page->limits;
}

// The SVG goes into an <img>, where it can run no script and its ids cannot clash with another's.
static bool put_picture(FILE *to, const ws_chart_t *chart, ws_error_t *error) {
    ws_buffer_t svg = {0};
    const bool ok = ws_gnuplot_draw(chart, (ws_canvas_t){.medium = WS_SVG}, &svg, error);
    if (ok) {
        const size_t size = sodium_base64_encoded_len(svg.length, sodium_base64_VARIANT_ORIGINAL);
        char *text = sodium_bin2base64(ws_alloc(size, 1), size, svg.bytes, svg.length,
                                       sodium_base64_VARIANT_ORIGINAL);
        ws_html_put(to, "<img alt=\"", chart->y_label.text, " against ");
        ws_html_put(to, "", chart->x_label.text, "\"");
        fprintf(to, " src=\"data:image/svg+xml;base64,%s\">\n", text);
        free(text);
    }
    ws_buffer_clear(&svg);
    return ok;
}

bool ws_page_write(const ws_page_t *page, FILE *to, ws_error_t *error) {
    fputs(page->before, to);
    const char *last_why = "";
    for (size_t i = 0; i < page->figure_count; i++) {
        const figure_t *figure = &page->figures[i];
        if (figure->chart.curve_count > 0 && !put_picture(to, &figure->chart, error))
            return false;
        if (*figure->why_not.text && strcmp(figure->why_not.text, last_why) != 0)
            ws_html_put(to, "<p>Plots are left out: ", figure->why_not.text, ".</p>\n");
        last_why = figure->why_not.text;
    }
    for (ws_limit_kind_t kind = 0; kind < WS_LIMIT_KINDS; kind++) {
        ws_caption_t note = ws_limit_request_note(&page->limits, kind);
        if (*note.text)
            ws_html_put(to, "<p>Note: ", note.text, ".</p>\n");
        ws_caption_clear(&note);
    }
    fputs(page->after, to);
    return true;
}
