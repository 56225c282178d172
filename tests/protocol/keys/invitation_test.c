#include "protocol/keys/invitation_code.h"
#include "protocol/keys/invitations.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <sodium.h>

#define FIXTURES WS_SOURCE_DIR "/tests/fixtures/"

enum { NOW_S = 1000, EXPIRY_S = 2000 };

static ws_error_t error;

static ws_invitation_code_t seeded_code(uint8_t seed) {
    ws_invitation_code_t code;
    randombytes_buf_deterministic(&code, sizeof code, (uint8_t[randombytes_SEEDBYTES]){seed});
    code.role = seed & 1 ? WS_CLIENT : WS_WORKER;
    code.has_release_key = seed & 2;
    code.address = (ws_address_t){.port = 1 + 257U * seed % 65535};
    if (seed & 4)
        snprintf(code.address.host, sizeof code.address.host, "fe80::%x%%eth0", seed);
    else
        memset(code.address.host, 'h', 255 - seed);
    return code;
}

static bool have_same_key(const ws_invitation_code_t *a, const ws_invitation_code_t *b) {
    ws_key_t *first = ws_invitation_code_key(a), *second = ws_invitation_code_key(b);
    const bool is_same = !memcmp(first->holder.public_key, second->holder.public_key, WS_KEY_BYTES);
    ws_key_destroy(first);
    ws_key_destroy(second);
    return is_same;
}

TEST(any_code_reads_back_and_has_only_letters_and_digits) {
    for (uint8_t seed = 0; seed < 255; seed++) {
        const ws_invitation_code_t code = seeded_code(seed);
        const ws_invitation_text_t word = ws_invitation_code_format(&code);
        for (const char *c = word.text; *c; c++)
            assert_true(isalnum((unsigned char)*c));
        ws_invitation_code_t read;
        assert_true(ws_invitation_code_parse(&read, word.text, &error));
        assert_string_equal(read.address.host, code.address.host);
        assert_int_equal(read.role, code.role);
        assert_true(have_same_key(&read, &code));
    }
}

TEST(a_slip_in_any_place_is_noticed_but_wrapping_does_no_harm) {
    const ws_invitation_code_t code = seeded_code(6);
    const ws_invitation_text_t word = ws_invitation_code_format(&code);
    ws_invitation_code_t read;
    for (int i = 3; word.text[i]; i++) {
        char text[sizeof word.text + 8];
        snprintf(text, sizeof text, "%.*s", i, word.text);
        assert_false(ws_invitation_code_parse(&read, text, &error));
        assert_contains(error.text, "cut short");
        snprintf(text, sizeof text, "%.*s%s", i, word.text, word.text + i + 1);
        assert_false(ws_invitation_code_parse(&read, text, &error));
        snprintf(text, sizeof text, "%.*s0%s", i, word.text, word.text + i);
        assert_false(ws_invitation_code_parse(&read, text, &error));
        snprintf(text, sizeof text, "%.*s%c%s", i, word.text, word.text[i] == 'x' ? 'X' : 'x',
                 word.text + i + 1);
        assert_false(ws_invitation_code_parse(&read, text, &error));
        snprintf(text, sizeof text, "%.*s\r\n %s", i, word.text, word.text + i);
        assert_true(ws_invitation_code_parse(&read, text, &error));
    }
    assert_false(ws_invitation_code_parse(&read, "ws2abc", &error));
    assert_contains(error.text, "newer");
}

TEST(a_code_is_found_among_what_people_paste_with_it) {
    const ws_invitation_code_t code = seeded_code(6);
    const ws_invitation_text_t word = ws_invitation_code_format(&code);
    const char *const pastes[][3] = {{"wavesweep join ", "", ""}, {"'", "", "'"},
                                     {"\u201c", "", "\u201d"},    {"<", "", ">."},
                                     {"> ", "\r\n> ", "\u00a0"},  {"", "\u200b", ""}};
    for (size_t i = 0; i < WS_COUNT_OF(pastes); i++) {
        char text[sizeof word.text + 32];
        snprintf(text, sizeof text, "%s%.60s%s%s%s", pastes[i][0], word.text, pastes[i][1],
                 word.text + 60, pastes[i][2]);
        ws_invitation_code_t read;
        assert_true(ws_invitation_code_parse(&read, text, &error));
        assert_true(have_same_key(&read, &code));
        text[40] = '?';
        assert_false(ws_invitation_code_parse(&read, text, &error));
    }
}

TEST(each_field_of_a_code_bears_on_its_key) {
    const ws_invitation_code_t code = seeded_code(6);
    ws_invitation_code_t altered[] = {code, code, code, code, code, code, code, code};
    altered[0].role = WS_CLIENT;
    altered[1].expiry_s++;
    altered[2].secret[15]++;
    altered[3].coordinator[31]++;
    altered[4].has_release_key = false;
    altered[5].release_key.bytes[31]++;
    altered[6].address.port++;
    altered[7].address.host[0]++;
    for (size_t i = 0; i < WS_COUNT_OF(altered); i++)
        assert_false(have_same_key(&code, &altered[i]));
}

