// Pauses on a simulated system whose /run/lock users cannot write.
#include "common/os/pause.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <unistd.h>

enum { ANN = 60001, BOB, HOUR_S = 3600 };

static ws_error_t error;

static void make_system(const char *open_folders) {
    assert_status(0,
                  "umask 022; chmod 755 . && mkdir -p root && cd root &&"
                  " mkdir -p run/lock proc/sys/kernel/random && chmod 555 run/lock &&"
                  " echo first >proc/sys/kernel/random/boot_id &&"
                  " for folder in %s; do mkdir -p $folder && chmod 1777 $folder; done",
                  open_folders);
}

// Anyone but root stays who they are.
static void become(uid_t user) {
    assert_true(getuid() != 0 || seteuid(user) == 0);
}

static bool pause_as(uid_t user, time_t length_s) {
    become(user);
    const bool ok = ws_pause_until("root", time(NULL) + length_s, &error);
    become(0);
    return ok;
}

static bool resume_as(uid_t user) {
    become(user);
    const bool ok = ws_pause_end("root", &error);
    become(0);
    return ok;
}

TEST(any_one_open_folder_will_do) {
    const char *const folders[] = {"run/wavesweep", "dev/shm", "tmp", "run/lock"};
    for (size_t i = 0; i < WS_COUNT_OF(folders); i++) {
        make_system(folders[i]);
        assert_true(pause_as(ANN, HOUR_S) && ws_pause_holds("root"));
        assert_true(resume_as(ANN) && !ws_pause_holds("root"));
        assert_true(pause_as(ANN, -1) && !ws_pause_holds("root"));
        assert_status(0, "rm -rf root");
    }
}

TEST(a_pause_reaches_the_service_outlasts_a_logout_and_ends_with_a_reboot) {
    make_system("dev/shm tmp");
    assert_true(pause_as(ANN, HOUR_S));
    assert_status(0, "mv root/tmp private");
    assert_true(ws_pause_holds("root"));
    assert_status(0, "mv private root/tmp && rm root/dev/shm/*");
    assert_true(ws_pause_holds("root"));
    write_file("root/proc/sys/kernel/random/boot_id", "second\n");
    assert_false(ws_pause_holds("root"));
}

TEST(a_pause_replaces_the_one_before_wherever_that_is) {
    make_system("dev/shm tmp");
    assert_true(pause_as(ANN, HOUR_S));
    make_system("run/wavesweep");
    assert_true(pause_as(ANN, -1));
    assert_false(ws_pause_holds("root"));
}

TEST(only_root_ends_the_pause_of_another) {
    if (getuid() != 0) {
        print_message("acting as two users needs root\n");
        skip();
    }
    make_system("run/wavesweep");
    assert_true(pause_as(ANN, HOUR_S) && pause_as(BOB, HOUR_S));
    assert_false(resume_as(ANN));
    assert_contains(error.text, "root/run/wavesweep/wavesweep-pause.60002");
    assert_true(ws_pause_holds("root"));
    assert_true(resume_as(0) && !ws_pause_holds("root"));
}

TEST(with_no_open_folder_it_says_what_to_do) {
    make_system("");
    assert_false(pause_as(ANN, HOUR_S));
    assert_contains(error.text, "install -d -m 1777 /run/wavesweep");
    assert_contains(error.text, "root/run/lock: Permission denied");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(any_one_open_folder_will_do),
        scratch_test(a_pause_reaches_the_service_outlasts_a_logout_and_ends_with_a_reboot),
        scratch_test(a_pause_replaces_the_one_before_wherever_that_is),
        scratch_test(only_root_ends_the_pause_of_another),
        scratch_test(with_no_open_folder_it_says_what_to_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
