// Lets a kernel be compiled for each usual weight of a row.
#pragma once

#include <stddef.h>

enum { WS_LDPC_MAX_CONSTANT_WEIGHT = 22 };

// Runs `statement` with `constant` set to `weight`, known at compile time for the row weights of
// the standards' codes, so that loops over a row unroll.
#define WS_WEIGHT_CASE(value, constant, statement)                                                 \
    case value: {                                                                                  \
        const size_t constant = value;                                                             \
        statement;                                                                                 \
    } break;
#define WS_WITH_CONSTANT_WEIGHT(weight, constant, statement)                                       \
    switch (weight) {                                                                              \
        WS_WEIGHT_CASE(2, constant, statement)                                                     \
        WS_WEIGHT_CASE(3, constant, statement)                                                     \
        WS_WEIGHT_CASE(4, constant, statement)                                                     \
        WS_WEIGHT_CASE(5, constant, statement)                                                     \
        WS_WEIGHT_CASE(6, constant, statement)                                                     \
        WS_WEIGHT_CASE(7, constant, statement)                                                     \
        WS_WEIGHT_CASE(8, constant, statement)                                                     \
        WS_WEIGHT_CASE(9, constant, statement)                                                     \
        WS_WEIGHT_CASE(10, constant, statement)                                                    \
        WS_WEIGHT_CASE(11, constant, statement)                                                    \
        WS_WEIGHT_CASE(14, constant, statement)                                                    \
        WS_WEIGHT_CASE(15, constant, statement)                                                    \
        WS_WEIGHT_CASE(19, constant, statement)                                                    \
        WS_WEIGHT_CASE(20, constant, statement)                                                    \
        WS_WEIGHT_CASE(21, constant, statement)                                                    \
        WS_WEIGHT_CASE(22, constant, statement)                                                    \
    default: {                                                                                     \
        const size_t constant = weight;                                                            \
        statement;                                                                                 \
    }                                                                                              \
    }
