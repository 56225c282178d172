// The parameters of a model or a command. A description is an array of ws_param_t, and a
// ws_params_t holds one checked value for each of its entries.
#pragma once

#include "common/attachment.h"
#include "common/error.h"
#include "common/fraction.h"

#include <stdint.h>

typedef enum {
    WS_PARAM_INTEGER,
    WS_PARAM_REAL,
    WS_PARAM_CHOICE,   // one of `choices`, in any letter case
    WS_PARAM_NUMBERS,  // up to WS_MAX_NUMBERS of them, written 1/2.5/3
    WS_PARAM_TEXT,     // one line
    WS_PARAM_FILE,     // a file's name; the sweep attaches its contents
    WS_PARAM_FRACTION, // above 0, written 3/4 or 0.75
} ws_param_type_t;

// What a value affects. Only one that bears on blocks is part of a point's identity.
typedef enum {
    WS_BEARS_ON_BLOCKS, // on the result of each block
    WS_BEARS_ON_EXTENT, // on how many blocks there are, as a stop rule does
    WS_BEARS_ON_SPEED,  // on no result at all, so it is not exported either
} ws_bearing_t;

enum { WS_MAX_NUMBERS = 8, WS_MAX_VALUE_BYTES = 4096 };

typedef struct {
    const char *name;
    ws_param_type_t type;
    const char *unit;
    double min, max; // of integers, reals, fractions and each of the numbers; may be infinite
    const char *const *choices; // ends with NULL
    // How a file is read. A choice with a format also takes a Python file, as one more choice.
    const ws_file_format_t *format;
    const char *default_text; // NULL: unset, or derived from the other values
    const char *default_help; // how it is derived
    const char *help;

    // `needs` names an earlier parameter of the description, on which this one depends. This one
    // applies only while that choice has a value whose bit is set in `needs_choices`. That
    // parameter may also be an integer below 32, and the set bits must then be adjacent. If
    // `needs_choices` is 0, it may be of any type, and this one applies only while it is given.
    const char *needs;
    uint32_t needs_choices;

    const char *instead_of; // another way to say the same; only one of the two may be given
    bool is_curve_axis;     // error rates fall as it rises, but for link's binary channels
    // Built-in models only: a sweep that never sets it has no such column, so it exports as before.
    bool is_optional_column;
    ws_bearing_t bearing;
} ws_param_t;

// In a description: the type and the choices of a WS_PARAM_CHOICE.
#define WS_CHOICES(...)                                                                            \
    .type = WS_PARAM_CHOICE, .choices = ((const char *const[]){__VA_ARGS__, NULL})

// Returns the index of the parameter `name` in a description, or -1.
int ws_param_find(const ws_param_t *description, size_t count, const char *name);

// Returns whether this text, as a value of the parameter, is a file's name or an attachment's
// address.
bool ws_param_names_file(const ws_param_t *param, const char *text);

// Appends what the parameter takes, such as "a number from -50 to 100 (dB)".
void ws_param_describe_values(const ws_param_t *param, char *text, size_t size);

// Appends the condition of a parameter that has `needs`, such as "code = conv".
void ws_param_describe_needs(const ws_param_t *description, size_t index, char *text, size_t size);

// Values are addressed by their index in the description. All start unset.
typedef struct ws_params ws_params_t;

// Creates a set of values, all unset, for a description that must outlive it.
ws_params_t *ws_params_new(const ws_param_t *description, size_t count);

// Returns a copy of the values, with their attachments and their note.
ws_params_t *ws_params_copy(const ws_params_t *params);

// Releases the values. Does nothing for NULL.
void ws_params_destroy(ws_params_t *params);

// Returns the description that the values were created for.
const ws_param_t *ws_params_description(const ws_params_t *params);

// Returns the index of the parameter `name` in that description, or -1.
int ws_params_find(const ws_params_t *params, const char *name);

// Sets a value from outside text, after checking its type and range.
bool ws_params_parse(ws_params_t *params, size_t index, const char *text, ws_error_t *error);

// Gives a file parameter that is set its contents, after checking them, and makes any setting that
// the file implies. It takes its own reference to the attachment.
bool ws_params_attach(ws_params_t *params, size_t index, ws_attachment_t *attachment,
                      ws_error_t *error);

// Returns the attachment of a file parameter, or NULL.
ws_attachment_t *ws_params_attachment(const ws_params_t *params, size_t index);

// Sets an integer, or a choice by its index, without a check. It is for values that a model
// derives.
void ws_params_set_integer(ws_params_t *params, size_t index, int64_t value);

// Sets a real number without a check.
void ws_params_set_real(ws_params_t *params, size_t index, double value);

// Sets a fraction without a check.
void ws_params_set_fraction(ws_params_t *params, size_t index, ws_fraction_t value);

// Sets a text without a check.
void ws_params_set_text(ws_params_t *params, size_t index, const char *text);

// Makes a value unset.
void ws_params_unset(ws_params_t *params, size_t index);

// Marks a value as following in full from values that were derived from it. It is still exported,
// but ws_params_equal ignores it, so it is no part of a point's identity. Only the first 128 values
// can be marked.
void ws_params_mark_redundant(ws_params_t *params, size_t index);

// Unsets the parameters that do not apply, and gives each other one its default if it is unset.
void ws_params_apply_defaults(ws_params_t *params);

// Returns whether the parameter's `needs` is met. Call ws_params_apply_defaults first.
bool ws_params_applies(const ws_params_t *params, size_t index);

// Returns whether the parameter has a value.
bool ws_params_is_set(const ws_params_t *params, size_t index);

// Returns the value of an integer, or the index of a choice.
int64_t ws_params_integer(const ws_params_t *params, size_t index);

// Returns the value of a real number.
double ws_params_real(const ws_params_t *params, size_t index);

// Returns the value of a fraction.
ws_fraction_t ws_params_fraction(const ws_params_t *params, size_t index);

// Copies the values of a WS_PARAM_NUMBERS parameter to `numbers`, and returns their count.
size_t ws_params_numbers(const ws_params_t *params, size_t index, double numbers[WS_MAX_NUMBERS]);

// Returns a value as text, in one spelling whatever the user typed. Returns "" if it is unset.
const char *ws_params_text(const ws_params_t *params, size_t index);

// Stores a copy of bytes that a model has worked out from the values. This note is copied with the
// values, and is no part of their identity.
void ws_params_set_note(ws_params_t *params, const void *bytes, size_t length);

// Returns the note's bytes, or NULL if none was set.
const void *ws_params_note(const ws_params_t *params);

// Returns whether two sets for one description have the same values, apart from redundant ones.
bool ws_params_equal(const ws_params_t *a, const ws_params_t *b);
