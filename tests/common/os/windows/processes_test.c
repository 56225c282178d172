// The children are this program, with a word that says what to do.
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/pipe.h"
#include "common/os/priority.h"
#include "common/os/process.h"
#include "common/os/restart.h"
#include "common/os/signals.h"
#include "common/os/startup.h"
#include "common/os/thread.h"
#include "common/os/windows/launcher.h"
#include "common/os/windows/supervisor.h"
#include "common/os/windows/win32.h"
#include "tests/support/check.h"

static const char MARK[] = "processes-test.mark";

static void leave_mark(void) {
    fclose(fopen(MARK, "w"));
}

// A stack overflow is not among the ways, since Wine keeps no stack for its handler.
static void end_badly(void *how) {
    ws_crash_stack_new();
    if (strcmp(how, "abort") == 0)
        abort();
    if (strcmp(how, "again") == 0)
        ws_supervisor_start_again();
    __builtin_trap();
}

// The first start ends badly, and the second ends with the status 7.
static int run_worker(char *how) {
    ws_catch_stop_signals();
    ws_restart_on_crash();
    if (remove(MARK) == 0)
        return 7;
    leave_mark();
    ws_thread_start(end_badly, how, 0);
    while (!ws_restart_is_near())
        ws_clock_sleep_ms(5);
    fputs("near\n", stderr);
    Sleep(INFINITE);
    return 0;
}

static int run_child(char **words) {
    if (strcmp(words[0], "worker") == 0)
        return run_worker(words[1]);
    if (strcmp(words[0], "sleep") == 0)
        Sleep(INFINITE);
    if (strcmp(words[0], "mark") == 0 && !GetConsoleWindow())
        leave_mark();
    for (words++; *words; words++)
        printf("<%s>", *words);
    printf("%s\n", getenv("WAVESWEEP_TEST"));
    return 3;
}

static char output[4096];

static ws_process_end_t run(const char *const *arguments) {
    ws_pipe_t ends;
    assert_true(ws_pipe_open(&ends, 0));
    const ws_pid_t child = ws_process_start(
        &(ws_launch_t){.arguments = arguments,
                       .variables = (const char *[]){"WAVESWEEP_TEST=\u00FC", NULL},
                       .descriptors = (int[]){WS_STDIN, ends.writing_end, ends.writing_end},
                       .descriptor_count = 3});
    assert_true(child != 0);
    const ws_process_end_t end = ws_process_reap(child);
    const ptrdiff_t length = ws_pipe_read(ends.reading_end, output, sizeof output - 1);
    output[WS_MAX(length, 0)] = '\0';
    ws_descriptor_close(&ends.reading_end);
    ws_descriptor_close(&ends.writing_end);
    return end;
}

TEST(a_child_gets_its_arguments_and_variables_unchanged) {
    SetEnvironmentVariableW(L"WAVESWEEP_TEST", L"overridden");
    const char *const words[] = {"", "echo", "a b", "", "\"", "c:\\d e\\", "\\\"*", "\u4FE1", NULL};
    assert_int_equal(run(words).exit_status, 3);
    assert_string_equal(output, "<a b><><\"><c:\\d e\\><\\\"*><\u4FE1>\u00FC\n");
}

TEST(a_child_can_be_killed) {
    const ws_pid_t child =
        ws_process_start(&(ws_launch_t){.arguments = (const char *[]){"", "sleep", NULL}});
    ws_process_end_t end;
    assert_false(ws_process_try_reap(child, &end));
    ws_process_signal(child, WS_PROCESS_KILL);
    assert_true(ws_process_reap(child).was_killed);
}

TEST(a_worker_reports_its_crash_and_starts_again) {
    const char *const ways[] = {"fault", "abort"};
    for (size_t i = 0; i < WS_COUNT_OF(ways); i++) {
        assert_int_equal(run((const char *[]){"", "worker", ways[i], NULL}).exit_status, 7);
        assert_contains(output, "near\n");
        assert_contains(output, "crashed; starting again\n");
    }
    assert_int_equal(run((const char *[]){"", "worker", "again", NULL}).exit_status, 7);
    assert_null(strstr(output, "crashed"));
}

TEST(a_launcher_starts_its_program_without_a_window) {
    char *program = ws_narrow(ws_own_program_path().text);
    const ws_launcher_path_t launcher = ws_launcher_path(program);
    ws_error_t error;
    assert_true(ws_launcher_write(program, &error));
    free(program);
    const ws_process_end_t end = ws_process_reap(ws_process_start(
        &(ws_launch_t){.program = launcher.text, .arguments = (const char *[]){"", "mark", NULL}}));
    assert_true(ws_process_has_succeeded(&end));
    for (const int64_t end_ms = ws_clock_ms() + 60000; remove(MARK) != 0; ws_clock_sleep_ms(20))
        assert_true(ws_clock_ms() < end_ms);
    remove(launcher.text);
}

static void note_priority(void *priority) {
    ws_priority_enter_background();
    *(int *)priority = GetThreadPriority(GetCurrentThread());
}

TEST(only_the_threads_that_compute_get_idle_priority) {
    ws_priority_yield_to_others();
    int priority = 0;
    ws_thread_join(ws_thread_start(note_priority, &priority, 0));
    assert_int_equal(priority, THREAD_PRIORITY_IDLE);
    assert_int_equal(GetThreadPriority(GetCurrentThread()), THREAD_PRIORITY_NORMAL);
    assert_int_equal(GetPriorityClass(GetCurrentProcess()), NORMAL_PRIORITY_CLASS);
}

int main(int argc, char **argv) {
    ws_error_t error;
    if (!ws_startup_prepare(&argc, &argv, &error))
        return EXIT_FAILURE;
    if (argc > 1)
        return run_child(argv + 1);
    remove(MARK);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_gets_its_arguments_and_variables_unchanged),
        cmocka_unit_test(a_child_can_be_killed),
        cmocka_unit_test(a_worker_reports_its_crash_and_starts_again),
        cmocka_unit_test(a_launcher_starts_its_program_without_a_window),
        cmocka_unit_test(only_the_threads_that_compute_get_idle_priority),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
