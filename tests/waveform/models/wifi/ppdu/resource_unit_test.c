// Resource units and their allocation.
#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "waveform/models/wifi/ppdu/allocation.h"

// As "first:last first:last", and the pilots.
static void describe_tones(ws_wifi_ru_t ru, size_t bandwidth_mhz, char ranges[64],
                           char pilots[256]) {
    ws_tone_t tones[WS_WIFI_MAX_RU_TONES];
    const size_t count = ws_wifi_ru_formats[ru.size].tones;
    size_t data_tones = 0;
    ws_wifi_ru_tones(ru, bandwidth_mhz, tones);
    *ranges = *pilots = '\0';
    for (size_t i = 0; i < count; i++) {
        const int at = tones[i].subcarrier;
        assert_int_equal(at + tones[count - 1 - i].subcarrier,
                         tones[0].subcarrier + tones[count - 1].subcarrier);
        if (i == 0 || tones[i - 1].subcarrier != at - 1)
            ws_text_append(ranges, 64, "%s%d", i ? " " : "", at);
        if (i + 1 == count || tones[i + 1].subcarrier != at + 1)
            ws_text_append(ranges, 64, ":%d", at);
        if (tones[i].is_pilot)
            ws_text_append(pilots, 256, "%s%d", *pilots ? " " : "", at);
        data_tones += !tones[i].is_pilot;
    }
    assert_int_equal(data_tones, ws_wifi_ru_formats[ru.size].data_tones);
}

TEST(rus_lie_on_the_standards_tones) {
    char ranges[64], pilots[256];
    describe_tones((ws_wifi_ru_t){WS_TONES_26, 4}, 20, ranges, pilots);
    assert_string_equal(ranges, "-16:-4 4:16");
    assert_string_equal(pilots, "-10 10");
    describe_tones(ws_wifi_whole_band_ru(160), 160, ranges, pilots);
    assert_string_equal(ranges, "-1012:-515 -509:-12 12:509 515:1012");
    describe_tones((ws_wifi_ru_t){WS_TONES_242, 7}, 160, ranges, pilots);
    assert_string_equal(ranges, "771:1012");

    size_t count = 0;
    const reference_row_t *rows = read_reference("standards/wifi-he-ru.csv", &count);
    assert_int_equal(count, 16 + 33 + 68);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        ws_wifi_ru_t ru = {WS_TONES_26, (size_t)row->numbers[2] - 1};
        while ((double)ws_wifi_ru_formats[ru.size].tones != row->numbers[1])
            ru.size++;
        if (ru.size == WS_TONES_26 && ru.position == 18)
            continue; // the centre of 80 MHz
        ru.position -= ru.position > 18;
        describe_tones(ru, (size_t)row->numbers[0], ranges, pilots);
        assert_string_equal(ranges, row->texts[3]);
        assert_string_equal(pilots, row->texts[4]);
    }
}

// As "size.position*users", or the error.
static const char *describe(const unsigned *indices, size_t count, size_t bandwidth_mhz) {
    static ws_error_t text;
    ws_allocation_t allocation;
    text.text[0] = '\0';
    if (!ws_allocation_read(&allocation, indices, count, bandwidth_mhz, &text))
        return text.text;
    for (size_t i = 0; i < allocation.count; i++) {
        const ws_assignment_t *at = &allocation.assignments[i];
        ws_text_append(text.text, sizeof text.text, "%s%s.%zu", i ? " " : "",
                       ws_wifi_ru_formats[at->ru.size].name, at->ru.position);
        if (at->users > 1)
            ws_text_append(text.text, sizeof text.text, "*%zu", at->users);
        assert_ptr_equal(ws_allocation_find(&allocation, at->first_user + at->users - 1), at);
    }
    return text.text;
}

#define DESCRIBE(mhz, ...)                                                                         \
    describe((const unsigned[]){__VA_ARGS__}, WS_COUNT_OF(((const unsigned[]){__VA_ARGS__})), mhz)

