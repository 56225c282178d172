#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "waveform/models/cell/deployment/shard_order.h"

static ws_xy_t position_m(const ws_cell_layout_t *layout, uint16_t ru) {
    return layout->sites[layout->rus[ru].site].position_m;
}

// Any run of a 32nd of the RUs should fit in a few times a 32nd of the area.
TEST(every_ru_comes_once_and_any_run_of_them_stands_close_together) {
    enum { RUS = 1012, RUN = RUS / 32 };
    ws_point_t *point =
        point_of("cell", 1, "scenario=uma rus=%d isd_m=300 small_rus=600 mmwave_rus=229", (int)RUS);
    ws_cell_layout_t *layout = ws_cell_layout_new(point->params);
    uint16_t *order = ws_shard_order_new(layout);
    bool is_listed[RUS] = {false};
    double widest_run_m = 0, widest_m = 0;
    for (size_t i = 0; i < RUS; i++) {
        assert_true(order[i] < RUS && !is_listed[order[i]]);
        is_listed[order[i]] = true;
        for (size_t j = 0; j < i; j++) {
            const ws_xy_t a = position_m(layout, order[i]), b = position_m(layout, order[j]);
            const double distance_m = hypot(a.x - b.x, a.y - b.y);
            widest_m = fmax(widest_m, distance_m);
            widest_run_m = i - j < RUN ? fmax(widest_run_m, distance_m) : widest_run_m;
        }
    }
    assert_between(widest_run_m / widest_m, 0.1, 0.45);
    free(order);
    ws_cell_layout_destroy(layout);
    ws_point_destroy(point);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_ru_comes_once_and_any_run_of_them_stands_close_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
