#include "common/text.h"
#include "seedtable/xoshiro.h"
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "waveform/models/cell/vran/topology/topology.h"
#include "waveform/models/cell/vran/topology/topology_file.h"

static const ws_equipment_t USUAL[WS_TIERS] = {{.cores = 1000},
                                               {.cores = 100, .link_gbps = 40, .link_ms = 2},
                                               {.cores = 10, .link_gbps = 4, .link_ms = 0.25}};

static const char FOUR_SITES[] = "x_m,y_m,sectors\n500000,4000000,3\n500400,4000000,1\n"
                                 "500000,4000900,2\n500400,4000900,1\n";

static size_t draw_below(size_t count) {
    static ws_xoshiro_t state = {{0x9E3779B97F4A7C15, 20240611, 38901, 7}};
    return ws_xoshiro_next(&state) % count;
}

static ws_cell_layout_t *layout_of(const char *settings) {
    ws_point_t *point = point_of("cell", 1, "%s", settings);
    ws_cell_layout_t *layout = ws_cell_layout_new(point->params);
    ws_point_destroy(point);
    return layout;
}

// Row by row, 100 m apart.
static ws_cell_layout_t *grid_of(int columns, int rows) {
    char text[8000] = "x_m,y_m\n";
    for (int i = 0; i < columns * rows; i++)
        ws_text_append(text, sizeof text, "%d,%d\n", i % columns * 100, i / columns * 100);
    return layout_of(sites_setting(text));
}

static size_t office_of(const ws_topology_t *topology, const ws_cell_layout_t *layout,
                        size_t site) {
    return topology->paths[layout->sites[site].first_ru][WS_TIER_LOCAL] - 1;
}

// A letter for each site, from 'a' for the first office.
static const char *offices_of(const ws_topology_t *topology, const ws_cell_layout_t *layout) {
    static char letters[64];
    letters[0] = '\0';
    for (size_t site = 0; site < layout->site_count; site++)
        ws_text_append(letters, sizeof letters, "%c", 'a' + (int)office_of(topology, layout, site));
    return letters;
}

static void assert_tree(const ws_topology_t *topology, const ws_cell_layout_t *layout,
                        size_t offices) {
    assert_int_equal(topology->node_count, 1 + offices + layout->site_count);
    size_t rus[WS_TIERS] = {0};
    for (size_t i = 0; i < topology->node_count; i++) {
        const ws_node_t *node = &topology->nodes[i];
        assert_int_equal(node->tier, (i > 0) + (i > offices));
        rus[node->tier] += node->ru_count;
        for (size_t j = 0; j < node->ru_count; j++) {
            assert_int_equal(topology->paths[node->rus[j]][node->tier], i);
            assert_true(j == 0 || node->rus[j - 1] < node->rus[j]);
        }
    }
    for (size_t tier = 0; tier < WS_TIERS; tier++)
        assert_int_equal(rus[tier], layout->ru_count);
    for (size_t ru = 0; ru < layout->ru_count; ru++) {
        const size_t site = layout->rus[ru].site;
        assert_int_equal(topology->paths[ru][WS_TIER_SITE], 1 + offices + site);
        assert_int_equal(topology->paths[ru][WS_TIER_LOCAL], 1 + office_of(topology, layout, site));
    }
}

static void assert_node(const ws_node_t *node, const char *name, ws_equipment_t equipment) {
    assert_string_equal(node->name, name);
    assert_near(node->equipment.cores, equipment.cores, 0);
    assert_near(node->equipment.link_gbps, equipment.link_gbps, 0);
    assert_near(node->equipment.link_ms, equipment.link_ms, 0);
}

static void assert_equal_groups(const ws_cell_layout_t *layout, size_t offices) {
    ws_topology_t *topology = ws_topology_generate(layout, USUAL, offices);
    assert_tree(topology, layout, offices);
    size_t *sizes = ws_alloc(offices, sizeof *sizes);
    for (size_t site = 0; site < layout->site_count; site++)
        sizes[office_of(topology, layout, site)]++;
    for (size_t i = 0; i < offices; i++)
        assert_in_range(sizes[i], layout->site_count / offices,
                        WS_DIVIDE_UP(layout->site_count, offices));
    free(sizes);
    ws_topology_destroy(topology);
}

