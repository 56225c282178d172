#include "common/text.h"
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "waveform/models/cell/propagation/large_scale.h"

static ws_cell_layout_t *layout_of(const char *settings) {
    ws_point_t *point = point_of("cell", 1, "%s", settings);
    ws_cell_layout_t *layout = ws_cell_layout_new(point->params);
    ws_point_destroy(point);
    return layout;
}

static size_t sites_at(const ws_cell_layout_t *layout, ws_xy_t from_m, double distance_m) {
    size_t count = 0;
    for (size_t i = 0; i < layout->site_count; i++)
        count += fabs(ws_area_distance_m(&layout->area, from_m, layout->sites[i].position_m) -
                      distance_m) < 1e-3;
    return count;
}

TEST(with_wrap_around_each_of_19_sites_has_two_whole_rings) {
    ws_cell_layout_t *layout = layout_of("scenario=uma");
    assert_int_equal(layout->site_count, 19);
    for (const ws_site_t *site = layout->sites; site < layout->sites + 19; site++) {
        assert_int_equal(sites_at(layout, site->position_m, 500), 6);
        assert_int_equal(sites_at(layout, site->position_m, 500 * sqrt(3)), 6);
        assert_int_equal(sites_at(layout, site->position_m, 1000), 6);
    }
    // The copies of the calibration.
    for (int turn = 0; turn < 6; turn++) {
        const double angle = atan2(sqrt(3), 4) + turn * M_PI / 3, length_m = 500 * sqrt(19);
        const ws_xy_t copy_m = {length_m * cos(angle), length_m * sin(angle)};
        assert_near(ws_area_distance_m(&layout->area, (ws_xy_t){0, 0}, copy_m), 0, 1e-6);
    }
    ws_cell_layout_destroy(layout);
}

TEST(any_count_of_sites_wraps_into_an_unbroken_lattice) {
    for (size_t count = 7; count < 400; count += 1 + count / 8) {
        char settings[64];
        snprintf(settings, sizeof settings, "scenario=umi rus=%zu", 3 * count - count % 3);
        ws_cell_layout_t *layout = layout_of(settings);
        assert_int_equal(layout->site_count, count);
        assert_int_equal(layout->ru_count, 3 * count - count % 3);
        for (size_t i = 0; i < count; i++)
            assert_int_equal(sites_at(layout, layout->sites[i].position_m, 200), 6);
        const ws_xy_t side = layout->area.sides_m[0];
        assert_between(hypot(side.x, side.y) / (200 * sqrt((double)count)), 0.8, 1.0001);
        ws_cell_layout_destroy(layout);
    }
}

// The nearest of a site's seven images, by the calibration's own recipe.
static ws_xy_t offset_from_nearest_image(ws_xy_t site_m, ws_xy_t ue_m) {
    ws_xy_t best = {ue_m.x - site_m.x, ue_m.y - site_m.y};
    for (int turn = 0; turn < 6; turn++) {
        const double angle = atan2(sqrt(3), 4) + turn * M_PI / 3, length_m = 500 * sqrt(19);
        const ws_xy_t offset = {best.x - length_m * cos(angle), best.y - length_m * sin(angle)};
        if (hypot(offset.x, offset.y) < hypot(best.x, best.y)) {
            best = offset;
            turn = -1;
        }
    }
    return best;
}

TEST(distance_and_angle_are_those_of_the_nearest_image) {
    ws_cell_layout_t *layout = layout_of("scenario=uma");
    ws_neighbourhoods_t *all = ws_neighbourhoods_new(layout, WS_BAND_MACRO, 1);
    ws_propagation_t how = {.carrier_ghz = 6, .elements = 1, .sectors = 3, .height_m = 1.5F};
    size_t images = 0;
    for (int trial = 1; trial <= 200; trial++) {
        const ws_xy_t ue_m = ws_area_position(
            &layout->area, (ws_xy_t){fmod(trial * 0.7548, 1), fmod(trial * 0.5698, 1)});
        const ws_site_lanes_t *sites = ws_neighbourhood_at(all, ue_m)->lanes;
        ws_site_lanes_t moved = *sites;
        for (size_t lane = 0; lane < WS_SITE_LANES; lane++) {
            const ws_xy_t offset =
                offset_from_nearest_image((ws_xy_t){sites->x_m[lane], sites->y_m[lane]}, ue_m);
            moved.x_m[lane] = (float)(ue_m.x - offset.x);
            moved.y_m[lane] = (float)(ue_m.y - offset.y);
            images += fabsf(moved.x_m[lane] - sites->x_m[lane]) > 1;
        }
        how.x_m = (float)ue_m.x;
        how.y_m = (float)ue_m.y;
        ws_received_lanes_t wrapped, plain;
        how.area = &layout->area;
        ws_propagation_kernels()->propagate(&how, sites, 1, &wrapped);
        how.area = NULL;
        ws_propagation_kernels()->propagate(&how, &moved, 1, &plain);
        for (size_t i = 0; i < 3 * (size_t)WS_SITE_LANES; i++)
            assert_near(wrapped.power[i % 3][i / 3] / plain.power[i % 3][i / 3], 1, 1e-3);
    }
    assert_true(images > 1000);
    ws_neighbourhoods_destroy(all);
    ws_cell_layout_destroy(layout);
}

