#include "common/os/clock.h"
#include "common/os/own_load.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    WORK_MS = 150,
    ROUNDING_MS = 20, // /proc rounds the user's and the system's time down, each to 10 ms
    LONG_MS = 60000,
};

static int done[2]; // a byte in this pipe says that the work is done

static int64_t process_cpu_ms(void) {
    return clock() / (CLOCKS_PER_SEC / 1000);
}

static void work(void) {
    prctl(PR_SET_NAME, "a) R 1 (b");
    while (process_cpu_ms() < WORK_MS)
        continue;
}

static _Noreturn void report_and_stay(void) {
    if (write(done[1], "", 1) == 1)
        sleep_ms(LONG_MS);
    _exit(EXIT_SUCCESS);
}

static void child_works(void) {
    work();
    report_and_stay();
}

static void grandchild_works(void) {
    if (fork() == 0)
        child_works();
}

static void reaped_grandchild_works(void) {
    if (fork() == 0) {
        work();
        _exit(EXIT_SUCCESS);
    }
    wait(NULL);
    report_and_stay();
}

static void orphan_works(void) {
    if (fork() == 0) {
        grandchild_works();
        _exit(EXIT_SUCCESS);
    }
    wait(NULL);
}

static int64_t others_ms(ws_own_load_t *load) {
    const int64_t all_ms = ws_own_load_cpu_ms(load);
    return all_ms - process_cpu_ms();
}

static pid_t start_family(void (*live)(void)) {
    const pid_t child = fork();
    if (child == 0) {
        setpgid(0, 0);
        live();
        sleep_ms(LONG_MS);
        _exit(EXIT_SUCCESS);
    }
    assert_int_equal(read(done[0], &(char){0}, 1), 1);
    return child;
}

typedef struct {
    void (*live)(void);
    _Atomic pid_t child;
    pthread_barrier_t turn;
} host_t;

// As a compute thread does with its guest.
static void *host_family(void *context) {
    host_t *host = context;
    host->child = start_family(host->live);
    pthread_barrier_wait(&host->turn);
    pthread_barrier_wait(&host->turn);
    kill(-host->child, SIGKILL);
    waitpid(host->child, NULL, 0);
    return NULL;
}

TEST(descendants_count_once_whether_they_live_or_have_ended) {
    void (*const lives[])(void) = {child_works, grandchild_works, reaped_grandchild_works,
                                   orphan_works};
    ws_own_load_t *load = ws_own_load_new();
    for (size_t i = 0; i < WS_COUNT_OF(lives); i++) {
        const int64_t before_ms = others_ms(load);
        host_t host = {.live = lives[i]};
        pthread_barrier_init(&host.turn, NULL, 2);
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, host_family, &host), 0);
        pthread_barrier_wait(&host.turn);
        const int64_t living_ms = others_ms(load) - before_ms;
        pthread_barrier_wait(&host.turn);
        pthread_join(thread, NULL);
        pthread_barrier_destroy(&host.turn);
        // The group is gone only once its orphans have been reaped.
        const int64_t end_ms = ws_clock_ms() + LONG_MS;
        while (kill(-host.child, 0) == 0 && ws_clock_ms() < end_ms) {
            sleep_ms(20);
            ws_own_load_cpu_ms(load);
        }
        assert_int_equal(kill(-host.child, 0), -1);
        assert_between(living_ms, WORK_MS - 2 * ROUNDING_MS, 2 * WORK_MS - ROUNDING_MS);
        assert_between(others_ms(load) - before_ms, WORK_MS - 2 * ROUNDING_MS,
                       2 * WORK_MS - ROUNDING_MS);
    }
    ws_own_load_destroy(load);
}

static void grandchild_works_unrecorded(void) {
    signal(SIGCHLD, SIG_IGN);
    grandchild_works();
}

TEST(a_process_that_ends_unrecorded_takes_no_time_away) {
    ws_own_load_t *load = ws_own_load_new();
    const int64_t before_ms = others_ms(load);
    const pid_t child = start_family(grandchild_works_unrecorded);
    const int64_t living_ms = ws_own_load_cpu_ms(load);
    assert_true(others_ms(load) - before_ms >= WORK_MS - 2 * ROUNDING_MS);
    pid_t grandchild = 0;
    assert_int_equal(children_of(child, &grandchild, 1), 1);
    kill(grandchild, SIGKILL);
    assert_true(eventually("! test -e /proc/%d", grandchild));
    assert_true(ws_own_load_cpu_ms(load) >= living_ms);
    kill(child, SIGKILL);
    finish(child);
    ws_own_load_destroy(load);
}

TEST(a_child_that_came_with_the_process_is_the_owners) {
    const pid_t child = start_family(child_works);
    struct rusage reaped;
    getrusage(RUSAGE_CHILDREN, &reaped);
    const int64_t reaped_ms = 1000 * (reaped.ru_utime.tv_sec + reaped.ru_stime.tv_sec) +
                              (reaped.ru_utime.tv_usec + reaped.ru_stime.tv_usec) / 1000;
    ws_own_load_t *load = ws_own_load_new();
    assert_true(others_ms(load) - reaped_ms < WORK_MS - ROUNDING_MS);
    kill(child, SIGKILL);
    assert_int_equal(finish(child), 128 + SIGKILL);
    ws_own_load_destroy(load);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(descendants_count_once_whether_they_live_or_have_ended),
        scratch_test(a_process_that_ends_unrecorded_takes_no_time_away),
        scratch_test(a_child_that_came_with_the_process_is_the_owners),
    };
    return pipe(done) != 0 || cmocka_run_group_tests(tests, NULL, NULL);
}