TEST(any_count_of_offices_gives_a_tree_with_equal_groups) {
    static const char *const LAYOUTS[] = {"rus=1", "rus=56", "scenario=inh",
                                          "rus=700 small_rus=200 mmwave_rus=31",
                                          "layout=dense rus=30000"};
    for (size_t i = 0; i < WS_COUNT_OF(LAYOUTS); i++) {
        ws_cell_layout_t *layout = layout_of(LAYOUTS[i]);
        assert_equal_groups(layout, 1);
        assert_equal_groups(layout, layout->site_count);
        for (int trial = 0; trial < 8; trial++)
            assert_equal_groups(layout, 1 + draw_below(layout->site_count));
        ws_cell_layout_destroy(layout);
    }
}

static void assert_groups(ws_cell_layout_t *layout, size_t offices, const char *expected) {
    ws_topology_t *topology = ws_topology_generate(layout, USUAL, offices);
    assert_string_equal(offices_of(topology, layout), expected);
    ws_topology_destroy(topology);
    ws_cell_layout_destroy(layout);
}

TEST(cuts_go_across_the_longer_extent_and_ties_go_by_index) {
    assert_groups(grid_of(6, 2), 3, "aabbccaabbcc");
    assert_groups(grid_of(2, 6), 3, "aaaabbbbcccc");
    assert_groups(grid_of(6, 4), 4, "aaacccaaacccbbbdddbbbddd");
    assert_groups(grid_of(3, 2), 2, "aababb");
    assert_groups(layout_of(sites_setting("x_m,y_m\n5,5\n5,5")), 1, "a");
}

