#include "waveform/fec/polar/decoder.h"

#include "common/memory.h"
#include "waveform/fec/polar/batch_kernels.h"
#include "waveform/fec/polar/list_kernels.h"

#include <stdlib.h>
#include <string.h>

// Each list is this many times as long as the one that is tried before it.
enum { LIST_GROWTH = 4, MAX_STAGES = 3, ADAPTIVE_CRC_BITS = 20 };

typedef struct {
    ws_decoding_t *decoding;
    unsigned frame;
} owner_t;

// Frames on their way to a stage, with the lane in which the soft bits of each are.
typedef struct {
    const ws_llr_row_t *llrs;
    size_t count, taken;
    owner_t owners[WS_BATCH];
    int16_t lanes[WS_BATCH];
} arrivals_t;

// The frames that wait for a pass with one size of list, which is more than 1.
typedef struct {
    size_t list_size, group_lanes;
    ws_llr_row_t *llrs;
    size_t count;
    owner_t owners[WS_BATCH];
    arrivals_t arrivals;
} stage_t;

struct ws_polar_decoder {
    const ws_polar_code_t *code;
    const ws_polar_list_kernels_t *kernels;
    ws_polar_schedule_t single_schedule, list_schedule;
    bool starts_single; // with plain successive cancellation, on the batch as it comes
    stage_t stages[MAX_STAGES];
    size_t stage_count, crc_attempts;
    ws_llr_row_t *with_shortened; // NULL if no bit is
    ws_polar_pass_t pass;
    uint32_t *messages; // of the paths of a pass
};

static size_t attempts_of(ws_polar_options_t options) {
    return options.crc_attempts ? options.crc_attempts : options.list_size;
}

bool ws_polar_is_adaptive(ws_polar_options_t options, unsigned crc_bits) {
    return crc_bits >= ADAPTIVE_CRC_BITS && attempts_of(options) >= options.list_size;
}

static void add_stages(ws_polar_decoder_t *self, size_t list_size, bool adapts) {
    self->starts_single = adapts || list_size == 1;
    for (size_t size = list_size; size > 1; size = adapts ? size / LIST_GROWTH : 1)
        self->stage_count++;
    for (size_t i = self->stage_count; i-- > 0; list_size /= LIST_GROWTH)
        self->stages[i] = (stage_t){.list_size = list_size,
                                    .group_lanes = ws_polar_round_up(list_size),
                                    .llrs = ws_alloc(self->code->length, sizeof(ws_llr_row_t))};
}

