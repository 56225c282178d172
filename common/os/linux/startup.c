#include "common/os/startup.h"

#include "common/os/descriptors.h"

// NOLINTNEXTLINE(readability-non-const-parameter): Windows changes the count
bool ws_startup_prepare(int *argc, char ***argv, ws_error_t *error) {
    (void)argc, (void)argv;
    return ws_descriptors_fill_standard(error);
}