TEST(groups_are_compact) {
    ws_cell_layout_t *layout = layout_of("layout=dense isd_m=100 rus=600");
    for (size_t offices = 2; offices < 100; offices += 1 + offices / 4) {
        ws_topology_t *topology = ws_topology_generate(layout, USUAL, offices);
        double squares_m2 = 0, pairs = 0;
        for (size_t i = 0; i < layout->site_count; i++)
            for (size_t j = 0; j < layout->site_count; j++) {
                if (office_of(topology, layout, i) != office_of(topology, layout, j))
                    continue;
                const ws_xy_t a = layout->sites[i].position_m, b = layout->sites[j].position_m;
                squares_m2 += (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
                pairs++;
            }
        // In a square, the mean squared distance between two points is a third of the area.
        const double area_m2 = sqrt(0.75) * 100 * 100 * 600 / (double)offices;
        assert_between(squares_m2 / pairs / (area_m2 / 3), 0.7, 1.5);
        ws_topology_destroy(topology);
    }
    ws_cell_layout_destroy(layout);
}

TEST(generated_nodes_have_a_number_and_the_equipment_of_their_tier) {
    ws_cell_layout_t *layout = layout_of("scenario=uma");
    ws_topology_t *topology = ws_topology_generate(layout, USUAL, 3);
    assert_node(&topology->nodes[0], "the central office", USUAL[WS_TIER_CENTRAL]);
    assert_node(&topology->nodes[3], "local office 3", USUAL[WS_TIER_LOCAL]);
    assert_node(&topology->nodes[22], "site 19", USUAL[WS_TIER_SITE]);
    ws_topology_destroy(topology);
    ws_cell_layout_destroy(layout);
}

static ws_topology_t *topology_of(const ws_cell_layout_t *layout, const char *text,
                                  ws_error_t *error) {
    void *contents = ws_topology_format.read(text, error);
    if (!contents)
        return NULL;
    ws_topology_t *topology = ws_topology_of_file(layout, USUAL, contents, error);
    ws_topology_format.destroy(contents);
    return topology;
}

// The sites' offices, or the error.
static const char *outcome(const ws_cell_layout_t *layout, const char *text) {
    static ws_error_t error;
    ws_topology_t *topology = topology_of(layout, text, &error);
    const char *result = topology ? offices_of(topology, layout) : error.text;
    ws_topology_destroy(topology);
    return result;
}

TEST(a_file_sets_what_it_gives_and_leaves_the_rest_to_the_tier) {
    ws_cell_layout_t *layout = layout_of(sites_setting(FOUR_SITES));
    ws_error_t error;
    ws_topology_t *topology = topology_of(layout,
                                          "kind,name,site,office,link_gbps,link_ms,cores,x_m,y_m\n"
                                          "site,mast,2,north,,0,0\n"
                                          "local,south,,,25,,,500200,3999000\n"
                                          "local,spare\n"
                                          "local,north,,,,0.5,16,500200,4001900\n"
                                          "site,,3,,1\n"
                                          "central,,,,,,64\n",
                                          &error);
    assert_non_null(topology);
    assert_tree(topology, layout, 3);
    assert_string_equal(offices_of(topology, layout), "accc");
    assert_int_equal(topology->nodes[2].ru_count, 0);
    assert_node(&topology->nodes[0], "the central office", (ws_equipment_t){64, 0, 0});
    assert_node(&topology->nodes[1], "local office south", (ws_equipment_t){100, 25, 2});
    assert_node(&topology->nodes[3], "local office north", (ws_equipment_t){16, 40, 0.5});
    assert_node(&topology->nodes[4], "site 1", USUAL[WS_TIER_SITE]);
    assert_node(&topology->nodes[5], "site 2", (ws_equipment_t){0, 4, 0});
    assert_node(&topology->nodes[6], "site 3", (ws_equipment_t){10, 1, 0.25});
    assert_node(&topology->nodes[7], "site 4", USUAL[WS_TIER_SITE]);
    ws_topology_destroy(topology);
    ws_cell_layout_destroy(layout);
}

TEST(a_site_without_an_office_joins_the_nearest_or_the_only_one) {
    ws_cell_layout_t *layout = grid_of(2, 2);
    assert_string_equal(outcome(layout, "kind,name\nlocal,a"), "aaaa");
    assert_string_equal(outcome(layout, "kind,name,x_m,y_m\nlocal,a\nlocal,b,9e6,0"), "bbbb");
    assert_string_equal(outcome(layout, "kind,name,x_m,y_m\nlocal,a,7,7\nlocal,b,7,7"), "aaaa");
    assert_string_equal(outcome(layout, "kind,name,x_m,y_m\nlocal,a,90,0\nlocal,b,0,0"), "baba");
    ws_cell_layout_destroy(layout);

    // Site 1 is at the origin, and the second office at one of its images.
    layout = layout_of("scenario=uma");
    assert_int_equal(outcome(layout, "kind,name,x_m,y_m\nlocal,a,100,0\nlocal,b,9500,0")[0], 'b');
    ws_cell_layout_destroy(layout);
}

// The canonical text without its headings, or the error.
static const char *tidy(const char *text) {
    static ws_error_t result;
    char *written = ws_file_format_tidy(&ws_topology_format, text, &result);
    if (written)
        ws_error_set(&result, NULL, "%s", strchr(written, '\n') + 1);
    free(written);
    return result.text;
}

TEST(a_topology_file_is_read_as_people_write_it) {
    static const char *const SAME[] = {
        "kind,name,site,office,link_ms\nlocal,\"Elm St, 4\",,,1.5\nsite,,2,\"Elm St, 4\"\nsite,,7",
        ("Sites, offices and their kind\n\n# planned\nName; Link_ms; Office; Site; KIND; Notes;\n"
         "\"#7\";;;7;Site;on a roof\n;;;;\nmast;;ELM ST, 4;2,0;site\nElm St, 4;1,5;hq;;Local\n"
         "HQ;;;;central\n"),
        ("\"kind\"\tsite\toffice\tname\tlink_ms\tx_m\ty_m\ncentral\t\t\t\t\t3\t4\nsite\t07\n"
         "site\t2\tElm St, 4\nlocal\t\t\t Elm St, 4 \t15e-1\n\n")};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++)
        assert_string_equal(tidy(SAME[i]), "central,,,,,,,,\nlocal,\"Elm St, 4\",,,,1.5,,,\n"
                                           "site,,2,\"Elm St, 4\",,,,,\nsite,,7,,,,,,\n");
}

static void add_equipment(char *text, size_t size) {
    for (int i = 0; i < 3; i++)
        ws_text_append(text, size, ";%s",
                       draw_below(2) ? "" : ws_format_real((double)(1 + draw_below(999)) / 7).text);
    ws_text_append(text, size, "\n");
}

