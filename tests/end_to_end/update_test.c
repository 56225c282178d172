// Publishing programs, and real workers that upgrade themselves or go back.
#include "coordinator/server/updates/published.h"
#include "protocol/wire.h"
#include "tests/support/office.h"
#include "tests/support/releases.h"
#include "waveform/registry.h"

#include <elf.h>
#include <unistd.h>

#define SWEEP "code=conv ebn0_db=0,3 block_frames=64 frames=6400"
#define ENDLESS "code=conv ebn0_db=3 frames=1e12 max_frames=1e12"
#define JOINED "root/home/.local/share/wavesweep-desk/"
#define PINNED " --release-key $(tail -n 1 keys/release.pub)"

static void make_key(void) {
    const ws_release_key_t key = ws_release_key_of(&test_release_secret);
    ws_error_t error;
    assert_true(ws_release_key_write(&key, "keys/release.pub", &error) &&
                ws_release_secret_write(&test_release_secret, "keys/release.key", &error));
    write_program("old", wavesweep_of_version("1.0.0+1"));
    write_program("new", wavesweep_of_version("1.0.0+2"));
}

// Its program is NAME/wavesweep, and its log NAME/log.
static pid_t start_desk(const char *name) {
    assert_status(0, "mkdir -p %s && : >%s/log && cp -n old %s/wavesweep", name, name, name);
    return start("%s/wavesweep worker" AS_WORKER PINNED " --name %s 2>>%s/log", name, name, name);
}

static void assert_refused(const char *arguments, const char *reason) {
    assert_status(2, "wavesweep update %s", arguments);
    assert_contains(shell_err(), reason);
}

TEST(the_secret_can_stay_on_another_machine) {
    write_program("new", wavesweep_of_version("1.0.0+2"));
    assert_refused("new", "--new-key");
    assert_status(0, "mkdir offline && cd offline && wavesweep update --new-key >hex && "
                     "grep -f hex release.pub && cp release.pub ../keys");
    assert_refused("--new-key", "never overwritten");
    assert_refused("new", "new is not signed");
    assert_status(0, "cd offline && wavesweep update --sign ../new && cd .. && rm -r offline && "
                     "wavesweep update new && wavesweep update --list");
    assert_contains(shell_out(), "1.0.0+2");
    assert_contains(shell_err(), "warning: new is not the file of 'deploy/bootstrap portable'");
    assert_status(0, "wavesweep update --withdraw %s && wavesweep update --list", ws_platform());
    assert_string_equal(shell_out(), "");
    assert_refused("--withdraw all", "no such program");
}

TEST(update_publishes_nothing_that_desks_would_refuse) {
    make_key();
    assert_status(0, "wavesweep update --new-key --keys other && head -c -1 new >cut && cp new "
                     "twin && echo >>twin && tar cf packed new");
    assert_refused("new /bin/sh", "/bin/sh: it has no version stamp");
    assert_refused("cut", "cut short");
    assert_refused("packed", "packed");
    assert_refused("keys", "directory");
    assert_refused("new old", "are both for");
    assert_refused("new --secret other/release.key", "not signed with the release key");
    assert_refused("new --keys other", "cannot find coordinator.key");
    assert_refused("new --list", "give the programs");
    assert_status(0, "wavesweep update --sign new && mv new.sig twin.sig");
    assert_refused("twin", "twin is not the program that twin.sig signs");
    assert_status(0, "rm twin.sig && ! ls keys/*.update* && wavesweep update new && wavesweep "
                     "update new --keys keys/coordinator.key");
    assert_refused("old", "not newer than the published 1.0.0+2");
    assert_refused("twin", "not newer than the published 1.0.0+2");
    assert_status(2, "wavesweep worker" AS_WORKER " --release-key 1234");
    assert_contains(shell_err(), "no release key");
}

