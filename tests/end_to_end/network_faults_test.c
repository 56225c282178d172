// Real processes on four hosts, which are network namespaces of this test's own making.
#include "tests/support/office.h"

#include <sched.h>
#include <unistd.h>

enum { HOSTS = 3 };

#define SWEEP "code=conv ebn0_db=3,3.5,4 block_frames=256 min_frame_errors=3000 max_frames=600000"

// A namespace lasts as long as the process that holds it, so the test leaves nothing behind.
static pid_t hosts[HOSTS];

static void build_network(void) {
    if (unshare(CLONE_NEWNET) != 0) {
        print_message("making network namespaces needs root\n");
        skip();
    }
    assert_status(0, "ip link add lan type bridge && ip address add 10.0.0.1/24 dev lan && "
                     "ip link set lan up && ip link set lo up");
    for (int i = 0; i < HOSTS; i++) {
        hosts[i] = start("unshare --net sh -c 'touch host%d; exec sleep 600'", i);
        assert_true(eventually("test -e host%d", i));
        assert_status(0,
                      "ip link add port%d type veth peer name eth0 netns %d && "
                      "ip link set port%d master lan up && nsenter -t %d --net sh -c "
                      "'ip address add 10.0.0.%d/24 dev eth0 && ip link set eth0 up'",
                      i, hosts[i], i, hosts[i], 10 + i);
    }
    setenv("FARM", "10.0.0.1:7450", true);
}

static pid_t start_worker(int host, const char *name) {
    return start("nsenter -t %d --net wavesweep worker" AS_WORKER " --name %s 2>>%s", hosts[host],
                 name, name);
}

static pid_t start_coordinator(const char *sweep) {
    write_file("log", "");
    return start("wavesweep run %s" LISTEN " >table 2>log", sweep);
}

static void wait_for_work_of(const char *name) {
    assert_true(eventually(
        "sqlite3 -readonly results.db 'SELECT machine FROM contributions' | grep /%s", name));
}

TEST(kills_freezes_a_partition_and_a_restart_change_no_byte) {
    build_network();
    const pid_t killed = start_worker(0, "killed"), frozen = start_worker(1, "frozen");
    const pid_t cut_off = start_worker(2, "cut-off");
    pid_t coordinator = start_coordinator(SWEEP);
    wait_for_work_of("killed");
    wait_for_work_of("frozen");
    wait_for_work_of("cut-off");

    // With all three out of reach the run cannot end, however fast the machine is.
    assert_status(0, "ip link set port2 nomaster");
    kill(frozen, SIGSTOP);
    stop(killed, SIGKILL);
    assert_logged("log", "worker/killed has left");
    assert_logged("log", "worker/frozen does not answer");
    assert_logged("log", "worker/cut-off does not answer");
    assert_logged("cut-off", "no answer from");

    // It wakes with stale leases, and sends their results.
    kill(frozen, SIGCONT);
    wait_for_progress("results.db");
    assert_int_equal(stop(coordinator, SIGKILL), 128 + SIGKILL);
    kill(frozen, SIGSTOP);
    assert_status(0, "ip link set port2 master lan");
    coordinator = start_coordinator(SWEEP);
    assert_logged("log", "resuming from");
    assert_logged("log", "worker/cut-off joined");
    kill(frozen, SIGCONT);
    start_worker(0, "killed");
    assert_int_equal(finish(coordinator), 0);
    assert_int_equal(stop(cut_off, SIGTERM), 0);
    assert_equals_quiet_run("results.db", SWEEP);
}

static long processor_ticks(pid_t pid) {
    assert_status(0, "awk '{ print $14 }' /proc/%d/stat", pid);
    return strtol(shell_out(), NULL, 10);
}

// Two of the three workers take the only copies of their shards' states with them.
TEST(a_replica_in_regions_outlives_a_kill_and_a_partition) {
    static const char NETWORK[] = "model=cell rus=171 ues_per_ru=30 traffic=mixed "
                                  "driving_share=0.5 slots=20000 replicas=1";
    build_network();
    const pid_t server = start_server(), killed = start_worker(0, "killed");
    start_worker(1, "cut-off");
    start_worker(2, "survivor");
    assert_true(eventually("test $(grep -c ' joined' log) = %d", HOSTS));
    const long idle_ticks = processor_ticks(killed);
    const pid_t client = start("wavesweep submit %s --wait" AS_CLIENT " >table 2>client", NETWORK);
    assert_true(eventually("awk '{ exit $14 < %ld }' /proc/%d/stat", idle_ticks + 25, killed));
    assert_status(0, "ip link set port1 nomaster");
    stop(killed, SIGKILL);
    assert_int_equal(finish(client), 0);
    stop(server, SIGTERM);
    assert_equals_quiet_run("results.db", NETWORK);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        office_test(kills_freezes_a_partition_and_a_restart_change_no_byte),
        office_test(a_replica_in_regions_outlives_a_kill_and_a_partition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
