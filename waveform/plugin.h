// All that a C plug-in needs; docs/own-models.md says how to write and build one. A plug-in defines
// a ws_model_t, as the built-in models do, and names it once:
//
//     WS_PLUGIN(my_model);
//
// It may leave out `prepare` and `release`; `run_block` then gets the parameters as `prepared`. It
// needs no `revision`, `probes` or `known_answer`: the hash of the file tells its versions apart,
// and the coordinator computes the answer that workers must match.
//
// The headers that this file brings in are the public ones. The build installs them, and the
// program exports exactly what they declare (cmake/plugins.cmake). Once released, they may change
// only by the rules of plugin_entry.h.
#pragma once

#include "common/exact_math.h"
#include "common/interval.h"
#include "common/memory.h"
#include "seedtable/stream.h"
#include "seedtable/table.h"
#include "waveform/channel/fading.h"
#include "waveform/coding/coder.h"
#include "waveform/dsp/constellation.h"
#include "waveform/dsp/flat_channel.h"
#include "waveform/dsp/modem.h"
#include "waveform/fec/conv.h"
#include "waveform/fec/framing.h"
#include "waveform/ldpc/alist.h"
#include "waveform/ldpc/decoder.h"
#include "waveform/ldpc/wifi_codes.h"
#include "waveform/model.h"
#include "waveform/nr/interferer.h"
#include "waveform/ofdm/subcarrier_channel.h"
#include "waveform/plugin_entry.h"

#include <math.h>
