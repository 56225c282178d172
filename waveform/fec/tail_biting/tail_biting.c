// The decoder first goes around the trellis from all states at once, as the wrap-around Viterbi
// algorithm does. That bounds the cost of each state's codewords, and mostly proves one the best.
// The states that may still beat it are then tried one by one, each in a lane of its own.
#include "waveform/fec/tail_biting/tail_biting.h"

#include "common/memory.h"
#include "waveform/fec/tail_biting/pass_kernels.h"

#include <stdlib.h>
#include <string.h>

enum {
    WRAPS = 2,
    MAX_STEP_COST = WS_CONV_MAX_OUTPUTS * WS_LLR_MAX,
    // More than it can cost to reach any state from any other.
    UNREACHED_COST = (WS_CONV_MAX_MEMORY + 1) * MAX_STEP_COST,
    NO_STATE = -1,
};
_Static_assert(UNREACHED_COST + WS_MAX_TAIL_BITING_BITS * MAX_STEP_COST < INT32_MAX >>
                   WS_ORIGIN_BITS,
               "a metric fits in 32 bits");

struct ws_tail_biting {
    ws_metric_row_t starts[WS_MAX_CIRCULAR_STATES], metrics[WS_MAX_CIRCULAR_STATES];
    ws_codeword_bounds_t known;
    ws_circular_trellis_t trellis;
    ws_conv_code_t code;
    unsigned memory;
    size_t sent_bits;
    uint32_t *wrapped; // the information bits behind their last `memory`
    uint32_t *decisions;
    ws_llr_row_t *trial_llrs;
    const atomic_bool *is_abandoned;
};

ws_tail_biting_t *ws_tail_biting_new(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                                     size_t info_bits) {
    ws_tail_biting_t *self = ws_alloc(1, sizeof *self);
    self->code = *code;
    self->memory = ws_conv_memory(code);
    self->sent_bits = ws_puncturing_sent_bits(puncturing, info_bits);
    ws_circular_trellis_t *trellis = &self->trellis;
    trellis->steps = info_bits;
    trellis->states = (size_t)1 << self->memory;
    trellis->outputs = code->outputs;
    trellis->puncturing = *puncturing;
    for (unsigned bits = 0; bits < 2 * trellis->states; bits++)
        trellis->labels[bits] = (uint8_t)ws_conv_label(code, bits);
    trellis->scratch = ws_alloc(2 * trellis->states, WS_CACHE_LINE_BYTES);
    self->wrapped = ws_alloc(self->memory + info_bits, sizeof *self->wrapped);
    self->decisions = ws_alloc(info_bits * trellis->states, sizeof *self->decisions);
    self->trial_llrs = ws_alloc(self->sent_bits, sizeof *self->trial_llrs);
    return self;
}

void ws_tail_biting_destroy(ws_tail_biting_t *self) {
    if (!self)
        return;
    free(self->trellis.scratch);
    free(self->wrapped);
    free(self->decisions);
    free(self->trial_llrs);
    free(self);
}

void ws_tail_biting_watch(ws_tail_biting_t *self, const atomic_bool *is_abandoned) {
    self->is_abandoned = is_abandoned;
}

void ws_tail_biting_encode(ws_tail_biting_t *self, const uint32_t *info, uint32_t *coded) {
    const ws_puncturing_t *puncturing = &self->trellis.puncturing;
    const size_t steps = self->trellis.steps;
    memcpy(self->wrapped, info + steps - self->memory, self->memory * sizeof *info);
    memcpy(self->wrapped + self->memory, info, steps * sizeof *info);
    for (size_t step = 0; step < steps; step++)
        for (unsigned sent = puncturing->sent[step % puncturing->period]; sent; sent &= sent - 1) {
            uint32_t word = 0;
            for (unsigned taps = self->code.generators[__builtin_ctz(sent)]; taps; taps &= taps - 1)
                word ^= self->wrapped[step + (size_t)__builtin_ctz(taps)];
            *coded++ = word;
        }
}

// Starts the next wrap with the last one's costs, less the least of them.
static void carry_costs_over(ws_tail_biting_t *self) {
    const size_t states = self->trellis.states;
    ws_metric_row_t least = self->metrics[0];
    for (size_t state = 1; state < states; state++)
        for (size_t lane = 0; lane < WS_BATCH; lane++)
            least.lanes[lane] = WS_MIN(least.lanes[lane], self->metrics[state].lanes[lane]);
    const int32_t cost_mask = -(1 << WS_ORIGIN_BITS);
    for (size_t state = 0; state < states; state++)
        for (size_t lane = 0; lane < WS_BATCH; lane++)
            self->starts[state].lanes[lane] = self->metrics[state].lanes[lane] =
                ((self->metrics[state].lanes[lane] - least.lanes[lane]) & cost_mask) |
                (int32_t)state;
}