TEST(desks_that_chose_it_upgrade_during_a_sweep) {
    make_key();
    start_server();
    assert_status(0, "wavesweep submit " ENDLESS AS_CLIENT " && wavesweep update new && mkdir "
                     "plain && cp old plain/wavesweep");
    assert_logged("log", "offering version 1.0.0+2");
    start("plain/wavesweep worker" AS_WORKER " --name plain 2>plain/log");
    assert_status(0, "mkdir -p root/home && ./old join $(wavesweep invite | cut -d' ' -f3) --name "
                     "joined --threads 1 --accept-updates");
    const pid_t desk = start_desk("desk");
    assert_logged("desk/log", "is on trial");
    assert_status(0, "wavesweep submit " SWEEP AS_CLIENT " --wait");
    assert_true(eventually("sed -n '/starting again/,$p' desk/log | grep joined"));
    assert_status(0, "cmp /proc/%d/exe new && cmp desk/wavesweep new && ls desk plain", desk);
    assert_string_equal(shell_out(),
                        "desk:\nlog\nwavesweep\nwavesweep.lock\n\nplain:\nlog\nwavesweep\n");
    assert_status(0, "cmp plain/wavesweep old && ! grep -i crash desk/log log");
    assert_status(0, "wavesweep cancel 1" AS_CLIENT); // an idle worker needs a free core
    assert_true(eventually("sed -n '/starting again/,$p' " JOINED "log | grep ^joined"));
    assert_status(0, "cmp " JOINED "wavesweep new && wavesweep join --leave && test ! -e " JOINED);
    assert_int_equal(stop(desk, SIGTERM), 0);
    assert_equals_quiet_run("2" AS_CLIENT, SWEEP);
}

// The desk must give this reason, keep its program, and be back in the farm.
static void assert_declined(const char *version, const char *reason) {
    assert_true(eventually("grep offering log | tail -n 1 | grep -F 'version %s '", version));
    const pid_t desk = start_desk("desk");
    assert_logged("desk/log", reason);
    assert_true(eventually("wavesweep status" AS_CLIENT " | grep -F '%s'", reason));
    assert_int_equal(stop(desk, SIGTERM), 0);
    assert_status(0, "cmp desk/wavesweep old && test ! -e desk/wavesweep.trial");
}

// As one could who has the coordinator's machine, but not the release key.
static void force(const ws_release_t *release, ws_buffer_t program) {
    ws_error_t error;
    assert_true(ws_published_write("keys", release, ws_reader_of(&program), &error));
    ws_buffer_clear(&program);
}

TEST(an_unsigned_altered_or_older_program_is_never_run) {
    make_key();
    start_server();
    ws_buffer_t program = wavesweep_of_version("1.0.0+3");
    ws_release_t release = release_of(&program);
    memset(release.signature, 0, sizeof release.signature);
    force(&release, program);
    assert_declined("1.0.0+3", "refused an update: it is not signed");

    program = wavesweep_of_version("1.0.0+4");
    release = release_of(&program);
    program.bytes[program.length / 2] ^= 1;
    force(&release, program);
    assert_declined("1.0.0+4", "refused an update: it is not the program that was signed");
    assert_status(1, "wavesweep update --list");
    assert_contains(shell_out(), "unfit");

    program = wavesweep_of_version("0.9.0+9");
    release = release_of(&program);
    force(&release, program);
    assert_declined("0.9.0+9", "refused an update: version 0.9.0+9 is older");
    assert_status(0, "test ! -e desk/wavesweep.trials");
}

static void publish_with_changed_text(const char *version, const char *text) {
    ws_buffer_t program = wavesweep_of_version(version);
    char *found = memmem(program.bytes, program.length, text, strlen(text));
    assert_non_null(found);
    found[1] = found[1] == '0' ? '1' : '0';
    write_program("bad", program);
    assert_status(0, "wavesweep update bad");
}

