#include "tests/support/check.h"
#include "tests/support/simulate.h"

static bool are_same(ws_point_t *a, ws_point_t *b) {
    const bool same = ws_hash_equal(&a->identity, &b->identity);
    ws_point_destroy(a);
    ws_point_destroy(b);
    return same;
}

TEST(defaults_order_and_spelling_leave_the_identity_alone) {
    assert_true(are_same(point_of("link", 1, "code=conv ebn0_db=2"),
                         point_of("link", 1, "ebn0_db=2.0 rate=1/2 modulation=BPSK code=conv %s",
                                  "generators=133/171 coded_bits=2012 k_factor_db=3")));
    ws_point_t *point = point_of("link", 1, "modulation=qpsk info_bits=1e3 ebn0_db=0.50");
    assert_string_equal(point->settings, "ebn0_db=0.5\nmodulation=qpsk\n");
    ws_point_destroy(point);
}

TEST(every_way_to_write_a_point_gives_one_identity) {
    const char *const ways[][2] = {
        {"code=conv ebn0_db=2 rate=3/4", "code=conv ebn0_db=2 puncture=110/101"},
        {"code=conv ebn0_db=2 rate=3/4", "code=conv ebn0_db=2 rate=3/4 puncture=110/101"},
        {"code=conv ebn0_db=2 rate=1/3", "code=conv ebn0_db=2 generators=133/171/165"},
        {"ebn0_db=3", "esn0_db=3"},
        {"modulation=qpsk ebn0_db=0", "modulation=qpsk esn0_db=3.0103"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(ways); i++)
        assert_true(
            are_same(point_of("link", 1, "%s", ways[i][0]), point_of("link", 1, "%s", ways[i][1])));
}

TEST(the_model_the_seed_and_each_value_change_it) {
    assert_false(are_same(point_of("link", 1, "ebn0_db=2"), point_of("is95", 1, "ebn0_db=2")));
    assert_false(are_same(point_of("link", 1, "ebn0_db=2"), point_of("link", 2, "ebn0_db=2")));
    assert_false(are_same(point_of("link", 1, "ebn0_db=2"),
                          point_of("link", 1, "ebn0_db=2 block_frames=64")));
    ws_point_t *point = point_of("link", 1, "ebn0_db=2");
    ws_model_t revised = *point->model;
    revised.revision++;
    ws_error_t error;
    assert_false(are_same(point, ws_point_parse(&revised, 1, point->settings, &error)));
}

TEST(a_worker_rebuilds_the_point_from_its_settings) {
    const char *const cases[] = {"code=conv rate=3/4 generators=753/561 esn0_db=1",
                                 "modulation=16qam esn0_db=-50", "esn0_db=0.12345678",
                                 "code=conv puncture=101/110 ebn0_db=1",
                                 "code=conv rate=1/3 channel=rician ebn0_db=-1"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_point_t *point = point_of("link", 1, "%s", cases[i]);
        ws_error_t error;
        ws_point_t *rebuilt = ws_point_parse(point->model, 1, point->settings, &error);
        assert_true(ws_params_equal(point->params, rebuilt->params));
        assert_true(are_same(point, rebuilt));
    }
}

static size_t resolutions;
static const ws_model_t *counted;

static bool count_resolution(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    resolutions++;
    return counted->resolve(params, shape, error);
}

TEST(a_point_of_many_keys_asks_its_model_far_less_than_once_for_each) {
    ws_point_t *point = point_of("cell", 1, "rus=3 controller=static traffic=mixed");
    counted = point->model;
    ws_model_t model = *counted;
    model.resolve = count_resolution;
    ws_error_t error;
    assert_true(are_same(ws_point_parse(&model, 1, point->settings, &error), point));
    assert_in_range(resolutions, 1, model.param_count / 5);
}

TEST(a_value_that_earlier_derived_ones_imply_gives_way_to_them) {
    ws_point_t *point =
        point_of("cell", 1, "controller=static traffic=mixed mmtc_share=0.4 rus=57");
    assert_string_equal(point->settings,
                        "controller=static\nembb_share=0.4\ntraffic=mixed\nurllc_share=0.2\n");
    ws_point_destroy(point);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_order_and_spelling_leave_the_identity_alone),
        cmocka_unit_test(every_way_to_write_a_point_gives_one_identity),
        cmocka_unit_test(the_model_the_seed_and_each_value_change_it),
        cmocka_unit_test(a_worker_rebuilds_the_point_from_its_settings),
        cmocka_unit_test(a_point_of_many_keys_asks_its_model_far_less_than_once_for_each),
        cmocka_unit_test(a_value_that_earlier_derived_ones_imply_gives_way_to_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
