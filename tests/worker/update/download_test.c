// The worker's download against the coordinator's real answers, over a simulated network.
#include "coordinator/server/updates/offers.h"
#include "coordinator/server/updates/published.h"
#include "tests/support/check.h"
#include "tests/support/releases.h"
#include "tests/support/shell.h"
#include "worker/update/download.h"

#define PLATFORM "linux-x86_64"

enum { PROGRAM_BYTES = 5 * WS_RELEASE_PART_BYTES + 17 };

static char last_notice[1024];

static void keep_notice(void *context, const char *text) {
    (void)context;
    snprintf(last_notice, sizeof last_notice, "%s", text);
}

static ws_offers_t *new_offers(void) {
    return ws_offers_new("coordinator.key", (ws_notices_t){keep_notice, NULL});
}

static ws_download_t *new_download(void) {
    const ws_release_key_t key = ws_release_key_of(&test_release_secret);
    return ws_download_new(&key, "1.0.0+5", PLATFORM);
}

static ws_buffer_t publish(const char *version, size_t length) {
    ws_buffer_t program = stamped_bytes(version, PLATFORM, length);
    const ws_release_t release = release_of(&program);
    ws_error_t error;
    assert_true(ws_published_write(".", &release, ws_reader_of(&program), &error));
    return program;
}

static ws_download_state_t offer(ws_download_t *download, const ws_release_t *release,
                                 ws_bytes_t data, int64_t now_ms, ws_error_t *error) {
    const ws_release_text_t lines = ws_release_format(release);
    return ws_download_take(download,
                            &(ws_message_t){.type = WS_RELEASE_PART,
                                            .text = ws_bytes_of_text(lines.text),
                                            .data = data},
                            now_ms, error);
}

TEST(only_a_newer_signed_release_of_this_platform_is_taken) {
    static const struct {
        const char *version, *platform;
        ws_download_state_t state;
        const char *reason;
    } CASES[] = {{"1.0.0+6", PLATFORM, WS_DOWNLOAD_OFFERED, ""},
                 {"1.0.0+5", PLATFORM, WS_DOWNLOAD_NOTHING, ""},
                 {"1.0.0+4", PLATFORM, WS_DOWNLOAD_REFUSED, "older"},
                 {"0.9.0+99", PLATFORM, WS_DOWNLOAD_REFUSED, "older"},
                 {"2.0.0+1", "linux-aarch64", WS_DOWNLOAD_REFUSED, "is for linux-aarch64"}};
    ws_download_t *download = new_download();
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_buffer_t program = stamped_bytes(CASES[i].version, CASES[i].platform, 200);
        ws_release_t release = release_of(&program);
        ws_error_t error = {0};
        assert_int_equal(offer(download, &release, (ws_bytes_t){0}, 0, &error), CASES[i].state);
        assert_contains(error.text, CASES[i].reason);

        // A coordinator that relabels it, signs it itself, or sends it without a signature.
        strcpy(release.version, "9.0.0+0");
        strcpy(release.platform, PLATFORM);
        const ws_stamp_t stamp = {.version = "9.0.0+0", .platform = PLATFORM};
        ws_release_t forged[] = {
            release, ws_release_sign(ws_reader_of(&program), &stamp, &(ws_release_secret_t){{9}}),
            release};
        memset(forged[2].signature, 0, sizeof forged[2].signature);
        for (size_t j = 0; j < WS_COUNT_OF(forged); j++) {
            assert_int_equal(offer(download, &forged[j], (ws_bytes_t){0}, 0, &error),
                             WS_DOWNLOAD_REFUSED);
            assert_contains(error.text, "not signed with the release key");
        }
        ws_buffer_clear(&program);
    }
    ws_download_destroy(download);
}

TEST(an_altered_program_is_refused_and_not_fetched_again_at_once) {
    ws_buffer_t program = stamped_bytes("2.0.0+1", PLATFORM, 200);
    const ws_release_t release = release_of(&program);
    const ws_bytes_t all = {program.bytes, program.length};
    ws_download_t *download = new_download();
    ws_error_t error;
    assert_int_equal(offer(download, &release, all, 0, &error), WS_DOWNLOAD_OFFERED);
    ws_download_start(download);
    program.bytes[0] ^= 1;
    assert_int_equal(offer(download, &release, all, 0, &error), WS_DOWNLOAD_REFUSED);
    assert_contains(error.text, "not the program that was signed");
    program.bytes[0] ^= 1;
    const int64_t later_ms = WS_DOWNLOAD_DISTRUST_MS;
    assert_int_equal(offer(download, &release, all, later_ms - 1, &error), WS_DOWNLOAD_REFUSED);
    assert_int_equal(offer(download, &release, all, later_ms, &error), WS_DOWNLOAD_OFFERED);
    ws_download_start(download);
    ws_buffer_append(&program, "more", 4); // than was signed
    assert_int_equal(
        offer(download, &release, (ws_bytes_t){program.bytes, program.length}, later_ms, &error),
        WS_DOWNLOAD_UNDER_WAY);
    assert_int_equal(
        offer(download, &release, (ws_bytes_t){program.bytes, release.bytes}, later_ms, &error),
        WS_DOWNLOAD_COMPLETE);
    ws_download_destroy(download);
    ws_buffer_clear(&program);
}

