// What `join` sets up on a desk. All of it lies below root/, and support/mock-systemd stands in for
// systemd. `.ci/run systemd` tries the real one.
#include "common/os/setup/places.h"
#include "protocol/keys/release_key.h"
#include "protocol/wire.h"
#include "tests/support/office.h"
#include "tests/support/releases.h"

#define JOIN "wavesweep join $(cat code) --threads 1 --ignore load,logind,terminals,battery"
#define SETTINGS "root/home/.config/wavesweep/desk/settings.ini"
#define PROGRAM "root/home/.local/share/wavesweep-desk/wavesweep"

static void invite(const char *options) {
    assert_status(0, "wavesweep invite %s >line && cut -d' ' -f3 line >code", options);
}

static void add_systemd(void) {
    assert_status(0,
                  "for tool in systemctl loginctl id useradd userdel chown; do ln -s " WS_SOURCE_DIR
                  "/tests/support/mock-systemd root/usr/bin/$tool; done");
}

static pid_t open_farm(bool has_systemd) {
    assert_status(0, "mkdir -p root/usr/bin root/home root/etc root/opt root/run/lock");
    setenv("WAVESWEEP_IDLE_ROOT", ws_places_root(), true);
    if (has_systemd)
        add_systemd();
    const pid_t server = start_server();
    invite("");
    return server;
}

static void expect_activity(const char *text) {
    if (!eventually("wavesweep join --status >shown; grep -F '%s' shown", text))
        assert_status(0, "cat shown; false");
}

static void expect_no_trace(void) {
    assert_status(1, "find root -mindepth 2 ! -path 'root/usr/bin/*' '(' ! -type d -o -name "
                     "'wavesweep*' ')' | grep .");
    assert_status(1, "ls root/lingers root/account | grep .");
    assert_true(eventually("! grep -qs \"$PWD/root/.*/wavesweep[-]desk/\" /proc/[0-9]*/cmdline"));
}

static void leave(const char *options) {
    assert_status(0, "wavesweep join --leave %s", options);
    expect_no_trace();
}

TEST(a_desk_without_systemd_computes_and_tells_its_owner_what_it_does) {
    const pid_t server = open_farm(false);
    assert_status(0,
                  "cp " WS_PROGRAM_DIR "/wavesweep download && PATH=$PWD/bin:$PATH && mkdir bin && "
                  "ln -s ../download bin/wavesweep && " JOIN " --name desk7 | cat && rm download");
    assert_contains(shell_out(), "it does not start at boot");
    assert_status(0, "grep '^Exec=.* worker --settings ' root/home/.config/autostart/*.desktop");
    assert_status(0, "wavesweep submit ebn0_db=3 block_frames=32 frames=64 --wait" AS_CLIENT);
    assert_equals_quiet_run("results.db", "ebn0_db=3 block_frames=32 frames=64");
    assert_status(0, "wavesweep submit ebn0_db=30 frames=1e12 max_frames=1e12" AS_CLIENT);
    expect_activity("computing a sweep of model link");
    assert_status(0, "root/home/.local/bin/wavesweep pause");
    expect_activity("resting: ");
    stop(server, SIGKILL);
    expect_activity("not connected: ");
    assert_status(0, "wavesweep status | grep 'Desk desk7 of the farm at'");
    assert_status(0, "wavesweep resume && touch root/home/.local/share/wavesweep-desk/stop");
    expect_activity("not running");
    assert_status(0, "wavesweep join --hours 19-7 && wavesweep status");
    assert_null(strstr(shell_out(), "not running"));
    assert_status(0, PROGRAM " join --leave");
    assert_contains(shell_out(), "--revoke desk7");
    expect_no_trace();
}

TEST(a_user_unit_lingers_if_it_may_and_leaving_undoes_it) {
    open_farm(true);
    assert_status(0, JOIN " --name desk7");
    assert_contains(shell_out(), "starts     at boot");
    assert_logged("log", "desk7/desk7 joined");
    assert_status(
        0, "grep 'user enable /.*/wavesweep-desk.service' root/calls && test -e root/lingers");
    leave("");
    assert_status(1, "wavesweep keygen keys --list | grep desk7");

    invite("");
    write_file("root/failing", "enable-linger\n");
    assert_status(0, JOIN);
    assert_contains(shell_out(), "It stops when you log out");
    assert_status(
        0, "rm root/failing && touch root/lingers && wavesweep join --leave && rm root/lingers");
    expect_no_trace();
}

