#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/open_file.h"
#include "common/os/pause.h"
#include "common/os/windows/win32.h"
#include "tests/support/check.h"

#include <errno.h>

#define FOLDER "files-\u00FC\u4FE1"

static const ws_reader_t CONTENTS = {(const uint8_t *)"one\n", 4};

static int make_folder(void **unused) {
    (void)unused;
    return !CreateDirectoryW(ws_wide(FOLDER).text, NULL);
}

// It fails if a test has left a file behind, such as a draft.
static int remove_folder(void **unused) {
    (void)unused;
    return remove(FOLDER);
}

TEST(a_secret_is_private_even_where_it_replaces_an_open_file) {
    ws_error_t error;
    assert_true(ws_file_replace(FOLDER "/key", (ws_reader_t){0}, &error));
    assert_false(ws_file_info(FOLDER "/key").is_private);
    assert_true(ws_file_replace_secret(FOLDER "/key", CONTENTS, &error));
    const ws_file_info_t info = ws_file_info(FOLDER "\\key");
    assert_true(info.is_private && info.kind == WS_REGULAR_FILE && info.bytes == CONTENTS.left);
    assert_int_equal(ws_file_info(FOLDER).kind, WS_FOLDER);
    ws_file_remove(FOLDER "/key");
    assert_true(ws_file_info(FOLDER "/key").kind == WS_NO_FILE && errno == ENOENT);
}

TEST(a_write_that_fails_leaves_the_old_file) {
    ws_error_t error;
    assert_false(ws_file_replace(FOLDER "/none/file", CONTENTS, &error));
    assert_contains(error.text, "No such file");
    assert_true(ws_file_replace(FOLDER "/file", CONTENTS, &error));
    FILE *held = fopen(FOLDER "/file", "r"); // so it cannot be replaced
    assert_false(ws_file_replace(FOLDER "/file", (ws_reader_t){0}, &error));
    fclose(held);
    assert_int_equal(ws_file_info(FOLDER "/file").bytes, CONTENTS.left);
    ws_file_remove(FOLDER "/file");
}

TEST(a_locked_byte_shows_through_another_descriptor) {
    int holder = ws_file_open_to_write(FOLDER "/lock"),
        other = ws_file_open_to_write(FOLDER "/lock");
    assert_false(ws_file_is_byte_locked(other, 1000));
    assert_int_equal(ws_file_lock_byte(holder, 1000), WS_LOCK_TAKEN);
    assert_true(ws_file_is_byte_locked(other, 1000));
    assert_int_equal(ws_file_lock_byte(other, 1000), WS_LOCK_BUSY);
    ws_descriptor_close(&holder);
    assert_int_equal(ws_file_lock_byte(other, 1000), WS_LOCK_TAKEN);
    ws_descriptor_close(&other);
    ws_file_remove(FOLDER "/lock");
}

// Turns this user's pause into one that another user has started at that time.
static void hand_pause_over(time_t start) {
    WIN32_FIND_DATAW file;
    assert_true(
        FindClose(FindFirstFileW(ws_wide(FOLDER "/ProgramData/wavesweep-pause.*").text, &file)));
    char *name = ws_narrow(file.cFileName), old[400], new[400];
    snprintf(old, sizeof old, FOLDER "/ProgramData/%s", name);
    snprintf(new, sizeof new, FOLDER "/ProgramData/wavesweep-pause.S-1-2.%lld", (long long)start);
    free(name);
    assert_int_equal(rename(old, new), 0);
}

TEST(a_pause_of_any_user_holds_until_its_end_or_a_restart) {
    ws_error_t error;
    assert_false(ws_pause_until(FOLDER, time(NULL) + 600, &error));
    assert_true(ws_folder_create_private(FOLDER "/ProgramData"));
    assert_false(ws_pause_holds(FOLDER));
    assert_true(ws_pause_until(FOLDER, time(NULL) + 600, &error) && ws_pause_holds(FOLDER));
    assert_true(ws_pause_until(FOLDER, time(NULL) - 1, &error) && !ws_pause_holds(FOLDER));
    assert_true(ws_pause_until(FOLDER, time(NULL) + 600, &error));
    hand_pause_over(time(NULL));
    assert_true(ws_pause_holds(FOLDER));
    hand_pause_over(time(NULL) - (time_t)(GetTickCount64() / 1000) - 60);
    assert_false(ws_pause_holds(FOLDER));
    assert_true(ws_pause_end(FOLDER, &error));
    assert_int_equal(remove(FOLDER "/ProgramData"), 0);
}

int main(void) {
#define FOLDER_TEST(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(a_secret_is_private_even_where_it_replaces_an_open_file),
        FOLDER_TEST(a_write_that_fails_leaves_the_old_file),
        FOLDER_TEST(a_locked_byte_shows_through_another_descriptor),
        FOLDER_TEST(a_pause_of_any_user_holds_until_its_end_or_a_restart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
