#include "common/os/desktop/desktop.h"

#include "common/memory.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-bus.h>

enum { CALL_TIMEOUT_US = 1000000 };

static const char SERVICE[] = "org.freedesktop.login1",
                  SESSION[] = "org.freedesktop.login1.Session";

struct ws_desktop {
    sd_bus *bus;
    bool is_in_use, has_warned;
};

ws_desktop_t *ws_desktop_new(void) {
    return ws_alloc(1, sizeof(ws_desktop_t));
}

void ws_desktop_destroy(ws_desktop_t *desktop) {
    if (desktop)
        sd_bus_close_unref(desktop->bus);
    free(desktop);
}

// The questions to logind return 1 for yes, 0 for no, and a negative errno on failure.
static int has_text(sd_bus *bus, const char *path, const char *property, const char *value) {
    char *text = NULL;
    const int status =
        sd_bus_get_property_string(bus, SERVICE, path, SESSION, property, NULL, &text);
    const bool is_equal = status >= 0 && strcmp(text, value) == 0;
    free(text);
    return status < 0 ? status : is_equal;
}

static int has_flag(sd_bus *bus, const char *path, const char *property, bool value) {
    int flag = 0;
    const int status =
        sd_bus_get_property_trivial(bus, SERVICE, path, SESSION, property, NULL, 'b', &flag);
    return status < 0 ? status : (flag != 0) == value;
}

// Text sessions are left to the terminals' own times, since logind never calls some of them idle.
static int is_in_use(sd_bus *bus, const char *path) {
    int status = has_text(bus, path, "Type", "wayland");
    status = status == 0 ? has_text(bus, path, "Type", "x11") : status;
    status = status > 0 ? has_text(bus, path, "Class", "user") : status;
    status = status > 0 ? has_flag(bus, path, "Active", true) : status;
    status = status > 0 ? has_flag(bus, path, "IdleHint", false) : status;
    return status > 0 ? has_flag(bus, path, "LockedHint", false) : status;
}

static int is_any_in_use(sd_bus *bus) {
    sd_bus_message *sessions = NULL;
    int status =
        sd_bus_call_method(bus, SERVICE, "/org/freedesktop/login1",
                           "org.freedesktop.login1.Manager", "ListSessions", NULL, &sessions, "");
    if (status >= 0)
        status = sd_bus_message_enter_container(sessions, 'a', "(susso)") > 0 ? 0 : -EBADMSG;
    const char *path = NULL;
    while (status == 0 &&
           sd_bus_message_read(sessions, "(susso)", NULL, NULL, NULL, NULL, &path) > 0) {
        status = is_in_use(bus, path);
        status = status < 0 && status != -ETIMEDOUT ? 0 : status; // the session has just closed
    }
    sd_bus_message_unref(sessions);
    return status;
}

// Connects if need be, and asks whether any desktop is in use.
static int ask(ws_desktop_t *desktop) {
    if (desktop->bus && sd_bus_is_open(desktop->bus) <= 0)
        desktop->bus = sd_bus_close_unref(desktop->bus);
    int status = desktop->bus ? 0 : sd_bus_open_system(&desktop->bus);
    if (status < 0)
        return status;
    sd_bus_set_method_call_timeout(desktop->bus, CALL_TIMEOUT_US);
    status = is_any_in_use(desktop->bus);
    // Signals that logind sends unasked would pile up.
    while (sd_bus_process(desktop->bus, NULL) > 0)
        continue;
    return status;
}

int64_t ws_desktop_quiet_ms(ws_desktop_t *desktop) {
    const int status = ask(desktop);
    if (status != -ETIMEDOUT)
        desktop->is_in_use = status > 0;
    if (status < 0 && !desktop->has_warned)
        fprintf(stderr,
                "warning: logind cannot be asked (%s), so input to a desktop may go unnoticed\n",
                strerror(-status));
    desktop->has_warned |= status < 0;
    return desktop->is_in_use ? 0 : INT64_MAX;
}