TEST(the_system_service_has_its_own_user_and_its_own_copy) {
    open_farm(false);
    assert_status(1, JOIN " --system");
    assert_contains(shell_err(), "--system needs systemd");
    expect_no_trace();
    add_systemd();
    assert_status(0, "umask 77; " JOIN " --system && test -e root/account");
    expect_activity("waiting for work");
    assert_status(0, "stat -Lc %%a root/etc/wavesweep/desk/* root/usr/local/bin/wavesweep");
    assert_string_equal(shell_out(), "600\n644\n755\n");
    assert_status(1, "readlink root/usr/local/bin/wavesweep | grep /worker/");
    // It is confined as the unit that is shipped.
    assert_status(
        1,
        "sed -n '/^CapabilityB/,/^UMask/p' " WS_SOURCE_DIR
        "/deploy/systemd/wavesweep-worker.service |"
        " grep -v -e '^#' -e ^UMask | grep -vxFf root/etc/systemd/system/wavesweep-desk.service");
    assert_status(2, JOIN);
    assert_contains(shell_err(), "has the system service already");
    assert_status(1, "wavesweep join --leave");
    leave("--system");
}

TEST(a_failure_half_way_leaves_nothing_and_wastes_no_invitation) {
    open_farm(true);
    const char *const failures[][2] = {{"user enable", ""},
                                       {"daemon-reload", ""},
                                       {"^useradd", "--system"},
                                       {"^chown", "--system"}};
    for (size_t i = 0; i < WS_COUNT_OF(failures); i++) {
        write_file("root/failing", failures[i][0]);
        assert_status(1, JOIN " %s", failures[i][1]);
        assert_contains(shell_err(), "Access denied");
        expect_no_trace();
    }
    assert_status(0, "wavesweep invite --list | grep 'open$'");
    write_file("root/failing", "restart");
    assert_status(1, JOIN);
    expect_activity("a join is unfinished");
    assert_status(0, "rm root/failing && wavesweep invite --list | grep 'spent$' && " JOIN);
    expect_activity("waiting for work");
    leave("");
}

TEST(joining_twice_keeps_the_key_and_one_user_may_have_both_roles) {
    open_farm(true);
    assert_status(0, JOIN " --name desk7 --hours 0-24");
    invite("");
    assert_status(0, JOIN " --away-s 60 && grep -x 'hours = 0-24' " SETTINGS
                          " && grep -x 'away-s = 60' " SETTINGS);
    assert_contains(shell_out(), "No invitation was used");
    assert_status(0,
                  "wavesweep invite --list | grep 'open$' && wavesweep keygen keys --revoke desk7");
    expect_activity("key refused");
    assert_status(0, "cp root/home/.config/wavesweep/desk/secret.key revoked && " JOIN
                     " && ! cmp revoked root/home/.config/wavesweep/desk/secret.key");
    expect_activity("waiting for work");

    assert_status(0, "wavesweep keygen other");
    invite("other --address $FARM");
    assert_status(1, JOIN);
    assert_contains(shell_err(), "belongs to another farm");
    invite("--role client");
    assert_status(0, "wavesweep join $(cat code) && wavesweep status | grep desk7/desk7");
    assert_status(0, "wavesweep join --leave --role client && test -x " PROGRAM);
    expect_activity("waiting for work");
    leave("");
}

TEST(a_client_is_upgraded_without_a_code_and_leaves_a_desk_its_program) {
    open_farm(true);
    write_program("old", wavesweep_of_version("1.0.0+1"));
    write_program("new", wavesweep_of_version("1.0.0+2"));
    assert_status(0, "mv code for-desk");
    invite("--role client");
    assert_status(0, "./old join wavesweep join $(cat code) && cmp old " PROGRAM);
    assert_contains(shell_out(), "until its folder is on your PATH");
    assert_status(2, "./new join --hours 19-7");
    assert_contains(shell_err(), "needs a code");
    assert_status(0, "./new join && cmp new " PROGRAM " && wavesweep status");
    assert_status(0, "./old join $(cat for-desk) && ./new join $(cat code) && cmp old " PROGRAM);
    assert_contains(shell_out(), "without a code replaces it");
    assert_status(0, "./new join && cmp new " PROGRAM);
    leave("");
}