TEST(a_desk_goes_back_from_a_program_that_fails_and_does_not_try_it_again) {
    make_key();
    start_server();
    publish_with_changed_text("1.0.0+3", "libc.so.6");
    assert_declined("1.0.0+3", "went back from 1.0.0+3 for now: it does not start here");

    ws_buffer_t program = wavesweep_of_version("1.0.0+4");
    ((Elf64_Ehdr *)program.bytes)->e_entry = 0;
    write_program("bad", program);
    assert_status(0, "wavesweep update bad");
    assert_declined("1.0.0+4", "went back from 1.0.0+4: it crashed");

    publish_with_changed_text("1.0.0+5", ws_models[0]->known_answer);
    for (int start_count = 0; start_count < 2; start_count++) {
        assert_declined("1.0.0+5", "went back from 1.0.0+5: it gets the known answers wrong");
        assert_status(start_count, "grep 'on trial' desk/log");
    }
}

// Returns the program on trial, stopped, so that something can happen before the trial ends.
static pid_t hold_trial(pid_t desk, const char *log) {
    assert_logged(log, "is on trial");
    pid_t child = 0;
    assert_int_equal(children_of(desk, &child, 1), 1);
    kill(child, SIGSTOP);
    return child;
}

TEST(a_trial_without_the_coordinator_or_without_power_is_repeated) {
    make_key();
    assert_status(0, "wavesweep update new");
    const pid_t server = start_server(), alone = start_desk("alone");
    const pid_t child = hold_trial(alone, "alone/log"), dark = start_desk("dark");
    hold_trial(dark, "dark/log");
    kill(-dark, SIGKILL);
    finish(dark);
    stop(server, SIGKILL);
    kill(child, SIGCONT);
    assert_logged("alone/log", "went back from 1.0.0+2 for now: it got no answer");
    assert_status(0, "cmp alone/wavesweep old && cmp dark/wavesweep old");
    start_server();
    start_desk("dark");
    assert_true(eventually("cmp alone/wavesweep new && cmp dark/wavesweep new"));
}

TEST(a_program_that_cannot_join_is_not_kept) {
    make_key();
    assert_status(0, "wavesweep update new");
    start_server();
    const pid_t child = hold_trial(start_desk("desk"), "desk/log");
    assert_status(0, "wavesweep keygen keys --revoke worker");
    kill(child, SIGCONT);
    assert_logged("desk/log", "went back from 1.0.0+2 for now: it cannot join");
    assert_status(0, "cmp desk/wavesweep old");
}

TEST(a_desk_that_cannot_write_the_program_says_so_and_works_on) {
    make_key();
    assert_status(0, "wavesweep update new && mkdir -p full fixed/wavesweep.lock && cp old full/"
                     "wavesweep");
    start_server();
    start_desk("fixed"); // root could write to any folder, so a folder blocks the lock's name
    start("prlimit --fsize=100000 full/wavesweep worker" AS_WORKER PINNED " 2>full/log");
    assert_logged("fixed/log", "cannot update: Is a directory, in the folder of /");
    assert_logged("full/log", "cannot update: File too large, in the folder of /");
    assert_status(0, "wavesweep submit " SWEEP AS_CLIENT " --wait");
    assert_status(0, "cmp full/wavesweep old && test ! -e full/wavesweep.trial && ! grep left log");
}

int main(void) {
    ws_wire_init();
    setenv("ASAN_OPTIONS", "handle_segv=0", true); // it would turn a crash into a plain failure
    const struct CMUnitTest tests[] = {
        office_test(the_secret_can_stay_on_another_machine),
        office_test(update_publishes_nothing_that_desks_would_refuse),
        office_test(desks_that_chose_it_upgrade_during_a_sweep),
        office_test(an_unsigned_altered_or_older_program_is_never_run),
        office_test(a_desk_goes_back_from_a_program_that_fails_and_does_not_try_it_again),
        office_test(a_trial_without_the_coordinator_or_without_power_is_repeated),
        office_test(a_program_that_cannot_join_is_not_kept),
        office_test(a_desk_that_cannot_write_the_program_says_so_and_works_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
