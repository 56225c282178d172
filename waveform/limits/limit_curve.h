// A limit of theory for one link, as a function of the x that coded_link.h describes.
#pragma once

#include "waveform/limits/coded_link.h"
#include "waveform/limits/information.h"

typedef enum {
    WS_LIMIT_CAPACITY,      // in bits per symbol
    WS_LIMIT_BICM_CAPACITY, // the same, for a receiver that takes each bit of a symbol by itself
    WS_LIMIT_NORMAL,        // the normal approximation of the best code's FER
    WS_LIMIT_UNION,         // the union bound on the BER or the FER
    WS_LIMIT_KINDS,
} ws_limit_kind_t;

// The figure that a limit is set beside.
typedef enum {
    WS_LIMIT_ON_BER,
    WS_LIMIT_ON_FER,
    WS_LIMIT_ON_FIRST_FER, // with HARQ, that of the first transmission
    WS_LIMIT_ON_GOODPUT,
} ws_limit_figure_t;

typedef struct ws_limit_curve ws_limit_curve_t;

// Returns whether the kind says anything about the figure.
bool ws_limit_suits(ws_limit_kind_t kind, ws_limit_figure_t figure);

// Creates a limit that suits the figure. Returns NULL if it does not hold for the link, and says
// what it applies to. The link and the tables must outlive it.
ws_limit_curve_t *ws_limit_curve_new(ws_information_tables_t *tables, const ws_coded_link_t *link,
                                     ws_limit_kind_t kind, ws_limit_figure_t figure,
                                     ws_error_t *error);

// Frees the limit, which may be NULL.
void ws_limit_curve_destroy(ws_limit_curve_t *curve);

// Returns the limit at x.
double ws_limit_curve_at(const ws_limit_curve_t *curve, double x);

// Sets the x at which the limit has this value. If there is none, it returns false, and sets the
// end of the range of x at which the limit comes nearest.
bool ws_limit_curve_solve(const ws_limit_curve_t *curve, double value, double *x);