TEST(a_desk_whose_settings_are_lost_can_join_again_or_leave) {
    open_farm(true);
    assert_status(0, JOIN " --name desk7 && : >" SETTINGS);
    assert_status(2, JOIN);
    assert_contains(shell_err(), "delete it and paste");
    assert_status(0, "rm " SETTINGS " && " JOIN);
    assert_contains(shell_out(), "as the desk desk7");
    assert_status(0, "rm " SETTINGS);
    expect_activity("its settings are gone");
    assert_status(0, "wavesweep join --leave");
    assert_contains(shell_out(), "--revoke desk7");
    expect_no_trace();
}

static void make_release_key(uint8_t seed) {
    const ws_release_key_t key = ws_release_key_of(&(ws_release_secret_t){{seed}});
    ws_error_t error;
    assert_true(ws_release_key_write(&key, "keys/release.pub", &error));
}

TEST(only_the_desk_chooses_what_it_runs) {
    open_farm(true);
    assert_status(2, JOIN " --accept-updates");
    assert_contains(shell_err(), "carries no release key");
    make_release_key(1);
    invite("");
    assert_status(0, "mv keys/release.pub first.pub");
    make_release_key(2);
    assert_status(0, JOIN " && ! grep -e ^release-key -e ^accept-models " SETTINGS);
    assert_status(0, JOIN " --accept-updates --accept-models && cp " SETTINGS " before && "
                          "grep -x 'accept-models = yes' before && grep -x \"release-key = $(tail "
                          "-n 1 first.pub)\" before");
    invite("");
    assert_status(2, JOIN " --accept-updates");
    assert_contains(shell_err(), "another release key");
    assert_status(0, JOIN " && cmp before " SETTINGS);
    leave("");
}

TEST(a_desk_that_accepts_updates_replaces_its_own_copy) {
    open_farm(true);
    write_program("old", wavesweep_of_version("1.0.0+1"));
    write_program("new", wavesweep_of_version("1.0.0+2"));
    assert_status(0, "wavesweep update --new-key && mkdir bin && mv old bin/wavesweep");
    invite("");
    assert_status(0, "PATH=$PWD/bin:$PATH; " JOIN " --accept-updates && wavesweep update new");
    assert_true(
        eventually("cmp new " PROGRAM " && wavesweep status" AS_CLIENT " | grep -F 1.0.0+2"));
    expect_activity("waiting for work");
    leave("");
}

TEST(the_worker_follows_its_settings_and_survives_a_mistake_in_them) {
    open_farm(true);
    assert_status(0, JOIN " --name desk7");
    assert_logged("log", "desk7/desk7 joined with 1 thread");
    assert_status(0, "sed -i 's/^threads.*/thraeds = 2/' " SETTINGS);
    expect_activity("waiting for its settings to be corrected: ");
    assert_status(0, "grep \"settings.ini:[0-9]*: there is no setting 'thraeds'\" shown");
    assert_status(0, "sed \"s/server:7450/$FARM/\" " WS_SOURCE_DIR
                     "/tests/fixtures/settings-1.ini >" SETTINGS);
    assert_logged("log", "desk7/corner joined with 2 threads");
    expect_activity("in the hours 19:00-07:00");
    assert_status(1, PROGRAM " worker --settings " SETTINGS " --state $(dirname " PROGRAM ")");
    assert_contains(shell_err(), "running already");
    leave("");
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        office_test(a_desk_without_systemd_computes_and_tells_its_owner_what_it_does),
        office_test(a_user_unit_lingers_if_it_may_and_leaving_undoes_it),
        office_test(the_system_service_has_its_own_user_and_its_own_copy),
        office_test(a_failure_half_way_leaves_nothing_and_wastes_no_invitation),
        office_test(joining_twice_keeps_the_key_and_one_user_may_have_both_roles),
        office_test(a_client_is_upgraded_without_a_code_and_leaves_a_desk_its_program),
        office_test(a_desk_whose_settings_are_lost_can_join_again_or_leave),
        office_test(only_the_desk_chooses_what_it_runs),
        office_test(a_desk_that_accepts_updates_replaces_its_own_copy),
        office_test(the_worker_follows_its_settings_and_survives_a_mistake_in_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
