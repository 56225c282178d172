#include "coordinator/service/local_workers.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

#include <sys/wait.h>

TEST(the_end_of_the_workers_leaves_other_children_alone) {
    const pid_t other = start("sh -c 'exit 7'");
    assert_int_equal(waitid(P_PID, (id_t)other, &(siginfo_t){0}, WEXITED | WNOWAIT), 0);
    ws_local_workers_destroy(ws_local_workers_new("unused", 0));
    int status = 0;
    assert_int_equal(waitpid(other, &status, 0), other);
    assert_int_equal(WEXITSTATUS(status), 7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_end_of_the_workers_leaves_other_children_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
