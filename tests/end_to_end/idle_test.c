// A real idle worker on a simulated workstation. How soon it yields is in the benchmark.
#include "tests/support/office.h"

#include <unistd.h>

// One block of it takes minutes, so the worker must stop within a block.
#define ENDLESS                                                                                    \
    "model=is95 ebn0_db=3 oversample=8 users=61 channel=rayleigh block_frames=1e5 frames=1e12 "    \
    "max_frames=1e12"

static pid_t worker;

static long cpu_ticks(void) {
    assert_status(0, "awk '{ print $14 + $15 }' /proc/%d/stat", worker);
    return strtol(shell_out(), NULL, 10);
}

static long main_thread_waits(void) {
    assert_status(0, "awk '/^voluntary_ctxt/ { print $2 }' /proc/%d/status", worker);
    return strtol(shell_out(), NULL, 10);
}

// A resting worker's main thread goes to sleep again and again, and next to nothing runs between.
static void expect_no_work(void) {
    const long ticks = cpu_ticks();
    assert_true(eventually("test $(awk '/^voluntary_ctxt/ { print $2 }' /proc/%d/status) -ge %ld",
                           worker, main_thread_waits() + 4));
    assert_true(cpu_ticks() - ticks < 10);
}

static void expect_state(const char *last_line, bool computes) {
    assert_true(eventually(
        "grep -v -e joined -e trying -e warning worker | tail -n 1 | grep -F '%s'", last_line));
    assert_true(
        eventually("wavesweep status" AS_CLIENT " | grep '%s$'", computes ? "ready" : "resting"));
    if (!computes)
        assert_status(0, "wavesweep status" AS_CLIENT " | grep ' rests: [a-z]'");
    assert_true(
        eventually("test $(cat /proc/%d/task/*/stat | awk '$41 == 5 && $3 == \"R\"' | wc -l) = %d",
                   worker, computes));
    if (!computes)
        expect_no_work();
}

static void start_workstation(const char *options) {
    assert_status(0, "mkdir -p root/proc root/dev/pts root/run/lock desktop && echo 'cpu 0 0 0 0' "
                     ">root/proc/stat");
    setenv("WAVESWEEP_IDLE_ROOT", "root", true);
    char bus[256] = "unix:path=";
    assert_non_null(getcwd(bus + strlen(bus), 200));
    setenv("DBUS_SYSTEM_BUS_ADDRESS", strncat(bus, "/bus", 5), true);
    start_server();
    assert_status(0, "wavesweep submit " ENDLESS AS_CLIENT);
    worker = start("wavesweep worker" AS_WORKER " --idle --away-s 2 %s 2>worker", options);
}

static void come_and_go(const char *come, const char *reason, const char *go) {
    assert_status(0, "%s", come);
    expect_state(reason, false);
    assert_status(0, "%s", go);
    expect_state("the machine is free", true);
}

TEST(it_works_at_idle_priority_and_rests_on_every_sign_of_its_owner) {
    start_workstation("");
    expect_state("the machine is free", true);
    assert_status(
        0,
        "for thread in /proc/%d/task/*; do awk '$41 == 5 { print $1 }' $thread/stat; done |"
        "xargs ionice -p | grep -x idle",
        worker);

    come_and_go("wavesweep pause --minutes 5", "paused", "wavesweep resume");
    come_and_go("wavesweep pause", "paused", "touch -d '1 second ago' root/run/lock/*");
    come_and_go("mkdir -p root/sys/class/power_supply/BAT0 && cd root/sys/class/power_supply && "
                "echo Discharging >BAT0/status",
                "on battery", "echo Device >root/sys/class/power_supply/BAT0/scope");

    pid_t owner = start("sh -c 'while touch -a root/dev/pts/3; do sleep 0.2; done'");
    expect_state("a terminal", false);
    stop(owner, SIGKILL);
    expect_state("the machine is free", true);

    owner = start("sh -c 'while :; do echo cpu $((n += 40)) 0 0 0 >new; mv new root/proc/stat; "
                  "sleep 0.1; done'");
    expect_state("other programs are busy", false);
    stop(owner, SIGKILL);
    expect_state("the machine is free", true);
}

TEST(it_follows_logind_and_never_waits_for_it) {
    start_workstation("");
    start("dbus-daemon --session --nofork --address=$DBUS_SYSTEM_BUS_ADDRESS 2>dbus");
    assert_true(eventually("test -S bus"));
    const pid_t logind = start("fake_logind 2>logind");
    assert_logged("logind", "ready");
    come_and_go("touch desktop/Active", "the desktop", "touch desktop/IdleHint");
    come_and_go("rm desktop/IdleHint", "the desktop", "touch desktop/LockedHint");
    kill(logind, SIGSTOP);
    come_and_go("wavesweep pause", "paused", "wavesweep resume");
}

TEST(it_keeps_its_hours) {
    start_workstation("--hours $(date -d '2 hours' +%H:%M)-$(date -d '2 hours ago' +%H:%M)");
    expect_state("outside its hours", false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(it_works_at_idle_priority_and_rests_on_every_sign_of_its_owner),
        office_test(it_follows_logind_and_never_waits_for_it),
        office_test(it_keeps_its_hours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