TEST(a_path_goes_on_across_a_wrapped_edge_and_turns_back_at_a_wall) {
    const ws_area_t areas[] = {ws_area_of_lattice(19, 500), ws_area_rectangle(120, 50)};
    const ws_ue_traits_t traits = {.velocity_m_per_s = {0.6, 0.8}};
    for (const ws_area_t *area = areas; area < areas + 2; area++)
        for (int time_s = 0; time_s < 9000; time_s++) {
            const ws_xy_t here_m = ws_ue_position_m(&traits, area, time_s);
            const ws_xy_t shares = ws_area_shares(area, here_m);
            assert_between(shares.x, -1e-9, 1 + 1e-9);
            assert_between(shares.y, -1e-9, 1 + 1e-9);
            assert_between(
                ws_area_distance_m(area, here_m, ws_ue_position_m(&traits, area, time_s + 1)),
                area->wraps ? 1 - 1e-6 : 0, 1 + 1e-6);
        }
}

TEST(the_office_and_the_dense_layout_have_their_sites) {
    ws_cell_layout_t *layout = layout_of("scenario=inh");
    assert_int_equal(layout->site_count, 12);
    assert_false(layout->area.wraps);
    assert_near(layout->sites[0].position_m.x, -50, 1e-9);
    assert_near(layout->sites[11].position_m.y, 10, 1e-9);
    assert_near(layout->area.sides_m[0].x * layout->area.sides_m[1].y, 120 * 50, 1e-9);
    ws_cell_layout_destroy(layout);

    layout = layout_of("layout=dense isd_m=40 rus=1012 small_rus=100 mmwave_rus=11");
    size_t counts[WS_BANDS] = {0};
    for (size_t i = 0; i < layout->site_count; i++) {
        counts[layout->sites[i].band]++;
        for (size_t j = 0; j < i && layout->sites[i].band == WS_BAND_MACRO; j++)
            assert_true(ws_area_distance_m(&layout->area, layout->sites[i].position_m,
                                           layout->sites[j].position_m) > 10);
    }
    assert_memory_equal(counts, ((size_t[]){901, 100, 11}), sizeof counts);
    ws_cell_layout_destroy(layout);
}

TEST(a_crowd_of_sites_in_a_wide_area_keeps_each_among_its_own_neighbours) {
    char text[8000] = "x_m,y_m\n90000,70000\n";
    for (int i = 0; i < 400; i++)
        ws_text_append(text, sizeof text, "%d,%d\n", i % 20 * 50, i / 20 * 50);
    ws_cell_layout_t *layout = layout_of(sites_setting(text));
    ws_neighbourhoods_t *all = ws_neighbourhoods_new(layout, WS_BAND_MACRO, 1);
    for (uint32_t site = 0; site < layout->site_count; site++) {
        const ws_neighbourhood_t *near = ws_neighbourhood_at(all, layout->sites[site].position_m);
        size_t rank = 0;
        while (rank < near->site_count && ws_neighbour(near, rank) != site)
            rank++;
        assert_in_range(rank, 0, 18);
    }
    ws_neighbourhoods_destroy(all);
    ws_cell_layout_destroy(layout);
}

static const char *tidy(const char *text) {
    static ws_error_t result;
    char *written = ws_file_format_tidy(&ws_sites_format, text, &result);
    if (written)
        ws_error_set(&result, NULL, "%s", strchr(written, '\n') + 1);
    free(written);
    return result.text;
}