static ws_llr_row_t *shortened_rows(const ws_polar_code_t *code) {
    if (!memchr(code->roles, WS_POLAR_SHORTENED, code->length))
        return NULL;
    ws_llr_row_t *rows = ws_alloc(code->length, sizeof *rows);
    for (size_t i = 0; i < code->length; i++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            rows[i].frames[frame] = WS_POLAR_SURE_LLR;
    return rows;
}

ws_polar_decoder_t *ws_polar_decoder_new(const ws_polar_code_t *code, ws_polar_options_t options) {
    ws_polar_decoder_t *self = ws_alloc(1, sizeof *self);
    self->code = code;
    self->kernels = options.is_exact ? ws_polar_sum_product_kernels() : ws_polar_min_sum_kernels();
    self->single_schedule = ws_polar_schedule(code, false);
    self->list_schedule = ws_polar_schedule(code, true);
    add_stages(self, options.list_size, ws_polar_is_adaptive(options, code->crc.bits));
    self->crc_attempts = attempts_of(options);
    self->with_shortened = shortened_rows(code);
    self->pass = (ws_polar_pass_t){.code = code,
                                   .memory = ws_alloc(self->kernels->memory_bytes(code->length), 1),
                                   .codewords = ws_alloc(code->length, sizeof(uint32_t))};
    self->messages = ws_alloc(code->message_bits, sizeof *self->messages);
    return self;
}

void ws_polar_decoder_destroy(ws_polar_decoder_t *decoder) {
    free(decoder->single_schedule.steps);
    free(decoder->list_schedule.steps);
    for (size_t i = 0; i < decoder->stage_count; i++)
        free(decoder->stages[i].llrs);
    free(decoder->with_shortened);
    free(decoder->pass.memory);
    free(decoder->pass.codewords);
    free(decoder->messages);
    free(decoder);
}

void ws_polar_decoder_watch(ws_polar_decoder_t *decoder, const atomic_bool *is_abandoned) {
    decoder->pass.is_abandoned = is_abandoned;
}

static bool is_abandoned(const ws_polar_decoder_t *self) {
    return self->pass.is_abandoned && *self->pass.is_abandoned;
}

// Writes the message of the path in each lane.
static void run_pass(ws_polar_decoder_t *self, const ws_llr_row_t *llrs, size_t list_size,
                     uint32_t *messages) {
    const ws_polar_code_t *code = self->code;
    ws_polar_pass_t *pass = &self->pass;
    pass->schedule = list_size > 1 ? &self->list_schedule : &self->single_schedule;
    pass->list_size = list_size;
    pass->group_lanes = ws_polar_round_up(list_size);
    pass->llrs = llrs;
    self->kernels->decode(pass);
    if (!code->is_systematic)
        ws_polar_batch_kernels()->transform(pass->codewords, code->length);
    for (size_t i = 0; i < code->message_bits; i++)
        messages[i] = pass->codewords[code->message_positions[i]];
    ws_polar_mask_crc(code, NULL, messages);
}

static uint32_t failing_lanes(const ws_polar_code_t *code, const uint32_t *messages) {
    const size_t info_bits = code->message_bits - code->crc.bits;
    uint32_t check[WS_MAX_CRC_BITS], failing = 0;
    ws_crc_compute(&code->crc, messages, info_bits, check);
    for (size_t i = 0; i < code->crc.bits; i++)
        failing |= check[i] ^ messages[info_bits + i];
    return failing;
}

// Returns the best path that meets the CRC, or else the best of all. Of equals it takes the first.
static unsigned best_lane(const int32_t *metrics, uint32_t failing, unsigned first, size_t count) {
    unsigned best = first;
    for (unsigned lane = first + 1; lane < first + count; lane++) {
        const uint32_t fails = failing >> lane & 1, best_fails = failing >> best & 1;
        if (fails != best_fails ? best_fails : metrics[lane] < metrics[best])
            best = lane;
    }
    return best;
}

static unsigned chosen_lane(const ws_polar_decoder_t *self, uint32_t failing, unsigned first,
                            size_t count) {
    const int32_t *metrics = self->pass.metrics;
    const unsigned best = best_lane(metrics, failing, first, count);
    size_t ahead = 0;
    for (unsigned lane = first; lane < first + count; lane++)
        ahead += metrics[lane] < metrics[best] || (metrics[lane] == metrics[best] && lane < best);
    return ahead < self->crc_attempts ? best : best_lane(metrics, 0, first, count);
}

static arrivals_t *open_arrivals(stage_t *stage, const ws_llr_row_t *llrs) {
    stage->arrivals.llrs = llrs;
    stage->arrivals.count = stage->arrivals.taken = 0;
    return &stage->arrivals;
}

static void add_arrival(arrivals_t *arrivals, owner_t owner, unsigned lane) {
    arrivals->owners[arrivals->count] = owner;
    arrivals->lanes[arrivals->count++] = (int16_t)lane;
}

// Empties the stage. Frames that fail become the arrivals of the next one, if there is one.
static void run_stage(ws_polar_decoder_t *self, size_t index) {
    stage_t *stage = &self->stages[index];
    arrivals_t *next = index + 1 < self->stage_count ? open_arrivals(stage + 1, stage->llrs) : NULL;
    uint32_t failing = 0;
    if (!is_abandoned(self)) {
        run_pass(self, stage->llrs, stage->list_size, self->messages);
        failing = failing_lanes(self->code, self->messages);
    }
    for (size_t i = 0; i < stage->count; i++) {
        const owner_t owner = stage->owners[i];
        const unsigned lane =
            chosen_lane(self, failing, (unsigned)(i * stage->group_lanes), stage->list_size);
        if (next && failing >> lane & 1) {
            add_arrival(next, owner, lane);
            continue;
        }
        ws_polar_batch_kernels()->copy_frame(self->messages, lane, self->code->message_bits,
                                             owner.decoding->bits, owner.frame);
        owner.decoding->pending &= ~(1U << owner.frame);
    }
    stage->count = 0;
}

// Moves as many arrivals into the stage's lanes as fit, and returns whether those are full.
static bool admit(const ws_polar_decoder_t *self, stage_t *stage) {
    arrivals_t *arrivals = &stage->arrivals;
    ws_llr_row_t sources;
    memset(&sources, -1, sizeof sources);
    size_t lane = stage->count * stage->group_lanes;
    for (; lane < WS_BATCH && arrivals->taken < arrivals->count; arrivals->taken++) {
        stage->owners[stage->count++] = arrivals->owners[arrivals->taken];
        for (size_t i = 0; i < stage->group_lanes; i++)
            sources.frames[lane++] = arrivals->lanes[arrivals->taken];
    }
    if (!is_abandoned(self))
        ws_polar_batch_kernels()->copy_llrs(arrivals->llrs, &sources, self->code->length,
                                            stage->llrs);
    return lane == WS_BATCH;
}

// Admits all arrivals, and runs each stage that fills up. Later stages go first, since the soft
// bits of their arrivals are still in the lanes of the stage before.
static void settle(ws_polar_decoder_t *self) {
    for (size_t index = self->stage_count; index-- > 0;) {
        stage_t *stage = &self->stages[index];
        if (stage->arrivals.taken < stage->arrivals.count && admit(self, stage)) {
            run_stage(self, index);
            index = self->stage_count;
        }
    }
}

void ws_polar_decoder_submit(ws_polar_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                             ws_decoding_t *decoding) {
    const ws_polar_code_t *code = decoder->code;
    decoding->pending = 0;
    if (!frames)
        return;
    if (decoder->with_shortened) {
        for (size_t i = 0; i < code->length; i++)
            if (code->roles[i] != WS_POLAR_SHORTENED)
                decoder->with_shortened[i] = llrs[i];
        llrs = decoder->with_shortened;
    }
    if (decoder->starts_single) {
        run_pass(decoder, llrs, 1, decoding->bits);
        if (decoder->stage_count == 0)
            return;
        frames &= failing_lanes(code, decoding->bits);
    }
    decoding->pending = frames;
    arrivals_t *arrivals = open_arrivals(decoder->stages, llrs);
    for (; frames; frames &= frames - 1) {
        const unsigned frame = (unsigned)__builtin_ctz(frames);
        add_arrival(arrivals, (owner_t){decoding, frame}, frame);
    }
    settle(decoder);
}

static bool holds(const stage_t *stage, const ws_decoding_t *decoding) {
    for (size_t i = 0; i < stage->count; i++)
        if (stage->owners[i].decoding == decoding)
            return true;
    return false;
}

void ws_polar_decoder_finish(ws_polar_decoder_t *decoder, const ws_decoding_t *decoding) {
    for (size_t index = 0; index < decoder->stage_count; index++)
        if (holds(&decoder->stages[index], decoding)) {
            run_stage(decoder, index);
            settle(decoder);
        }
}
