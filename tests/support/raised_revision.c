// Linked with the program, this makes `wavesweep_next`: a later build, in which model link has
// another revision.
#include "waveform/model.h"

extern ws_model_t ws_link_model;

__attribute__((constructor)) static void raise_revision(void) {
    ws_link_model.revision++;
}
