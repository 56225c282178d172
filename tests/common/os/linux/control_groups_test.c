#include "common/os/linux/control_groups.h"
#include "common/os/machine.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#define MOUNT_2 "30 24 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
#define MOUNTS_1                                                                                   \
    "31 24 0:27 / /set rw - cgroup cgroup rw,cpuset\n"                                             \
    "32 24 0:28 / /cg rw shared:5 master:1 - cgroup cgroup rw,cpu,cpuacct\n"

// `quotas` has commands such as `v2 FOLDER QUOTA_US`, with a period of 50 ms.
static void simulate(const char *groups, const char *mounts, const char *quotas) {
    assert_status(0,
                  "rm -rf root && mkdir -p root/proc/self && cd root;"
                  " v2() { mkdir -p \"$1\"; echo $2 50000 >\"$1/cpu.max\"; };"
                  " v1() { mkdir -p \"$1\"; echo $2 >\"$1/cpu.cfs_quota_us\";"
                  " echo 50000 >\"$1/cpu.cfs_period_us\"; }; %s",
                  quotas);
    write_file("root/proc/self/cgroup", groups);
    write_file("root/proc/self/mountinfo", mounts);
}

TEST(the_tightest_quota_on_the_way_up_holds) {
    const struct {
        const char *groups, *mounts, *quotas;
        double cores;
    } cases[] = {
        {"0::/\n", MOUNT_2, "v2 cg 75000", 1.5},
        {"0::/a/b\n", MOUNT_2, "v2 cg/a/b max; v2 cg/other 1000; v2 . 1000", INFINITY},
        {"0::/a/b/c\n", MOUNT_2, "v2 cg/a 100000; v2 cg/a/b max; v2 cg/a/b/c 400000", 2},
        {"0::/a/b:c\n", MOUNT_2, "v2 cg/a 400000; v2 cg/a/b:c 25000", 0.5},
        {"0::/../a\n", MOUNT_2, "v2 cg 50000", INFINITY},
        {"3:cpuset:/b\n2:cpu,cpuacct:/a/b\n0::/\n", MOUNTS_1,
         "v1 cg/a 150000; v1 cg/a/b -1; v1 cg/b 1000; v1 set/a 1000", 3},
        {"2:cpu,cpuacct:/\n", MOUNTS_1, "v1 cg -1", INFINITY},
        {"2:cpu:/docker/1/a\n", "3 2 0:2 /docker/1 /c\\040g ro - cgroup cgroup rw,cpu\n",
         "v1 'c g' 200000; v1 'c g/a' 100000", 2},
        {"2:cpu:/docker/12\n", "3 2 0:2 /docker/1 /cg ro - cgroup cgroup rw,cpu\n", "v1 cg 50000",
         INFINITY},
        {"nonsense\n0::/\n", "nonsense\n1 - cgroup2\n" MOUNT_2, "v2 cg nonsense", INFINITY},
    };
    assert_true(isinf(ws_cpu_quota_cores("root")));
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        simulate(cases[i].groups, cases[i].mounts, cases[i].quotas);
        assert_near(ws_cpu_quota_cores("root"), cases[i].cores, 0);
    }
}

TEST(the_count_of_cores_rounds_a_quota_up_and_stays_within_the_affinity) {
    setenv("WAVESWEEP_IDLE_ROOT", "root", true);
    const size_t allowed = ws_core_count();
    simulate("0::/\n", MOUNT_2, "v2 cg 5000");
    assert_int_equal(ws_core_count(), 1);
    simulate("0::/\n", MOUNT_2, "v2 cg 60000");
    assert_int_equal(ws_core_count(), WS_MIN(allowed, 2));
    simulate("0::/\n", MOUNT_2, "v2 cg 5000000000");
    assert_int_equal(ws_core_count(), allowed);
}

TEST(a_limit_on_memory_is_found_in_the_same_way) {
    simulate("0::/a/b\n", MOUNT_2, "mkdir -p cg/a/b; echo max >cg/a/b/memory.max");
    assert_true(isinf(ws_memory_quota_bytes("root")));
    write_file("root/cg/a/memory.max", "2147483648\n");
    assert_near(ws_memory_quota_bytes("root"), 0x1p31, 0);
    simulate("2:memory:/a\n", "3 2 0:2 / /cg rw - cgroup cgroup rw,memory\n",
             "mkdir -p cg/a; echo 4096 >cg/a/memory.limit_in_bytes");
    assert_near(ws_memory_quota_bytes("root"), 4096, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(the_tightest_quota_on_the_way_up_holds),
        scratch_test(a_limit_on_memory_is_found_in_the_same_way),
        scratch_test(the_count_of_cores_rounds_a_quota_up_and_stays_within_the_affinity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
