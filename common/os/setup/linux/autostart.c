#include "common/os/setup/autostart.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/process.h"
#include "common/os/setup/installation.h"
#include "common/os/setup/linux/home.h"
#include "common/os/setup/linux/units.h"
#include "common/text.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <unistd.h>

static const char UNIT[] = WS_AUTOSTART_NAME ".service";

// Runs one of the system's tools, such as RUN(error, "id", "-u").
#define RUN(output, ...) run_tool((const char *const[]){__VA_ARGS__, NULL}, output)
#define SYSTEMCTL(places, output, ...)                                                             \
    RUN(output, "systemctl", (places)->is_system ? "--system" : "--user", __VA_ARGS__)

// Leaves what the tool has printed in `output`, after its name if it has failed. Below a test's
// root only the tools in there are run, so that no test can reach the real service manager.
static bool run_tool(const char *const *arguments, ws_error_t *output) {
    const ws_path_t program = *ws_places_root()
                                  ? ws_path_format("%s/usr/bin/%s", ws_places_root(), arguments[0])
                                  : ws_path_format("%s", arguments[0]);
    int printed = ws_file_open_in_memory("output", (ws_reader_t){0});
    ws_process_watch_children();
    const ws_pid_t child =
        ws_process_start(&(ws_launch_t){.program = program.text,
                                        .arguments = arguments,
                                        .descriptors = (int[]){printed, printed, printed},
                                        .descriptor_count = 3});
    char text[512] = "";
    if (!child)
        snprintf(text, sizeof text, "%s", strerror(errno));
    const ws_process_end_t end =
        child ? ws_process_reap(child) : (ws_process_end_t){.exit_status = 1};
    if (child)
        ws_file_read_at(printed, 0, text, sizeof text - 1);
    ws_descriptor_close(&printed);
    ws_error_set(output, NULL, "%s", ws_text_trim(text));
    if (!ws_process_has_succeeded(&end))
        ws_error_prefix(output, "%s", arguments[0]);
    return ws_process_has_succeeded(&end);
}

static ws_path_t unit_path(const ws_places_t *places, const char *name) {
    return places->is_system
               ? ws_path_format("%s/etc/systemd/system/%s", ws_places_root(), name)
               : ws_path_format("%s/systemd/user/%s", ws_home_config_folder().text, name);
}

static ws_path_t desktop_entry_path(void) {
    return ws_path_format("%s/autostart/" WS_AUTOSTART_NAME ".desktop",
                          ws_home_config_folder().text);
}

// It exists if lingering was off before, so that leaving turns it off again.
static ws_path_t linger_mark_path(const ws_places_t *places) {
    return ws_path_format("%s/enabled-linger", places->worker_folder.text);
}

static bool has_unit(const ws_places_t *places) {
    return ws_file_name_is_taken(unit_path(places, UNIT).text);
}

static bool write_text(ws_path_t path, void (*print)(FILE *to, const ws_places_t *places),
                       const ws_places_t *places, ws_error_t *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    print(to, places);
    ws_text_stream_close(to);
    const int folder_bytes = (int)(strrchr(path.text, '/') - path.text);
    const bool ok =
        ws_installation_make_folder(ws_path_format("%.*s", folder_bytes, path.text).text, error) &&
        ws_file_replace(path.text, (ws_reader_t){(uint8_t *)text, length}, error);
    free(text);
    return ok;
}

// After `su` or `sudo -u`, the user's manager may run while the environment does not name it. And
// an ordinary PATH lacks the folder of useradd.
static bool reaches_manager(const ws_places_t *places, ws_error_t *error) {
    const ws_path_t runtime =
        ws_path_format("%s/run/user/%u", ws_places_root(), (unsigned)geteuid());
    const char *path = getenv("PATH");
    if (places->is_system)
        setenv("PATH", ws_path_format("%s:/usr/sbin:/sbin", path ? path : "/usr/bin:/bin").text,
               true);
    else if (ws_file_info(runtime.text).kind == WS_FOLDER)
        setenv("XDG_RUNTIME_DIR", runtime.text, true);
    // Without a manager that answers, even `show` may succeed, but it prints nothing.
    return SYSTEMCTL(places, error, "show", "--property=Version") &&
           (strstr(error->text, "Version=") || ws_fail(error, "systemd does not run here"));
}

// By its path, since the manager's XDG_CONFIG_HOME may differ from this shell's.
static bool enable_unit(const ws_places_t *places, ws_error_t *error) {
    const ws_path_t path = unit_path(places, UNIT);
    return write_text(path, ws_print_unit, places, error) &&
           SYSTEMCTL(places, error, "enable", path.text) &&
           SYSTEMCTL(places, error, "daemon-reload");
}

static bool install_service(const ws_places_t *places, FILE *report, ws_error_t *error) {
    if (!reaches_manager(places, error)) {
        ws_error_prefix(error, "--system needs systemd");
        return false;
    }
    static const char OWNER[] = WS_SERVICE_USER ":";
    const bool ok =
        (RUN(error, "id", WS_SERVICE_USER) ||
         RUN(error, "useradd", "--system", "--user-group", "--no-create-home", "--home-dir",
             "/nonexistent", "--shell", "/usr/sbin/nologin", WS_SERVICE_USER)) &&
        RUN(error, "chown", "-h", OWNER, places->worker_folder.text, places->desk.key.text) &&
        write_text(unit_path(places, WS_SERVICE_SLICE), ws_print_slice, places, error) &&
        enable_unit(places, error);
    fprintf(report,
            "  starts     at boot, as the user " WS_SERVICE_USER ", by %s\n"
            "  log        journalctl -u " WS_AUTOSTART_NAME "\n",
            unit_path(places, UNIT).text);
    return ok;
}

