#include "common/os/file.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

static const ws_reader_t NEW = {(const uint8_t *)"new", 3};

TEST(a_file_is_replaced_through_its_link_with_the_mode_of_the_umask) {
    ws_error_t error;
    umask(027);
    assert_status(0, "echo old >real; ln -s real link");
    assert_true(ws_file_replace("link", NEW, &error));
    assert_status(0, "test -L link && cat real && stat -c ' %%a' real && ls real*");
    assert_string_equal(shell_out(), "new 640\nreal\n");
}

TEST(a_secret_is_private_and_follows_no_link) {
    ws_error_t error;
    umask(0);
    assert_status(0, "echo old >real; ln -s real link");
    assert_true(ws_file_replace_secret("link", NEW, &error));
    assert_status(0, "cat real link && stat -c ' %%a' link");
    assert_string_equal(shell_out(), "old\nnew 600\n");
}

TEST(a_write_that_fails_at_any_byte_leaves_the_old_file_alone) {
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    write_file("file", "old\n");
    for (rlim_t bytes = 0; bytes < NEW.left; bytes++) {
        ws_error_t error;
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, usual.rlim_max});
        const bool ok = ws_file_replace("file", NEW, &error);
        setrlimit(RLIMIT_FSIZE, &usual);
        assert_false(ok);
        assert_string_equal(error.text, "cannot write file: File too large");
        assert_status(0, "cat file*");
        assert_string_equal(shell_out(), "old\n");
        assert_status(0, "test \"$(echo file*)\" = file");
    }
}

TEST(trying_a_folder_changes_nothing) {
    ws_error_t error;
    assert_status(0, "mkdir folder");
    assert_true(ws_file_can_be_replaced("folder/file", &error));
    assert_status(0, "rmdir folder");
    assert_false(ws_file_can_be_replaced("folder/file", &error));
    assert_true(error.is_bad_input);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_file_is_replaced_through_its_link_with_the_mode_of_the_umask),
        scratch_test(a_secret_is_private_and_follows_no_link),
        scratch_test(a_write_that_fails_at_any_byte_leaves_the_old_file_alone),
        scratch_test(trying_a_folder_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
