#include "common/os/file_steps.h"
#include "protocol/wire.h"
#include "tests/support/check.h"
#include "tests/support/releases.h"
#include "tests/support/shell.h"

#define FIXTURES WS_SOURCE_DIR "/tests/fixtures/update-1/"

static bool is_accepted(const char *text, size_t length, ws_release_t *release) {
    const ws_release_key_t key = ws_release_key_of(&test_release_secret);
    ws_error_t error;
    return ws_release_parse(release, (ws_reader_t){(const uint8_t *)text, length}, &error) &&
           ws_release_check_signature(release, &key, &error);
}

TEST(no_changed_bit_or_cut_gives_another_release_that_is_accepted) {
    ws_buffer_t program = stamped_bytes("1.2.3+4", "linux-x86_64", 1000);
    const ws_release_t release = release_of(&program);
    const ws_release_text_t sound = ws_release_format(&release);
    const size_t length = strlen(sound.text);
    ws_release_t read;
    assert_true(is_accepted(sound.text, length, &read));
    size_t refused = 0;
    for (size_t bit = 0; bit < 8 * length; bit++) {
        ws_release_text_t changed = sound;
        ((uint8_t *)changed.text)[bit / 8] ^= (uint8_t)(1 << bit % 8);
        if (is_accepted(changed.text, length, &read)) // another letter case or white space
            assert_string_equal(ws_release_format(&read).text, sound.text);
        else
            refused++;
    }
    assert_true(refused > 7 * length);
    for (size_t cut = 0; cut < length - 1; cut++)
        assert_false(is_accepted(sound.text, cut, &read));
    ws_buffer_clear(&program);
}

TEST(a_changed_program_or_a_false_stamp_is_refused) {
    ws_buffer_t program = stamped_bytes("1.2.3+4", "linux-x86_64", 300);
    const ws_release_t release = release_of(&program);
    ws_error_t error;
    assert_true(ws_release_check_program(&release, ws_reader_of(&program), &error));
    for (size_t i = 0; i < program.length; i++) {
        program.bytes[i] ^= 1;
        assert_false(ws_release_check_program(&release, ws_reader_of(&program), &error));
        program.bytes[i] ^= 1;
        assert_false(ws_release_check_program(&release, (ws_reader_t){program.bytes, i}, &error));
    }
    const ws_stamp_t claimed = {.version = "2.0.0+0", .platform = "linux-x86_64"};
    const ws_release_t false_one =
        ws_release_sign(ws_reader_of(&program), &claimed, &test_release_secret);
    assert_false(ws_release_check_program(&false_one, ws_reader_of(&program), &error));
    assert_contains(error.text, "stamp differs");
    ws_buffer_clear(&program);
}

TEST(only_a_whole_program_of_its_platform_is_identified) {
    ws_buffer_t program = wavesweep_of_version("7.0.0+1");
    ws_stamp_t stamp;
    ws_error_t error;
    assert_true(ws_release_identify(ws_reader_of(&program), &stamp, &error));
    assert_string_equal(stamp.version, "7.0.0+1");
    assert_string_equal(stamp.platform, ws_platform());
    assert_false(
        ws_release_identify((ws_reader_t){program.bytes, program.length - 1}, &stamp, &error));
    assert_contains(error.text, "cut short");
    ws_buffer_clear(&program);
    static const char *const PLATFORMS[] = {"linux-aarch64", "windows-x86_64", "../plan9"};
    for (size_t i = 0; i < WS_COUNT_OF(PLATFORMS); i++) {
        program = stamped_bytes("7.0.0+1", PLATFORMS[i], 1000);
        assert_false(ws_release_identify(ws_reader_of(&program), &stamp, &error));
        ws_buffer_clear(&program);
    }
}

TEST(the_files_of_format_1_are_read_and_written_alike) {
    assert_status(0, "cp " FIXTURES "* . && install -m 600 secret release.key");
    ws_release_secret_t secret;
    ws_release_key_t key;
    ws_error_t error;
    assert_true(ws_release_secret_read(&secret, "release.key", &error));
    assert_true(ws_release_key_read(&key, "release.pub", &error));
    assert_memory_equal(ws_release_key_of(&secret).bytes, key.bytes, sizeof key.bytes);
    assert_true(ws_release_secret_write(&secret, "key", &error));
    assert_true(ws_release_key_write(&key, "pub", &error));
    ws_buffer_t program = {0};
    assert_true(ws_file_read_whole("program", 1000, &program));
    const ws_release_t release = release_of(&program);
    write_file("sig", ws_release_format(&release).text);
    assert_status(0, "cmp key release.key && cmp pub release.pub && cmp sig program.sig");
    ws_buffer_clear(&program);
}

TEST(the_wrong_half_and_an_open_secret_are_refused) {
    assert_status(0, "cp " FIXTURES "* . && install -m 644 secret release.key");
    ws_release_secret_t secret;
    ws_release_key_t key;
    ws_error_t error;
    assert_false(ws_release_secret_read(&secret, "release.key", &error));
    assert_contains(error.text, "chmod 600");
    assert_false(ws_release_key_read(&key, "release.key", &error));
    assert_contains(error.text, "the secret half");
    assert_false(ws_release_secret_read(&secret, "release.pub", &error));
    assert_contains(error.text, "the public half");
    assert_status(0, "sed 's/ 1$/ 2/' release.pub >newer && head -c 60 release.pub >cut");
    assert_false(ws_release_key_read(&key, "newer", &error));
    assert_contains(error.text, "newer wavesweep");
    assert_false(ws_release_key_read(&key, "cut", &error));
    assert_contains(error.text, "damaged");
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_changed_bit_or_cut_gives_another_release_that_is_accepted),
        cmocka_unit_test(a_changed_program_or_a_false_stamp_is_refused),
        cmocka_unit_test(only_a_whole_program_of_its_platform_is_identified),
        scratch_test(the_files_of_format_1_are_read_and_written_alike),
        scratch_test(the_wrong_half_and_an_open_secret_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
