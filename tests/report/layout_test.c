// Where the parts of a picture go, at the sizes of a paper.
#include "report/plot/band.h"
#include "report/plot/layout.h"
#include "tests/support/check.h"

static ws_mark_t falling[] = {{0, 0.5, 0.4, 0.6}, {5, 0.1, 0.09, 0.11}, {10, 1e-5, 1e-6, 1e-4}};
static ws_error_t error;

static ws_canvas_t canvas_of(const char *size, const char *font) {
    ws_canvas_t canvas = {.medium = WS_PDF};
    assert_true(ws_canvas_set_size(&canvas, size, &error) &&
                ws_canvas_set_font(&canvas, font, &error));
    return canvas;
}

TEST(sizes_and_fonts_are_read_in_their_usual_spellings) {
    static const char *const SAME[] = {"3.5x2.5in",   "8.89 X 6.35 cm", "88,9x63,5mm",
                                       "252ptx180pt", "336x240",        "336\u00D7240px"};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++) {
        const ws_canvas_t canvas = canvas_of(SAME[i], "Times New Roman, 9pt");
        assert_near(canvas.width_px, 336, 1e-9);
        assert_near(canvas.height_px, 240, 1e-9);
        assert_near(ws_canvas_dot_px(&canvas) * WS_FONT_DOTS, 12, 1e-9);
        assert_string_equal(canvas.font_family, "Times New Roman");
    }
    static const char *const SIZES[] = {"3.5x2.6", "8cm", "8x6ft", "0x0in", "900x900in"};
    static const char *const FONTS[] = {"Times,0", "Times,big", "a'b", "a\"b", "`a`", "2"};
    for (size_t i = 0; i < WS_COUNT_OF(SIZES); i++)
        assert_false(ws_canvas_set_size(&(ws_canvas_t){0}, SIZES[i], &error));
    for (size_t i = 0; i < WS_COUNT_OF(FONTS); i++)
        assert_false(ws_canvas_set_font(&(ws_canvas_t){0}, FONTS[i], &error));
}

TEST(wrapping_keeps_every_character_within_the_width) {
    ws_caption_t text = {0}, joined = {0};
    for (int i = 0; i < 900; i++)
        ws_caption_append(&text, "k\u00E9y%d=%d,", i, i);
    ws_lines_t lines = ws_caption_wrap(text.text, 300);
    for (size_t i = 0; i < lines.count; i++) {
        assert_between(ws_caption_width(lines.items[i]), 1, 300);
        ws_caption_append(&joined, "%s", lines.items[i]);
    }
    assert_string_equal(joined.text, text.text);
    ws_lines_clear(&lines);
    ws_caption_clear(&text);
    ws_caption_clear(&joined);
}

TEST(the_legend_takes_a_free_corner_or_else_leaves_the_plot) {
    ws_curve_t curve = {.label = {.text = "QPSK"}, .marks = {falling, 3}};
    const ws_chart_t chart = {
        .x_label = {.text = "SNR"}, .is_log_y = true, .curves = &curve, .curve_count = 1};
    ws_canvas_t canvas = canvas_of("3.5x2.6in", "9");
    ws_picture_layout_t layout;
    ws_picture_lay_out(&layout, &chart, &canvas);
    assert_true(layout.is_legend_inside &&
                !ws_box_covers_data(layout.legend.box, layout.plot, &layout.map));
    ws_picture_layout_clear(&layout);
    curve.label.text = "a name that is so long that it needs two lines of the legend, or even "
                       "three of them, and more";
    ws_picture_lay_out(&layout, &chart, &canvas);
    const ws_box_t box = layout.legend.box;
    assert_between(box.y_dots, layout.x_label_y_dots + WS_FONT_DOTS / 2.0,
                   layout.height_dots - box.height_dots);
    assert_between(box.x_dots, 0, layout.width_dots - box.width_dots);
    ws_picture_layout_clear(&layout);
    assert_true(ws_picture_check_fit(&chart, &canvas, &error));
    canvas.font_pt = 18;
    assert_false(ws_picture_check_fit(&chart, &canvas, &error));
}

TEST(a_band_ends_where_it_leaves_the_frame) {
    const ws_chart_t chart = {.is_log_y = true};
    const ws_marks_t band =
        ws_band_in_frame(&chart, (ws_frame_t){{2.5, 20}, {1e-3, 1}}, &(ws_marks_t){falling, 3});
    assert_true(band.count == 5);
    assert_near(band.items[0].x, 2.5, 1e-4);
    assert_near(band.items[0].low, sqrt(0.4 * 0.09), 1e-6);
    assert_near(band.items[2].x, 5 + 5 * log(90) / log(90000), 1e-6);
    assert_near(band.items[4].high, 1e-3, 1e-7);
    free(band.items);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_and_fonts_are_read_in_their_usual_spellings),
        cmocka_unit_test(wrapping_keeps_every_character_within_the_width),
        cmocka_unit_test(the_legend_takes_a_free_corner_or_else_leaves_the_plot),
        cmocka_unit_test(a_band_ends_where_it_leaves_the_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
