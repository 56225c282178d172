// What a standing coordinator tells its clients, as plain structures, and how they travel in a
// request and a reply. The service fills them and report/status_text.h prints them.
//
// Every text is allocated and never NULL; it is empty where there is nothing to say. To add a
// field, give it a new tag in status.c. Older programs skip it.
#pragma once

#include "protocol/tagged.h"
#include "protocol/wire.h"

// Returns the word for a state, as it is stored and shown.
const char *ws_sweep_state_name(ws_sweep_state_t state);

// How long a sweep will still run. Both figures are estimates from the speed so far, and 0 stands
// for unknown.
typedef struct {
    double likely_s;  // if the error rates go on falling as they have
    double longest_s; // if every open point runs to its max_frames and none is skipped
} ws_time_left_t;

typedef struct {
    uint64_t id;
    ws_sweep_state_t state;
    char *title, *owner, *submitted_utc;
    uint64_t points, ended_points;
    char *failure;

    // Of a running sweep only.
    uint64_t available_workers; // those that are working and not excluded from this sweep
    ws_time_left_t time_left;
    char *wait_reason; // why none of its blocks is lent yet
    char *warning;     // the latest from the checks of users' code, or advice on its stop rule
} ws_sweep_status_t;

// The protocol carries these numbers.
typedef enum { WS_WORKING, WS_RESTING, WS_SILENT, WS_ABSENT, WS_SHUT_OUT } ws_worker_state_t;

typedef struct {
    char *name; // KEY/MACHINE
    ws_worker_state_t state;
    uint64_t threads, blocks;
    double speed;     // of one thread, where the farm's average is 1
    double present_s; // the time for which it was available while there was work
    double share;     // of all work done, from 0 to 1
} ws_worker_status_t;

// What a worker is, and why it does not compute; or a machine that is known but absent.
typedef struct {
    char *name; // KEY/MACHINE, or only KEY if no machine has used that key yet
    char *version, *system;
    bool is_absent;
    double absent_s;   // 0 if it has not been seen since the coordinator started
    char *rest_reason; // empty unless it rests
    char *sits_out;    // why it cannot compute some models
    char *note;        // such as why it was refused, or why an update was
} ws_desk_status_t;

// The workers that cannot run a sweep for one and the same reason.
typedef struct {
    uint64_t sweep_id;
    char *reason;
    ws_text_list_t workers;
} ws_exclusion_status_t;

// The whole farm, or one sweep with its exclusions and no workers. Start it zeroed.
typedef struct {
    ws_sweep_status_t *sweeps;
    ws_worker_status_t *workers;
    ws_exclusion_status_t *exclusions;
    ws_desk_status_t *desks; // sorted by name, with the absent ones last
    size_t sweep_count, worker_count, exclusion_count, desk_count;
    bool is_cut_short; // some entries did not fit in the reply
} ws_farm_status_t;

// Frees all that the status holds, and zeroes it.
void ws_farm_status_clear(ws_farm_status_t *status);

// Appends the status as the data of a reply. Entries that do not fit in one page are left out.
void ws_farm_status_encode(const ws_farm_status_t *status, ws_buffer_t *to);

// Returns whether a reply's data is an encoded status. A coordinator of version 0.1.0 sends text.
bool ws_is_farm_status(ws_bytes_t data);

// Decodes a reply's data. If that is malformed, it fails and leaves the status empty.
bool ws_farm_status_decode(ws_bytes_t data, ws_farm_status_t *status);

// A sweep that the coordinator has accepted. It travels in the reply's `sweep_id` and `data`.
typedef struct {
    uint64_t sweep_id;
    char *warnings; // from the sweep's models, as lines; release with free()
} ws_accepted_sweep_t;

enum { WS_MAX_TABLE_COLUMNS = 65535 };

// The data of every request but a submission. A client of version 0.1.0 sends none, which reads as
// all zeros, and a coordinator of that version ignores them.
typedef struct {
    bool reads_status;      // the client takes a ws_farm_status_t instead of text
    uint64_t table_columns; // the width that a table for people must fit; 0 for any
} ws_request_options_t;

// Appends the options as the data of a request.
void ws_request_options_encode(const ws_request_options_t *options, ws_buffer_t *to);

// Decodes a request's data, and fails if it is malformed.
bool ws_request_options_decode(ws_bytes_t data, ws_request_options_t *options);
