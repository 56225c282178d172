// What a host and its guest say over a bridge. The host passes a call. The guest may pass
// questions, which the host answers, and ends with WS_RETURN or WS_RAISE. No call depends on an
// earlier one but the first, WS_LOAD, so any guest of the same code can take it.
// python/wavesweep/_calls.py has the same numbers.
#pragma once

// The comment on a word says what the blocks hold when it is passed and, after the arrow, what they
// hold in the answer. A list is a row of texts, each ended by a zero byte.
typedef enum {
    // From the guest.
    WS_RETURN,
    WS_RAISE,    // TEXT: a list of the message, the key at fault, and "1" for a missing import
    WS_ASK_FILE, // TEXT: a hash in hexadecimal -> TEXT: the file
    WS_ASK_DRAW, // NUMBERS: stream, kind, rows, offset in DRAWS -> there, the values

    // From the host.
    WS_ANSWER,
    WS_LOAD,           // TEXT: the file's name; DATA: its bytes
    WS_DESCRIBE_MODEL, // -> TEXT: the list of waveform/runtime/user/description.h
    WS_RUN_BLOCK,      // SETTINGS and more, as in waveform/runtime/user/
    WS_RESOLVE,        // this and the next three are for plug-ins only
    WS_EXCHANGE,
    WS_REPORT,
    WS_REPORT_SERIES,
    WS_DESCRIBE_AGENT, // -> NUMBERS: its roles; this and the rest are as in
                       // waveform/models/cell/agents/
    WS_PREDICT,
    WS_CONTROL,
    WS_START_EPISODE,
    WS_END_EPISODE,
    WS_THEORY, // of a plug-in; SETTINGS, DATA: the name of a column -> its value, as a figure
} ws_word_t;

enum {
    WS_TEXT_BLOCK,
    WS_NUMBERS_BLOCK,
    WS_SETTINGS_BLOCK, // a list with each parameter's value, or "" where it is unset
    WS_STATE_BLOCK,
    WS_DRAWS_BLOCK,
    WS_DATA_BLOCK, // from here on, each call has its own use for them
};

// A guest is started with these. Its standard output and error are a pipe to the host.
enum {
    WS_BRIDGE_DESCRIPTOR = 3,
    WS_LIFELINE_DESCRIPTOR, // see common/os/lifeline.h
    WS_REPORT_DESCRIPTOR,   // the host's standard error
};