TEST(a_sites_file_is_read_as_people_write_it) {
    static const char *const SAME[] = {
        "x_m,y_m,band,power_dbm\n0,1.5,macro,\n#100,0\n200,-30,small,27",
        "\"site, name\";x_m;y_m;band;power_dbm\n\"# a, b\"\na;0;1,5\nb;200;-30;small;27",
        ("Our sites\n\n# surveyed\nName; Y_M; X_M; Power_dBm; "
         "Band;\n\"a;b\";1,5;0;;\n;;;;\n#off;1;1\n\"#B\";-30;2e2;27,0;Small;\n"),
        "\"x_m\"\t\"y_m\"\tband\tpower_dbm\n-0\t1.50\n200\t-30\tsmall\t27\n\n",
        ("note,x_m,y_m,band,power_dbm # as surveyed, in May\n24\" dish,0,1.5 # on the roof, left\n"
         "\"two \"\"lines\"\",\nof text\",200,-30,small,27 ; a guess\n")};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++)
        assert_string_equal(tidy(SAME[i]), "0,1.5,,,3,,,macro\n200,-30,,27,1,,,small\n");

    ws_cell_layout_t *layout =
        layout_of(sites_setting("x_m,y_m,height_m,power_dbm,sectors,azimuth_deg\n500000,4000000,30,"
                                "46,2,90\n500400,4000100,,,1,\n"));
    assert_int_equal(layout->ru_count, 3);
    assert_near(layout->sites[0].position_m.x, -200, 1e-6);
    assert_near(layout->sites[0].power_db - layout->sites[1].power_db, 46 - 49, 1e-9);
    assert_true(layout->sites[0].height_m == 30 && layout->sites[1].height_m == 25);
    assert_true(layout->sites[0].facings == 2 && layout->sites[1].facings == 0);
    ws_cell_layout_destroy(layout);
}

TEST(a_bad_sites_file_is_refused_with_its_line) {
    static const char *const CASES[][2] = {
        {"", "no line has the headings"},
        {"name,town\n1,2", "no line has the headings"},
        {"x_m,y_m\n", "no site"},
        {"x_m,heigth_m,y_m\n1,2,3", "line 1: there is no column 'heigth_m'"},
        {"x_m,y_m,Roof height\n1,2,3", "call it height_m"},
        {"x_m,y_m,x_m\n1,2,3", "twice"},
        {"x_m,band\n1,macro", "must include x_m and y_m"},
        {"x_m,y_m\n1,2\n3", "line 3: y_m is missing"},
        {"x_m,y_m\n1,2,5", "line 2: there are 3 values under 2 headings"},
        {"x_m;y_m\n1,200;2", "two ways"},
        {"x_m;y_m\n1.200;2\n0,5;3", "line 3: '1.200' can be read in two ways"},
        {"n,x_m,y_m\n#2,500,0", "line 2: '#2' may be a name or a comment"},
        {"x_m,y_m,height_m\n0,0 # roof,30", "'30' may be a value or part of the comment"},
        {"n,x_m,y_m\n\"a\nb\",1,2\nTotal,1,2", "line 4: this looks like a row of totals"},
        {"x_m,y_m,sectors\n1,2,#DIV/0!", "cannot be '#DIV/0!'"},
        {"x_m,y_m\n1,nan", "y_m is missing"},
        {"x_m,y_m,sectors\n1,2,2.5", "whole number from 1 to 6"},
        {"x_m,y_m,band\n1,2,pico", "macro, small or mmwave"},
        {"x_m,y_m\n0,0\n0,2000000", "over 1000 km"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(tidy(CASES[i][0]), CASES[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_wrap_around_each_of_19_sites_has_two_whole_rings),
        cmocka_unit_test(any_count_of_sites_wraps_into_an_unbroken_lattice),
        cmocka_unit_test(distance_and_angle_are_those_of_the_nearest_image),
        cmocka_unit_test(a_path_goes_on_across_a_wrapped_edge_and_turns_back_at_a_wall),
        cmocka_unit_test(the_office_and_the_dense_layout_have_their_sites),
        cmocka_unit_test(a_crowd_of_sites_in_a_wide_area_keeps_each_among_its_own_neighbours),
        cmocka_unit_test(a_sites_file_is_read_as_people_write_it),
        cmocka_unit_test(a_bad_sites_file_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
