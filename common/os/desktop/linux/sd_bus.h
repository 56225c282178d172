// The part of libsystemd's sd-bus that the questions to logind need. It is loaded while the program
// runs, so that one file serves systems with any systemd from 221 on, and those with none.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct sd_bus sd_bus;
typedef struct sd_bus_message sd_bus_message;

// Each member is the library's function of that name after `sd_bus_`.
typedef struct {
    int (*open_system)(sd_bus **bus);
    int (*is_open)(sd_bus *bus);
    int (*call)(sd_bus *bus, sd_bus_message *call, uint64_t timeout_us, void *error,
                sd_bus_message **reply);
    int (*process)(sd_bus *bus, sd_bus_message **message);
    void (*close)(sd_bus *bus);
    sd_bus *(*unref)(sd_bus *bus);
    int (*message_new_method_call)(sd_bus *bus, sd_bus_message **call, const char *service,
                                   const char *path, const char *interface, const char *method);
    int (*message_append)(sd_bus_message *message, const char *types, ...);
    int (*message_enter_container)(sd_bus_message *message, char type, const char *contents);
    int (*message_read)(sd_bus_message *message, const char *types, ...);
    sd_bus_message *(*message_unref)(sd_bus_message *message);
} ws_sd_bus_t;

// Finds all the functions, or returns false. The library then stays loaded.
bool ws_sd_bus_load(ws_sd_bus_t *sd);
