// What the owner of a desk is shown: the terms on which it works, and what its worker does now.
#pragma once

#include "common/params.h"

#include <stdio.h>

// Prints when a desk with these settings computes, and what it lets others run.
void ws_desk_print_terms(FILE *to, const ws_params_t *settings);

// Prints all that this user and this machine have joined. It asks no coordinator. Returns false,
// and prints nothing, if there is nothing.
bool ws_desk_print_overview(FILE *to);
