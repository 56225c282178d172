#include "common/os/clock.h"
#include "common/os/orphans.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONG_MS = 60000 };

typedef struct {
    pid_t child, grandchild;
} family_t;

// The grandchild lives on for `life_ms` after the child's end.
static family_t start_family(int life_ms) {
    int news[2], lifeline[2];
    assert_int_equal(pipe(news), 0);
    family_t family = {.child = fork()};
    if (family.child == 0) {
        if (pipe(lifeline) != 0 || (family.grandchild = fork()) < 0)
            _exit(EXIT_FAILURE);
        if (family.grandchild == 0) {
            close(lifeline[1]);
            if (read(lifeline[0], &(char){0}, 1) == 0)
                sleep_ms(life_ms);
        } else if (write(news[1], &family.grandchild, sizeof(pid_t)) > 0) {
            sleep_ms(LONG_MS);
        }
        _exit(EXIT_SUCCESS);
    }
    close(news[1]);
    assert_int_equal(read(news[0], &family.grandchild, sizeof(pid_t)), sizeof(pid_t));
    close(news[0]);
    return family;
}

static void end_child(pid_t child) {
    kill(child, SIGKILL);
    assert_int_equal(waitpid(child, NULL, 0), child);
}

TEST(an_orphan_is_awaited_and_a_living_child_is_not) {
    const pid_t bystander = start("sleep 600");
    const family_t family = start_family(50);
    ws_orphans_t *orphans = ws_orphans_new();
    end_child(family.child);
    const int64_t end_ms = ws_clock_ms() + LONG_MS;
    ws_orphans_await(orphans, end_ms);
    assert_true(ws_clock_ms() < end_ms);
    assert_int_equal(kill(family.grandchild, 0), -1);
    end_child(bystander);
    ws_orphans_destroy(orphans);
}

TEST(an_orphan_that_stays_is_given_up) {
    const family_t family = start_family(LONG_MS);
    ws_orphans_t *orphans = ws_orphans_new();
    end_child(family.child);
    ws_orphans_await(orphans, ws_clock_ms() + 10);
    assert_int_equal(waitpid(family.grandchild, NULL, WNOHANG), 0);
    end_child(family.grandchild);
    ws_orphans_destroy(orphans);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_orphan_is_awaited_and_a_living_child_is_not),
        cmocka_unit_test(an_orphan_that_stays_is_given_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
