#include "common/simd/math.h"
#include "waveform/mimo/algebra.h"
#include "waveform/mimo/complex_simd.h"
#include "waveform/mimo/receiver.h"

// Returns the interference power at the output of stream `own`'s filter, from the other streams in
// the range from `first` up to `end`.
WS_INLINE vf32 leakage(const ws_arrivals_t *arrivals, const ws_complex_row_t *filter, size_t own,
                       size_t first, size_t end, size_t at) {
    vf32 sum = {0};
    for (size_t stream = first; stream < end; stream++)
        if (stream != own)
            sum += vc32_power(vector_dot(arrivals->gains + stream * arrivals->antennas, filter,
                                         arrivals->antennas, at));
    return sum;
}

// Equation 1 of Jin, Roy and Henderson, "Efficient PHY Layer Abstraction for Fast Simulations in
// Complex System Environments", with the filter first scaled so that the signal's power is 1.
static void design(const ws_arrivals_t *arrivals, const ws_receiver_settings_t *settings,
                   ws_receiver_t *receiver) {
    const ws_real_row_t *believed_noise_power = &settings->believed_noise_power;
    const size_t antennas = arrivals->antennas, known = arrivals->known_streams;
    // For a lone stream, the MMSE filter is a multiple of the matched one.
    const ws_complex_row_t *biased = known == 1 ? arrivals->gains : receiver->filters;
    if (known > 1)
        ws_algebra_kernels()->duals((ws_vectors_t){arrivals->gains, known, antennas},
                                    believed_noise_power, arrivals->own_streams, receiver->filters,
                                    NULL);
    for (size_t own = 0; own < arrivals->own_streams; own++) {
        const size_t first = own * antennas;
        ws_complex_row_t *filter = receiver->filters + first;
        FOR_LANES (at) {
            const vf32 gain = vector_dot(arrivals->gains + first, biased + first, antennas, at).re;
            vector_scale(biased + first, 1.0F / vf32_max(gain, vf32_splat(TINY)), antennas, at,
                         filter);
        }
        FOR_LANES (at) {
            const vf32 noise_gain = vector_power(filter, antennas, at);
            const vf32 between = leakage(arrivals, filter, own, 0, known, at) + TINY;
            const vf32 outside = leakage(arrivals, filter, own, known, arrivals->streams, at);
            const vf32 believed_noise = noise_gain * vf32_load(believed_noise_power->frames + at);
            const vf32 believed_sinr = 1.0F / (between + believed_noise);
            const vf32 weight = settings->is_unbiased ? believed_sinr : 1.0F + believed_sinr;
            vf32_store(receiver->weights[own].frames + at, weight);
            vf32_store(receiver->sinrs[own].frames + at,
                       1.0F / (between + outside + noise_gain * settings->noise_power));
            if (!settings->is_unbiased)
                vector_scale(filter, believed_sinr / weight, antennas, at, filter);
        }
    }
}

static void spread(const ws_complex_row_t *gains, size_t streams, size_t antennas,
                   const ws_symbols_t *symbols, ws_complex_row_t *received) {
    for (size_t row = 0; row < symbols->rows; row += streams, received += antennas)
        for (size_t antenna = 0; antenna < antennas; antenna++) {
            vc32 sums[WS_BATCH / LANES32];
            WS_UNROLL
            FOR_LANES (at)
                sums[at / LANES32] = vc32_load(received + antenna, at);
            for (size_t stream = 0; stream < streams; stream++) {
                const size_t first = (row + stream) * WS_BATCH;
                WS_UNROLL
                FOR_LANES (at) {
                    const vc32 symbol = {vf32_load(symbols->i + first + at),
                                         vf32_load(symbols->q + first + at)};
                    sums[at / LANES32] = vc32_add(
                        sums[at / LANES32],
                        vc32_times(vc32_load(gains + stream * antennas + antenna, at), symbol));
                }
            }
            WS_UNROLL
            FOR_LANES (at)
                vc32_store(received + antenna, at, sums[at / LANES32]);
        }
}

static void equalise(const ws_receiver_t *receiver, size_t streams, size_t antennas,
                     const ws_complex_row_t *received, ws_symbols_t *symbols) {
    for (size_t row = 0; row < symbols->rows; received += antennas)
        for (size_t stream = 0; stream < streams; stream++, row++) {
            WS_UNROLL
            FOR_LANES (at) {
                const vc32 symbol =
                    vector_dot(received, receiver->filters + stream * antennas, antennas, at);
                vf32_store(symbols->i + row * WS_BATCH + at, symbol.re);
                vf32_store(symbols->q + row * WS_BATCH + at, symbol.im);
                vf32_store(symbols->gain + row * WS_BATCH + at,
                           vf32_load(receiver->weights[stream].frames + at));
            }
        }
    symbols->has_gain = true;
}

static void add_sinrs_db(const ws_receiver_t *receiver, size_t streams, ws_real_row_t *sum_db) {
    for (size_t stream = 0; stream < streams; stream++)
        FOR_LANES (at) {
            const vf32 sinr = vf32_load(receiver->sinrs[stream].frames + at) + TINY;
            vf32_store(sum_db->frames + at, vf32_load(sum_db->frames + at) + 10 * vf32_log10(sinr));
        }
}

WS_DEFINE_KERNELS(ws_receiver_kernels) = {design, spread, equalise, add_sinrs_db};
