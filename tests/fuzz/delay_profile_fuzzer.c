#include "tests/fuzz/target.h"
#include "tests/fuzz/tidy_file.h"
#include "waveform/channel/fading.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    check_tidy_file(&ws_delay_profile_format, bytes, length);
    return 0;
}