TEST(indices_give_the_standards_arrangements) {
    assert_string_equal(DESCRIBE(20, 0), "26.0 26.1 26.2 26.3 26.4 26.5 26.6 26.7 26.8");
    assert_string_equal(DESCRIBE(20, 9), "52.0 26.2 26.3 26.4 26.5 26.6 52.3");
    assert_string_equal(DESCRIBE(20, 17), "52.0 52.1 106.1*2");
    assert_string_equal(DESCRIBE(20, 24), "106.0 52.2 52.3");
    assert_string_equal(DESCRIBE(20, 40), "26.0 26.1 52.1 26.4 106.1");
    assert_string_equal(DESCRIBE(20, 87), "106.0*8 26.4 52.2 26.7 26.8");
    assert_string_equal(DESCRIBE(20, 97), "106.0 106.1*2");
    assert_string_equal(DESCRIBE(20, 110), "106.0*4 106.1*3");
    assert_string_equal(DESCRIBE(20, 112), "52.0 52.1 52.2 52.3");
    assert_string_equal(DESCRIBE(20, 138), "106.0*2 26.4 106.1*3");
    assert_string_equal(DESCRIBE(20, 194), "242.0*3");
    assert_string_equal(DESCRIBE(40, 192), "242.0 242.1");
    assert_string_equal(DESCRIBE(160, 217), "2x996.0*2");
    assert_string_equal(DESCRIBE(80, 113, 96, 201, 200), "106.2 106.3 484.1*3");
    assert_string_equal(DESCRIBE(160, 114, 114, 113, 128, 115, 209, 115, 115),
                        "106.6 26.31 106.7 996.1*2");
}

TEST(forbidden_allocations_are_refused_by_their_rule) {
    assert_contains(DESCRIBE(20, 116), "reserves");
    assert_contains(DESCRIBE(20, 224), "reserves");
    assert_contains(DESCRIBE(20, 113), "without a user");
    assert_contains(DESCRIBE(20, 200), "needs 40 MHz");
    assert_contains(DESCRIBE(80, 0, 0), "one for each 20 MHz");
    assert_contains(DESCRIBE(40, 200, 192), "aligned 40 MHz");
    assert_contains(DESCRIBE(80, 0, 200, 114, 0), "aligned 40 MHz");
    assert_contains(DESCRIBE(80, 0, 0, 0, 208), "aligned 80 MHz");
    assert_contains(DESCRIBE(40, 207, 200), "allows 8 users");
    assert_contains(DESCRIBE(160, 216, 0, 0, 0, 0, 0, 0, 0), "stands alone");
}

TEST(the_rus_of_any_index_rise_in_frequency_without_overlap) {
    size_t allowed = 0;
    for (size_t mhz = 20; mhz <= 160; mhz *= 2)
        for (unsigned index = 0; index < 256; index++) {
            ws_allocation_t allocation;
            ws_error_t error;
            if (!ws_allocation_read(&allocation, &index, 1, mhz, &error))
                continue;
            allowed++;
            int highest = -2000;
            for (size_t i = 0; i < allocation.count; i++) {
                ws_tone_t tones[WS_WIFI_MAX_RU_TONES];
                const ws_wifi_ru_t ru = allocation.assignments[i].ru;
                ws_wifi_ru_tones(ru, mhz, tones);
                assert_true(tones[0].subcarrier > highest);
                highest = tones[ws_wifi_ru_formats[ru.size].tones - 1].subcarrier;
            }
        }
    assert_int_equal(allowed, 4 * (113 + 72) + 8 + 16 + 24);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rus_lie_on_the_standards_tones),
        cmocka_unit_test(indices_give_the_standards_arrangements),
        cmocka_unit_test(forbidden_allocations_are_refused_by_their_rule),
        cmocka_unit_test(the_rus_of_any_index_rise_in_frequency_without_overlap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
