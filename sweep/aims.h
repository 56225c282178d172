// What a series aims at: the sweep's own keys, read against the model of that series.
#pragma once

#include "sweep/question.h"
#include "sweep/series.h"

typedef struct {
    ws_stop_rule_t rule;
    bool has_question; // it has a target or an automatic axis
    ws_question_t question;
    bool is_paired;
    uint64_t max_workers;
    char warning[300]; // may be empty
} ws_aims_t;

// Reads the aims of a series. Fails if a key does not fit its model or the other keys.
bool ws_aims_read(ws_aims_t *aims, const ws_series_t *series, ws_error_t *error);

// Refuses a key of the stop rule that the model of none of these series takes.
bool ws_aims_check_key(const ws_series_t *series, size_t count, const ws_setting_t *setting,
                       ws_error_t *error);
