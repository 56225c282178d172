#include "common/os/desktop/desktop.h"

#include "common/memory.h"
#include "common/os/desktop/linux/sd_bus.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CALL_TIMEOUT_US = 1000000 };

static const char SERVICE[] = "org.freedesktop.login1",
                  SESSION[] = "org.freedesktop.login1.Session";

struct ws_desktop {
    ws_sd_bus_t sd;
    sd_bus *bus;
    bool has_library, is_in_use, has_warned;
};

ws_desktop_t *ws_desktop_new(void) {
    ws_desktop_t *desktop = ws_alloc(1, sizeof *desktop);
    desktop->has_library = ws_sd_bus_load(&desktop->sd);
    return desktop;
}

static void disconnect(ws_desktop_t *desktop) {
    desktop->sd.close(desktop->bus);
    desktop->bus = desktop->sd.unref(desktop->bus);
}

void ws_desktop_destroy(ws_desktop_t *desktop) {
    if (desktop && desktop->bus)
        disconnect(desktop);
    free(desktop);
}

// Calls a method of logind. Its arguments are a session's property, or none if that is NULL.
static int call(ws_desktop_t *desktop, const char *path, const char *interface, const char *method,
                const char *property, sd_bus_message **reply) {
    const ws_sd_bus_t *sd = &desktop->sd;
    sd_bus_message *message = NULL;
    int status =
        sd->message_new_method_call(desktop->bus, &message, SERVICE, path, interface, method);
    if (status >= 0 && property)
        status = sd->message_append(message, "ss", SESSION, property);
    if (status >= 0)
        status = sd->call(desktop->bus, message, CALL_TIMEOUT_US, NULL, reply);
    sd->message_unref(message);
    return status;
}

// A text that is read lies in the reply.
static int read_property(ws_desktop_t *desktop, const char *path, const char *property,
                         const char *type, void *value, sd_bus_message **reply) {
    const int status =
        call(desktop, path, "org.freedesktop.DBus.Properties", "Get", property, reply);
    if (status < 0)
        return status;
    return desktop->sd.message_read(*reply, "v", type, value) > 0 ? 0 : -EBADMSG;
}

// The questions to logind return 1 for yes, 0 for no, and a negative errno on failure.
static int has_text(ws_desktop_t *desktop, const char *path, const char *property,
                    const char *value) {
    sd_bus_message *reply = NULL;
    const char *text = "";
    const int status = read_property(desktop, path, property, "s", (void *)&text, &reply);
    const bool is_equal = strcmp(text, value) == 0;
    desktop->sd.message_unref(reply);
    return status < 0 ? status : is_equal;
}

static int has_flag(ws_desktop_t *desktop, const char *path, const char *property, bool value) {
    sd_bus_message *reply = NULL;
    int flag = 0;
    const int status = read_property(desktop, path, property, "b", &flag, &reply);
    desktop->sd.message_unref(reply);
    return status < 0 ? status : (flag != 0) == value;
}

// Text sessions are left to the terminals' own times, since logind never calls some of them idle.
static int is_in_use(ws_desktop_t *desktop, const char *path) {
    int status = has_text(desktop, path, "Type", "wayland");
    status = status == 0 ? has_text(desktop, path, "Type", "x11") : status;
    status = status > 0 ? has_text(desktop, path, "Class", "user") : status;
    status = status > 0 ? has_flag(desktop, path, "Active", true) : status;
    status = status > 0 ? has_flag(desktop, path, "IdleHint", false) : status;
    return status > 0 ? has_flag(desktop, path, "LockedHint", false) : status;
}

static int is_any_in_use(ws_desktop_t *desktop) {
    const ws_sd_bus_t *sd = &desktop->sd;
    sd_bus_message *sessions = NULL;
    int status = call(desktop, "/org/freedesktop/login1", "org.freedesktop.login1.Manager",
                      "ListSessions", NULL, &sessions);
    if (status >= 0)
        status = sd->message_enter_container(sessions, 'a', "(susso)") > 0 ? 0 : -EBADMSG;
    const char *path = NULL;
    while (status == 0 &&
           sd->message_read(sessions, "(susso)", NULL, NULL, NULL, NULL, &path) > 0) {
        status = is_in_use(desktop, path);
        status = status < 0 && status != -ETIMEDOUT ? 0 : status; // the session has just closed
    }
    sd->message_unref(sessions);
    return status;
}

// Connects if need be, and asks whether any desktop is in use.
static int ask(ws_desktop_t *desktop) {
    if (!desktop->has_library)
        return -ELIBACC;
    if (desktop->bus && desktop->sd.is_open(desktop->bus) <= 0)
        disconnect(desktop);
    int status = desktop->bus ? 0 : desktop->sd.open_system(&desktop->bus);
    if (status < 0)
        return status;
    status = is_any_in_use(desktop);
    // Signals that logind sends unasked would pile up.
    while (desktop->sd.process(desktop->bus, NULL) > 0)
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
                desktop->has_library ? strerror(-status) : "libsystemd is missing");
    desktop->has_warned |= status < 0;
    return desktop->is_in_use ? 0 : INT64_MAX;
}