// Returns the count of its local offices.
static size_t draw_file(size_t sites, char *text, size_t size) {
    static const char *const NAMES[] = {"north", "a,b", "#3", "\"x;y\"", "kind", "Århus", "12"};
    const size_t offices = 1 + draw_below(WS_COUNT_OF(NAMES)), first_site = draw_below(sites);
    snprintf(text, size, "kind;office;site;name;x_m;y_m;cores;link_ms;link_gbps\n");
    for (size_t i = draw_below(3); i < sites; i += 1 + draw_below(3)) {
        ws_text_append(text, size, "site;%s;%zu;;;",
                       draw_below(3) ? NAMES[draw_below(offices)] : "",
                       1 + (first_site + i) % sites);
        add_equipment(text, size);
    }
    for (size_t i = 0; i < offices; i++) {
        ws_text_append(text, size, "local;;;%s;%zu", NAMES[i], draw_below(2000));
        ws_text_append(text, size, ";-%zu,5", draw_below(2000));
        add_equipment(text, size);
    }
    ws_text_append(text, size, "central;;;hq;;;%zu\n", draw_below(500));
    return offices;
}

static void assert_reads_back(const char *written) {
    ws_error_t error;
    char *again = ws_file_format_tidy(&ws_topology_format, written, &error);
    assert_non_null(again);
    assert_string_equal(again, written);
    free(again);
}

TEST(the_canonical_text_gives_the_same_topology) {
    ws_cell_layout_t *layout = layout_of("scenario=uma");
    for (int trial = 0; trial < 200; trial++) {
        char text[4000];
        const size_t offices = draw_file(layout->site_count, text, sizeof text);
        ws_error_t error;
        char *written = ws_file_format_tidy(&ws_topology_format, text, &error);
        assert_non_null(written);
        assert_reads_back(written);
        ws_topology_t *first = topology_of(layout, text, &error);
        ws_topology_t *second = topology_of(layout, written, &error);
        assert_true(first && second);
        assert_tree(first, layout, offices);
        assert_memory_equal(first->paths, second->paths, layout->ru_count * sizeof *first->paths);
        for (size_t i = 0; i < first->node_count; i++)
            assert_node(&second->nodes[i], first->nodes[i].name, first->nodes[i].equipment);
        ws_topology_destroy(first);
        ws_topology_destroy(second);
        free(written);
    }
    ws_cell_layout_destroy(layout);
}

TEST(a_damaged_file_is_refused_or_reads_back) {
    static const char SLIPS[] = ",;\"#\n\r\t -.e09x\xC2";
    size_t refusals = 0;
    for (int trial = 0; trial < 2000; trial++) {
        char text[4000];
        draw_file(5, text, sizeof text);
        const size_t at = draw_below(strlen(text));
        text[at] = SLIPS[draw_below(sizeof SLIPS)];
        ws_error_t error = {.text = ""};
        char *written = ws_file_format_tidy(&ws_topology_format, text, &error);
        if (written)
            assert_reads_back(written);
        else
            assert_true(*error.text);
        refusals += !written;
        free(written);
    }
    assert_in_range(refusals, 500, 1800);
}

