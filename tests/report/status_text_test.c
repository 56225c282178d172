#include "report/status_text.h"
#include "tests/support/check.h"

static void assert_printed(void (*print)(FILE *, const ws_farm_status_t *, bool),
                           bool with_time_left, const char *expected) {
    ws_sweep_status_t sweeps[] = {{1,
                                   WS_SWEEP_FAILED,
                                   "a.ini",
                                   "ann",
                                   "2025-01-02 03:04:05",
                                   3,
                                   1,
                                   "it broke",
                                   0,
                                   {0, 0},
                                   "",
                                   ""},
                                  {2,
                                   WS_SWEEP_RUNNING,
                                   "b.ini",
                                   "bob",
                                   "2025-01-02 04:00:00",
                                   19,
                                   4,
                                   "",
                                   0,
                                   {40, 900},
                                   "why",
                                   "odd"}};
    ws_worker_status_t workers[] = {{"lab/desk7", WS_RESTING, 8, 52, 1.08, 0.9, 0.146},
                                    {.name = "lab/old", .state = WS_ABSENT}};
    ws_exclusion_status_t exclusion = {2, "no numpy", {(char *[]){"lab/a", "lab/b"}, 2}};
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    print(to, &(ws_farm_status_t){sweeps, workers, &exclusion, NULL, 2, 2, 1, 0, false},
          with_time_left);
    ws_text_stream_close(to);
    assert_string_equal(text, expected);
    free(text);
}

#define OBSTACLES                                                                                  \
    "sweep 2 waits: why\nwarning: sweep 2: odd\nsweep 2 is sat out by lab/a, lab/b: no numpy\n"
#define PROGRESS                                                                                   \
    "sweep 1: failed, 1 of 3 points have ended; it broke\n"                                        \
    "sweep 2: running, 4 of 19 points have ended; waiting for a worker"

TEST(the_text_for_scripts_is_the_released_one) {
    assert_printed(ws_print_farm_status, false,
                   "   id  state            points  submitted_utc        owner         sweep\n"
                   "    1  failed              1/3  2025-01-02 03:04:05  ann           a.ini\n"
                   "    2  running            4/19  2025-01-02 04:00:00  bob           b.ini\n\n"
                   "worker     threads  speed  present_s     blocks    share  state\n"
                   "lab/desk7        8   1.08        0.9         52   14.6 %  resting\n" OBSTACLES);
    assert_printed(ws_print_sweep_status, false, PROGRESS "\n" OBSTACLES);
}

TEST(the_time_left_says_how_sure_it_is) {
    assert_printed(ws_print_sweep_status, true,
                   PROGRESS "; about 40 s left, at most 15 min\n" OBSTACLES);
    assert_string_equal(ws_describe_time_left((ws_time_left_t){9000, 10000}).text,
                        "about 2.5 h left");
    assert_string_equal(ws_describe_time_left((ws_time_left_t){0, 864000}).text,
                        "at most 10 days left");
    assert_string_equal(ws_describe_time_left((ws_time_left_t){0, 0}).text, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_text_for_scripts_is_the_released_one),
        cmocka_unit_test(the_time_left_says_how_sure_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
