#include "tests/fuzz/target.h"
#include "tests/fuzz/tidy_file.h"
#include "waveform/dsp/files/constellation_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    check_tidy_file(&ws_constellation_format, bytes, length);
    return 0;
}