static ws_key_t *farm_inviting(int64_t machines) {
    ws_key_t *farm = ws_key_new();
    assert_true(ws_key_add_invitation(
        farm, &(ws_invitation_t){WS_CLIENT, {99}, EXPIRY_S, machines, 0}, &error));
    return farm;
}

static ws_holder_t holder;

static ws_enrolment_outcome_t redeem(ws_key_t *farm, uint8_t key, const char *name,
                                     bool takes_other_name, int64_t now_s) {
    return ws_invitation_redeem(farm, &(ws_enrolment_t){{99}, {key}, name, takes_other_name}, now_s,
                                &holder, &error);
}

TEST(an_invitation_counts_each_key_once_and_ends) {
    ws_key_t *farm = farm_inviting(2);
    assert_int_equal(redeem(farm, 1, "ann", false, NOW_S), WS_ENROLMENT_NEW);
    assert_int_equal(redeem(farm, 1, "other", false, NOW_S), WS_ENROLMENT_REPEATED);
    assert_string_equal(holder.name, "ann");
    assert_int_equal(holder.role, WS_CLIENT);
    assert_int_equal(redeem(farm, 99, "own-key", false, NOW_S), WS_ENROLMENT_REFUSED);
    assert_int_equal(redeem(farm, 2, "bob", false, EXPIRY_S), WS_ENROLMENT_REFUSED);
    assert_int_equal(redeem(farm, 2, "bob", false, EXPIRY_S - 1), WS_ENROLMENT_NEW);
    assert_true(ws_key_revoke(farm, "bob", &error));
    assert_int_equal(redeem(farm, 3, "cy", false, NOW_S), WS_ENROLMENT_REFUSED);
    assert_int_equal(farm->admitted_count, 1);
    ws_key_destroy(farm);
}

TEST(a_name_is_never_taken_over) {
    ws_key_t *farm = farm_inviting(9);
    assert_int_equal(redeem(farm, 1, "pc", false, NOW_S), WS_ENROLMENT_NEW);
    const char *const refused[] = {"pc", "PC", "local", "coordinator", "worker", "../x", "a b"};
    for (size_t i = 0; i < WS_COUNT_OF(refused); i++)
        assert_int_equal(redeem(farm, 2, refused[i], false, NOW_S), WS_ENROLMENT_REFUSED);
    assert_int_equal(farm->invitations[0].used, 1);
    redeem(farm, 2, "pc", true, NOW_S);
    assert_string_equal(holder.name, "pc-2");
    redeem(farm, 3, "pc", true, NOW_S);
    assert_string_equal(holder.name, "pc-3");
    char longest[WS_MAX_NAME_BYTES + 1] = "";
    memset(longest, 'n', WS_MAX_NAME_BYTES);
    for (uint8_t key = 4; key < 7; key++)
        assert_int_equal(redeem(farm, key, longest, true, NOW_S), WS_ENROLMENT_NEW);
    ws_key_destroy(farm);
}

static ws_key_t *read_and_write_back(const char *fixture) {
    assert_status(0, "install -m 600 " FIXTURES "%s old.key", fixture);
    ws_key_t *farm = ws_key_read("old.key", WS_COORDINATOR, &error);
    assert_non_null(farm);
    assert_true(ws_key_write(farm, "new.key", &error));
    assert_status(0, "cmp old.key new.key");
    return farm;
}

TEST(stored_key_files_and_codes_keep_their_meaning) {
    ws_key_t *farm = read_and_write_back("coordinator-1.key");
    assert_int_equal(farm->admitted_count, 2);
    ws_key_destroy(farm);

    farm = read_and_write_back("coordinator-2.key");
    assert_true(farm->admitted[2].has_joined && !farm->admitted[1].has_joined);
    assert_status(0, "cat " FIXTURES "invitation-1.txt");
    ws_invitation_code_t code;
    assert_true(ws_invitation_code_parse(&code, shell_out(), &error));
    assert_string_equal(ws_address_text(&code.address).text, "server:7450");
    assert_true(code.has_release_key);
    ws_key_t *key = ws_invitation_code_key(&code);
    const ws_invitation_t *invitation = ws_invitation_find(farm, key->holder.public_key);
    assert_non_null(invitation);
    assert_true(invitation->machines == 20 && invitation->used == 1);
    ws_key_destroy(key);
    ws_key_destroy(farm);
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_code_reads_back_and_has_only_letters_and_digits),
        cmocka_unit_test(a_slip_in_any_place_is_noticed_but_wrapping_does_no_harm),
        cmocka_unit_test(a_code_is_found_among_what_people_paste_with_it),
        cmocka_unit_test(each_field_of_a_code_bears_on_its_key),
        cmocka_unit_test(an_invitation_counts_each_key_once_and_ends),
        cmocka_unit_test(a_name_is_never_taken_over),
        scratch_test(stored_key_files_and_codes_keep_their_meaning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