// Lingering makes the user's manager run from the boot on, whether or not they are logged in.
static bool linger(const ws_places_t *places) {
    const ws_path_t user = ws_path_format("%u", (unsigned)geteuid());
    ws_error_t output;
    if (RUN(&output, "loginctl", "show-user", user.text, "--property=Linger") &&
        strstr(output.text, "Linger=yes"))
        return true;
    if (!RUN(&output, "loginctl", "--no-ask-password", "enable-linger", user.text))
        return false;
    ws_file_create_private(linger_mark_path(places).text);
    return true;
}

static bool install_user_unit(const ws_places_t *places, FILE *report, ws_error_t *error) {
    if (!enable_unit(places, error))
        return false;
    ws_file_remove(desktop_entry_path().text);
    const bool lingers = linger(places);
    fprintf(report, "  starts     %s, by %s\n", lingers ? "at boot" : "when you log in",
            unit_path(places, UNIT).text);
    if (!lingers)
        fprintf(
            report,
            "             It stops when you log out, unless root runs: loginctl enable-linger %s\n",
            ws_user_name().text);
    fputs("  log        journalctl --user -u " WS_AUTOSTART_NAME "\n", report);
    return true;
}

static bool install_desktop_entry(const ws_places_t *places, FILE *report, ws_error_t *error) {
    fprintf(
        report,
        "  starts     now, and when you log in to a desktop, by %s\n"
        "             No systemd user manager answers here, so it does not start at boot.\n"
        "             'wavesweep join' without a code starts it again, also from cron's @reboot.\n"
        "  log        %s/" WS_WORKER_LOG_FILE "\n",
        desktop_entry_path().text, places->worker_folder.text);
    return write_text(desktop_entry_path(), ws_print_desktop_entry, places, error);
}

bool ws_autostart_install(const ws_places_t *places, FILE *report, ws_error_t *error) {
    if (places->is_system)
        return install_service(places, report, error);
    ws_error_t ignored;
    return reaches_manager(places, &ignored) ? install_user_unit(places, report, error)
                                             : install_desktop_entry(places, report, error);
}

// In a session of its own, and without this process's terminal and pipes, so that neither a logout
// ends it nor a script waits for it.
static bool start_detached(const ws_places_t *places, ws_error_t *error) {
    const char *const arguments[] = {
        places->worker_program.text, "worker", "--settings", places->desk.settings.text, "--state",
        places->worker_folder.text,  "--log",  NULL};
    const ws_path_t log = ws_path_format("%s/" WS_WORKER_LOG_FILE, places->worker_folder.text);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int standard = WS_STDIN; standard <= WS_STDERR; standard++)
        posix_spawn_file_actions_addopen(&actions, standard, log.text,
                                         O_WRONLY | O_CREAT | O_APPEND, 0644);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    pid_t child = 0;
    // The worker must not keep the disk busy from which `join` was run.
    const int cause = chdir("/") != 0 ? errno
                                      : posix_spawn(&child, arguments[0], &actions, &attributes,
                                                    (char *const *)arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause == 0 || ws_fail(error, "cannot start %s: %s", arguments[0], strerror(cause));
}

bool ws_autostart_start(const ws_places_t *places, ws_error_t *error) {
    if (places->is_system || (has_unit(places) && reaches_manager(places, error)))
        return SYSTEMCTL(places, error, "restart", UNIT);
    return start_detached(places, error);
}

void ws_autostart_stop(const ws_places_t *places) {
    ws_error_t ignored;
    if (has_unit(places) && reaches_manager(places, &ignored))
        SYSTEMCTL(places, &ignored, "stop", UNIT);
}

static bool remove_file(ws_path_t path, ws_error_t *error) {
    return !ws_file_name_is_taken(path.text) || unlink(path.text) == 0 ||
           ws_fail(error, "cannot remove %s: %s", path.text, strerror(errno));
}

// It removes the link of `enable` itself too, since the manager may be out of reach.
static bool remove_unit(const ws_places_t *places, ws_error_t *error) {
    ws_error_t ignored;
    const bool tells_manager = has_unit(places) && reaches_manager(places, &ignored);
    if (tells_manager)
        SYSTEMCTL(places, &ignored, "disable", UNIT);
    const ws_path_t link =
        ws_path_format("%s.target.wants/%s", places->is_system ? "multi-user" : "default", UNIT);
    const bool ok = remove_file(unit_path(places, link.text), error) &&
                    remove_file(unit_path(places, UNIT), error) &&
                    remove_file(unit_path(places, WS_SERVICE_SLICE), error);
    if (tells_manager) {
        SYSTEMCTL(places, &ignored, "daemon-reload");
        SYSTEMCTL(places, &ignored, "reset-failed", UNIT);
    }
    return ok;
}

bool ws_autostart_remove(const ws_places_t *places, ws_error_t *error) {
    ws_error_t ignored;
    if (!remove_unit(places, error))
        return false;
    if (places->is_system)
        return !reaches_manager(places, &ignored) || !RUN(&ignored, "id", WS_SERVICE_USER) ||
               RUN(error, "userdel", WS_SERVICE_USER);
    if (ws_file_name_is_taken(linger_mark_path(places).text))
        RUN(&ignored, "loginctl", "--no-ask-password", "disable-linger",
            ws_path_format("%u", (unsigned)geteuid()).text);
    return remove_file(linger_mark_path(places), error) && remove_file(desktop_entry_path(), error);
}

bool ws_autostart_run_service(const ws_places_t *places, ws_error_t *error) {
    (void)places;
    return ws_fail(error, "only Windows runs a service in this way");
}