// Returns those of `frames` whose best codeword is not yet certain. A later wrap finds nothing
// better for a frame that is settled, so its result does not depend on the others.
static uint32_t wrap_around(ws_tail_biting_t *self, const ws_llr_row_t *llrs, uint32_t frames) {
    const size_t states = self->trellis.states;
    memset(self->metrics, 0, states * sizeof self->metrics[0]);
    memset(self->known.bounds, 0, states * sizeof self->known.bounds[0]);
    for (size_t lane = 0; lane < WS_BATCH; lane++) {
        self->known.best_costs.lanes[lane] = INT32_MAX;
        self->known.best_states.lanes[lane] = 0;
    }
    for (size_t wrap = 0; wrap < WRAPS && frames; wrap++) {
        carry_costs_over(self);
        ws_circular_pass_kernels()->pass(&self->trellis, llrs, self->metrics, NULL);
        frames &=
            ws_circular_pass_kernels()->tighten(self->starts, self->metrics, states, &self->known);
    }
    return frames;
}

static void pass_from(ws_tail_biting_t *self, const ws_metric_row_t *start_states,
                      const ws_llr_row_t *llrs, uint32_t *decisions) {
    for (size_t state = 0; state < self->trellis.states; state++)
        for (size_t lane = 0; lane < WS_BATCH; lane++)
            self->metrics[state].lanes[lane] = UNREACHED_COST << WS_ORIGIN_BITS;
    for (size_t lane = 0; lane < WS_BATCH; lane++)
        self->metrics[start_states->lanes[lane]].lanes[lane] = 0;
    ws_circular_pass_kernels()->pass(&self->trellis, llrs, self->metrics, decisions);
}

// Takes the state with the lowest bound off the frame's list, if it may beat the best codeword.
static int32_t take_open_state(ws_tail_biting_t *self, size_t frame) {
    int32_t least = self->known.best_costs.lanes[frame], found = NO_STATE;
    for (int32_t state = 0; state < (int32_t)self->trellis.states; state++)
        if (self->known.bounds[state].lanes[frame] < least) {
            least = self->known.bounds[state].lanes[frame];
            found = state;
        }
    if (found != NO_STATE)
        self->known.bounds[found].lanes[frame] = INT32_MAX;
    return found;
}

// Shares the lanes among the frames' open states, and returns the frames that may have more. Of two
// equal codewords the one taken first wins, however many states are tried at a time.
static uint32_t try_states(ws_tail_biting_t *self, const ws_llr_row_t *llrs, uint32_t frames) {
    ws_metric_row_t states = {0};
    size_t frame_of_lane[WS_BATCH], count = 0;
    while (frames && count < WS_BATCH)
        for (uint32_t left = frames; left && count < WS_BATCH; left &= left - 1) {
            const size_t frame = (size_t)__builtin_ctz(left);
            const int32_t state = take_open_state(self, frame);
            if (state == NO_STATE) {
                frames &= ~(1U << frame);
                continue;
            }
            states.lanes[count] = state;
            frame_of_lane[count++] = frame;
        }
    if (count == 0)
        return 0;
    for (size_t bit = 0; bit < self->sent_bits; bit++)
        for (size_t lane = 0; lane < count; lane++)
            self->trial_llrs[bit].frames[lane] = llrs[bit].frames[frame_of_lane[lane]];
    pass_from(self, &states, self->trial_llrs, NULL);
    for (size_t lane = 0; lane < count; lane++) {
        const int32_t cost = self->metrics[states.lanes[lane]].lanes[lane] >> WS_ORIGIN_BITS;
        if (cost < self->known.best_costs.lanes[frame_of_lane[lane]]) {
            self->known.best_costs.lanes[frame_of_lane[lane]] = cost;
            self->known.best_states.lanes[frame_of_lane[lane]] = states.lanes[lane];
        }
    }
    return frames;
}

static void trace_back(const ws_tail_biting_t *self, uint32_t *info) {
    const size_t state_count = self->trellis.states;
    uint32_t states[WS_BATCH];
    memcpy(states, self->known.best_states.lanes, sizeof states);
    for (size_t step = self->trellis.steps; step-- > 0;) {
        const uint32_t *decisions = self->decisions + step * state_count;
        uint32_t inputs = 0;
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            const uint32_t state = states[frame];
            inputs |= state >> (self->memory - 1) << frame;
            states[frame] =
                (2 * state & (uint32_t)(state_count - 1)) | (decisions[state] >> frame & 1);
        }
        info[step] = inputs;
    }
}

void ws_tail_biting_decode(ws_tail_biting_t *self, const ws_llr_row_t *llrs, uint32_t frames,
                           uint32_t *info) {
    frames = wrap_around(self, llrs, frames);
    while (frames && !(self->is_abandoned && *self->is_abandoned))
        frames = try_states(self, llrs, frames);
    pass_from(self, &self->known.best_states, llrs, self->decisions);
    trace_back(self, info);
}
