#include "protocol/status.h"
#include "tests/support/check.h"

static ws_buffer_t encoded_farm(void) {
    ws_sweep_status_t sweep = {.id = 7,
                               .state = WS_SWEEP_FAILED,
                               .title = "a.ini",
                               .owner = "ann",
                               .submitted_utc = "2025-01-02 03:04:05",
                               .points = 300,
                               .ended_points = 4,
                               .failure = "two\nlines\033[2J",
                               .available_workers = 2,
                               .time_left = {1.5, 90},
                               .wait_reason = "loading",
                               .warning = "odd"};
    ws_worker_status_t workers[] = {{"lab/a", WS_RESTING, 8, UINT64_MAX, 1.25, 60, 0.75},
                                    {.name = "lab/b"}};
    ws_exclusion_status_t exclusion = {7, "no numpy", {(char *[]){"lab/a", "lab/b"}, 2}};
    ws_desk_status_t desk = {"lab/c", "0.2.0", "Windows 10", true, 30, "paused", "cell", "hot"};
    ws_buffer_t bytes = {0};
    ws_farm_status_encode(
        &(ws_farm_status_t){&sweep, workers, &exclusion, &desk, 1, 2, 1, 1, false}, &bytes);
    return bytes;
}

static bool decode(const ws_buffer_t *bytes, ws_farm_status_t *status) {
    return ws_farm_status_decode((ws_bytes_t){bytes->bytes, bytes->length}, status);
}

TEST(a_status_reads_back_without_its_control_characters) {
    ws_buffer_t bytes = encoded_farm();
    ws_farm_status_t farm;
    assert_true(decode(&bytes, &farm));
    assert_true(farm.sweep_count == 1 && farm.worker_count == 2 && farm.exclusion_count == 1 &&
                !farm.is_cut_short);
    const ws_sweep_status_t *sweep = farm.sweeps;
    assert_true(sweep->id == 7 && sweep->state == WS_SWEEP_FAILED && sweep->points == 300 &&
                sweep->ended_points == 4 && sweep->available_workers == 2 &&
                sweep->time_left.likely_s == 1.5 && sweep->time_left.longest_s == 90);
    assert_true(streq(sweep->title, "a.ini") && streq(sweep->owner, "ann") &&
                streq(sweep->submitted_utc, "2025-01-02 03:04:05") &&
                streq(sweep->wait_reason, "loading") && streq(sweep->warning, "odd"));
    assert_string_equal(sweep->failure, "two\nlines [2J");
    const ws_worker_status_t *worker = farm.workers;
    assert_true(streq(worker->name, "lab/a") && worker->state == WS_RESTING &&
                worker->threads == 8 && worker->blocks == UINT64_MAX && worker->speed == 1.25 &&
                worker->present_s == 60 && worker->share == 0.75);
    const ws_exclusion_status_t *exclusion = farm.exclusions;
    assert_true(exclusion->sweep_id == 7 && streq(exclusion->reason, "no numpy") &&
                exclusion->workers.count == 2 && streq(exclusion->workers.items[1], "lab/b"));
    const ws_desk_status_t *desk = farm.desks;
    assert_true(farm.desk_count == 1 && streq(desk->name, "lab/c") &&
                streq(desk->version, "0.2.0") && streq(desk->system, "Windows 10") &&
                desk->is_absent && desk->absent_s == 30 && streq(desk->rest_reason, "paused") &&
                streq(desk->sits_out, "cell") && streq(desk->note, "hot"));
    ws_farm_status_clear(&farm);
    ws_buffer_clear(&bytes);
}

#define BYTES(...) ((ws_bytes_t){(uint8_t[]){__VA_ARGS__}, sizeof(uint8_t[]){__VA_ARGS__}})