TEST(bad_headings_are_refused_with_the_right_name) {
    static const char *const CASES[][2] = {
        {"", "no line has the heading kind"},
        {"type,name,site\nlocal,a", "line 1: the headings must include kind"},
        {"Plan\nknid,name,site", "line 2: there is no column 'knid'; call it kind"},
        {"kind,ofice", "call it office"},
        {"kind,Site number", "call it site"},
        {"kind,link_mbps", "call it link_gbps"},
        {"kind,Link (Gbit/s)", "call it link_gbps"},
        {"kind,link_msec", "call it link_ms"},
        {"kind,latency", "call it link_ms"},
        {"kind,CPUs", "call it cores"},
        {"kind,x,y", "call it x_m"},
        {"kind,x_m,y_km", "call it y_m"},
        {"kind,cores,Cores", "the column cores is there twice"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(tidy(CASES[i][0]), CASES[i][1]);
    assert_contains(tidy("kind,name,index,year,city,notes\nlocal,a,1,2,3,4"), "local,a,,,,,,,\n");
}

TEST(a_bad_row_is_refused_with_its_line) {
    static const char *const CASES[][2] = {
        {"edge,a", "kind cannot be 'edge'; it is central, local or site"},
        {",a", "kind is missing"},
        {"central", "there is already a central office"},
        {"local", "name is missing"},
        {"local,North", "there is already an office called 'North'"},
        {"local,hq", "there is already an office called 'hq'"},
        {"local,a\tb", "control character; write 'a b'"},
        {"local,123456789012345678901234567890123456789012345678901", "may have 50"},
        {"local,a,2", "site must be empty in a row of kind local"},
        {"local,a,,north", "only the central office is above a local one"},
        {"local,a,,,,,,5", "y_m is missing"},
        {"local,a,,,,,,,5", "x_m is missing"},
        {"local,a,,,0", "link_gbps cannot be '0'; it takes a number from 1e-06 to 1e+09"},
        {"local,a,,,2e9", "link_gbps cannot be"},
        {"local,a,,,,-1", "link_ms cannot be '-1'; it takes a number from 0 to 1000"},
        {"local,a,,,,1001", "link_ms cannot be"},
        {"local,a,,,,,-1", "cores cannot be"},
        {"local,a,,,,,2e9", "cores cannot be"},
        {"central,,,,10", "link_gbps must be empty in a row of kind central"},
        {"central,,,,,1", "link_ms must be empty in a row of kind central"},
        {"site,mast", "site is missing"},
        {"site,,0", "a whole number from 1 to 30000"},
        {"site,,2.5", "a whole number"},
        {"site,,1", "site 1 is there twice"},
        {"site,,2,suoth", "'suoth'; it is the name of a local office, such as 'south'"},
        {"site,,2,hq", "'hq', the central one"},
        {"site,,2,,,,,3,4", "the layout places the sites"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char text[256] = "kind,name,site,office,link_gbps,link_ms,cores,x_m,y_m\n"
                         "central,hq\nlocal,north\nlocal,south\nsite,,1\n";
        ws_text_append(text, sizeof text, "%s", CASES[i][0]);
        assert_contains(tidy(text), "line 6: ");
        assert_contains(tidy(text), CASES[i][1]);
    }
}

TEST(the_count_of_local_offices_is_bounded) {
    char text[16000] = "kind,name\ncentral\n";
    assert_contains(tidy(text), "there is no local office");
    for (int i = 0; i < WS_MAX_LISTED_OFFICES; i++)
        ws_text_append(text, sizeof text, "local,%d\n", i);
    assert_contains(tidy(text), "local,0,");
    ws_text_append(text, sizeof text, "local,last\n");
    assert_contains(tidy(text), "line 1003: there are more than 1000 local offices");
}

TEST(a_file_that_does_not_fit_the_layout_is_refused_with_the_site) {
    ws_cell_layout_t *layout = grid_of(2, 2);
    assert_string_equal(outcome(layout, "kind,name,site\nlocal,a\nsite,,4"), "aaaa");
    assert_contains(outcome(layout, "kind,name,site\nlocal,a\nsite,,5"),
                    "there is no site 5; the layout's sites are numbered from 1 to 4");
    assert_contains(outcome(layout, "kind,name,site,office\nlocal,a\nlocal,b\nsite,,1,b\nsite,,2"),
                    "site 2 has no office");
    ws_cell_layout_destroy(layout);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_count_of_offices_gives_a_tree_with_equal_groups),
        cmocka_unit_test(cuts_go_across_the_longer_extent_and_ties_go_by_index),
        cmocka_unit_test(groups_are_compact),
        cmocka_unit_test(generated_nodes_have_a_number_and_the_equipment_of_their_tier),
        cmocka_unit_test(a_file_sets_what_it_gives_and_leaves_the_rest_to_the_tier),
        cmocka_unit_test(a_site_without_an_office_joins_the_nearest_or_the_only_one),
        cmocka_unit_test(a_topology_file_is_read_as_people_write_it),
        cmocka_unit_test(the_canonical_text_gives_the_same_topology),
        cmocka_unit_test(a_damaged_file_is_refused_or_reads_back),
        cmocka_unit_test(bad_headings_are_refused_with_the_right_name),
        cmocka_unit_test(a_bad_row_is_refused_with_its_line),
        cmocka_unit_test(the_count_of_local_offices_is_bounded),
        cmocka_unit_test(a_file_that_does_not_fit_the_layout_is_refused_with_the_site),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