// Answers on their way. They arrive in any order, twice or never.
typedef struct {
    zframe_t *frames[8];
    unsigned seed;
} network_t;

static bool chance(network_t *network, int one_in) {
    return rand_r(&network->seed) % one_in == 0;
}

static zframe_t **any_place(network_t *network) {
    return &network->frames[(size_t)rand_r(&network->seed) % WS_COUNT_OF(network->frames)];
}

static ws_download_state_t step(network_t *network, ws_download_t *download, ws_offers_t *offers,
                                int64_t now_ms) {
    ws_message_t message;
    if (ws_download_request(download, now_ms, &message) && !chance(network, 4)) {
        message = ws_offers_answer(offers, &message);
        zframe_t **place = any_place(network);
        zframe_destroy(place);
        *place = ws_message_encode(&message);
    }
    zframe_t **place = any_place(network);
    if (!*place)
        return WS_DOWNLOAD_NOTHING;
    assert_int_equal(ws_message_decode(zframe_data(*place), zframe_size(*place), &message),
                     WS_DECODED);
    ws_error_t error;
    const ws_download_state_t state = ws_download_take(download, &message, now_ms, &error);
    if (chance(network, 2))
        zframe_destroy(place);
    return state;
}

TEST(the_program_arrives_through_faults_restarts_and_a_new_release) {
    for (unsigned seed = 0; seed < 20; seed++) {
        ws_buffer_t program = publish("2.0.0+1", PROGRAM_BYTES);
        network_t network = {.seed = seed};
        ws_offers_t *offers = new_offers();
        ws_download_t *download = new_download();
        ws_download_state_t state = WS_DOWNLOAD_NOTHING;
        for (int64_t now_ms = 0;
             state != WS_DOWNLOAD_COMPLETE ||
             !ws_reader_equal(ws_download_program(download), ws_reader_of(&program));
             now_ms += 100) {
            assert_true(now_ms < 600000);
            if (now_ms == 4000 && seed % 2) {
                ws_buffer_clear(&program);
                program = publish("2.0.0+2", PROGRAM_BYTES + 1);
            }
            if (chance(&network, 50)) {
                ws_offers_destroy(offers);
                offers = new_offers();
            }
            ws_offers_refresh(offers);
            state = step(&network, download, offers, now_ms);
            assert_int_not_equal(state, WS_DOWNLOAD_REFUSED);
            if (state == WS_DOWNLOAD_OFFERED)
                ws_download_start(download);
        }
        for (size_t i = 0; i < WS_COUNT_OF(network.frames); i++)
            zframe_destroy(&network.frames[i]);
        ws_download_destroy(download);
        ws_offers_destroy(offers);
        ws_buffer_clear(&program);
    }
}

TEST(the_coordinator_bounds_each_part_and_their_rate) {
    ws_buffer_t program = publish("2.0.0+1", PROGRAM_BYTES);
    ws_offers_t *offers = new_offers();
    ws_message_t fetch = {.name = ws_bytes_of_text(PLATFORM), .total_bytes = UINT32_MAX};
    for (int round = 0; round < 2; round++, ws_offers_refresh(offers)) {
        size_t sent = 0;
        for (int i = 0; i < 1000; i++) {
            const ws_message_t answer = ws_offers_answer(offers, &fetch);
            assert_true(answer.text.length > 0 && answer.data.length <= WS_RELEASE_PART_BYTES);
            sent += answer.data.length;
        }
        assert_int_equal(sent, WS_RELEASE_BYTES_PER_REFRESH);
    }
    fetch.offset = UINT32_MAX;
    assert_int_equal(ws_offers_answer(offers, &fetch).data.length, 0);

    assert_status(0, "truncate -s -1 " PLATFORM ".update");
    ws_offers_refresh(offers);
    assert_contains(last_notice, "cut short");
    assert_int_equal(ws_offers_answer(offers, &fetch).text.length, 0);
    ws_offers_destroy(offers);
    ws_buffer_clear(&program);
}

TEST(a_published_file_of_format_1_is_offered) {
    assert_status(0, "cp " WS_SOURCE_DIR "/tests/fixtures/update-1/" PLATFORM ".update .");
    ws_offers_destroy(new_offers());
    assert_string_equal(last_notice, "offering version 1.2.3+4 for " PLATFORM);
    const ws_release_key_t key = ws_release_key_of(&test_release_secret);
    ws_release_t release;
    ws_error_t error;
    assert_true(ws_published_check(".", PLATFORM, &key, &release, &error));
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_newer_signed_release_of_this_platform_is_taken),
        cmocka_unit_test(an_altered_program_is_refused_and_not_fetched_again_at_once),
        scratch_test(the_program_arrives_through_faults_restarts_and_a_new_release),
        scratch_test(the_coordinator_bounds_each_part_and_their_rate),
        scratch_test(a_published_file_of_format_1_is_offered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