TEST(unknown_fields_are_skipped_and_missing_ones_are_empty) {
    ws_farm_status_t farm;
    // Tags 99 and 98 are of a later version. The sweep has only its id and its points.
    assert_true(ws_farm_status_decode(
        BYTES(0, 99, 0xc4, 1, 'x', 2, 0xc4, 6, 1, 7, 98, 5, 6, 19, 98, 1), &farm));
    assert_true(farm.sweep_count == 1 && farm.sweeps->id == 7 && farm.sweeps->points == 19);
    assert_string_equal(farm.sweeps->title, "");
    ws_farm_status_clear(&farm);

    ws_request_options_t options;
    assert_true(ws_request_options_decode((ws_bytes_t){0}, &options) && !options.reads_status);
    assert_true(ws_request_options_decode(BYTES(99, 3, 2, 80, 1, 1), &options));
    assert_true(options.reads_status && options.table_columns == 80);
}

TEST(wrong_types_and_ranges_are_refused) {
    const ws_bytes_t cases[] = {
        ws_bytes_of_text("sweep 1: done"),
        BYTES(0, 1, 2),                                               // a flag of 2
        BYTES(0, 2, 5),                                               // a number for a sweep
        BYTES(0, 2, 0xc4, 2, 2, WS_SWEEP_STATE_COUNT),                // no such state
        BYTES(0, 2, 0xc4, 2, 3, 1),                                   // a number for a title
        BYTES(0, 3, 0xc4, 10, 5, 0xcb, 0x7f, 0xf8, 0, 0, 0, 0, 0, 0), // a speed of NaN
        BYTES(0, 99, 0xdd, 0x7f, 0xff, 0xff, 0xff),                   // a huge array
        BYTES(0, 2, 0xc6, 0x7f, 0xff, 0xff, 0xff)};                   // a huge byte string
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_farm_status_t farm;
        assert_false(ws_farm_status_decode(cases[i], &farm));
        assert_true(farm.sweep_count == 0 && farm.worker_count == 0);
    }
}

TEST(whatever_decodes_after_a_cut_or_a_flipped_bit_encodes_and_decodes_again) {
    ws_buffer_t sound = encoded_farm();
    size_t refused = 0;
    for (size_t trial = 0; trial < 9 * sound.length; trial++) {
        const bool cuts = trial % 9 == 8;
        ws_buffer_t bytes =
            ws_buffer_copy_of((ws_reader_t){sound.bytes, cuts ? trial / 9 : sound.length});
        if (!cuts)
            bytes.bytes[trial / 9] ^= (uint8_t)(1 << trial % 9);
        ws_farm_status_t farm, again;
        refused += !decode(&bytes, &farm);
        bytes.length = 0;
        ws_farm_status_encode(&farm, &bytes);
        assert_true(decode(&bytes, &again));
        assert_true(again.sweep_count == farm.sweep_count &&
                    again.worker_count == farm.worker_count);
        ws_farm_status_clear(&farm);
        ws_farm_status_clear(&again);
        ws_buffer_clear(&bytes);
    }
    assert_true(refused > sound.length);
    ws_buffer_clear(&sound);
}

TEST(a_status_that_outgrows_a_page_is_cut_and_says_so) {
    enum { WORKERS = 4096 };
    char name[400] = "";
    memset(name, 'x', sizeof name - 1);
    ws_worker_status_t *workers = ws_alloc(WORKERS, sizeof *workers);
    for (size_t i = 0; i < WORKERS; i++)
        workers[i].name = name;
    ws_buffer_t bytes = {0};
    ws_farm_status_encode(&(ws_farm_status_t){.workers = workers, .worker_count = WORKERS}, &bytes);
    assert_between(bytes.length, WS_MAX_PAGE_BYTES - 1000, WS_MAX_PAGE_BYTES);
    ws_farm_status_t farm;
    assert_true(decode(&bytes, &farm) && farm.is_cut_short && farm.worker_count > 2000);
    ws_farm_status_clear(&farm);
    ws_buffer_clear(&bytes);
    free(workers);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_status_reads_back_without_its_control_characters),
        cmocka_unit_test(unknown_fields_are_skipped_and_missing_ones_are_empty),
        cmocka_unit_test(wrong_types_and_ranges_are_refused),
        cmocka_unit_test(whatever_decodes_after_a_cut_or_a_flipped_bit_encodes_and_decodes_again),
        cmocka_unit_test(a_status_that_outgrows_a_page_is_cut_and_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
