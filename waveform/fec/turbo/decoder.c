#include "waveform/fec/turbo/decoder.h"

#include "common/memory.h"
#include "waveform/fec/turbo/decoder_kernels.h"

#include <stdlib.h>
#include <string.h>

// A frame ends when a pass changes no decision and leaves no LLR below SURE_LLR. It also ends when
// its CRC holds and no LLR is below LEAST_LLR_FOR_CRC, which few wrong blocks get to try.
static const float SURE_LLR = 6, LEAST_LLR_FOR_CRC = 0.5F;

// A shorter or sparser CRC would pass so many wrong blocks that it raised the error rate.
enum { LEAST_CRC_BITS = 24, LEAST_CRC_TAPS = 4 };

typedef struct {
    ws_decoding_t *decoding;
    size_t filler_bits, first_bit;
    unsigned frame, iterations;
} lane_t;

// Frames that are decoded side by side. Between calls, each is at the start of an iteration.
typedef struct {
    char *rows;
    uint32_t *decisions;
    ws_turbo_lanes_t busy;
    lane_t lanes[WS_TURBO_MAX_LANES];
} group_t;

struct ws_turbo_decoder {
    const ws_turbo_code_t *code;
    ws_turbo_options_t options;
    const ws_turbo_rule_kernels_t *rule;
    const ws_turbo_lane_kernels_t *kernels;
    const atomic_bool *is_abandoned;

    // A group's rows are the systematic values, and then these.
    size_t tail_rows[2], parity_rows[2], input_rows, row_count;
    uint32_t *rows_of_bits; // for each bit of the codeword

    // New frames go into `open`, whose first lanes have been used. Slow ones wait in `parked`.
    group_t *open, *parked;
    size_t used_lanes;

    void *metrics;
    uint32_t *crc_room; // NULL if the CRC is not used
};

static void *row_of(const ws_turbo_decoder_t *self, const group_t *group, size_t row) {
    return group->rows + row * self->rule->row_bytes;
}

static size_t lane_count(ws_turbo_lanes_t lanes) {
    return (size_t)__builtin_popcountll(lanes);
}

static unsigned first_lane(ws_turbo_lanes_t lanes) {
    return (unsigned)__builtin_ctzll(lanes);
}

static ws_turbo_lanes_t lane_bit(size_t lane) {
    return (ws_turbo_lanes_t)1 << lane;
}

// Returns the words that hold a lane's decisions.
static uint32_t *decisions_of(const ws_turbo_decoder_t *self, const group_t *group, size_t lane) {
    return group->decisions + lane / WS_BATCH * self->code->block_bits;
}

static void lay_out_rows(ws_turbo_decoder_t *self) {
    const ws_turbo_code_t *code = self->code;
    const size_t block_bits = code->block_bits;
    self->rows_of_bits = ws_alloc(ws_turbo_codeword_bits(code), sizeof *self->rows_of_bits);
    size_t next = block_bits;
    for (size_t encoder = 0; encoder < 2; encoder++) {
        const ws_constituent_t *constituent = ws_turbo_constituent(code, encoder);
        self->tail_rows[encoder] = next;
        self->parity_rows[encoder] = next += constituent->memory;
        for (size_t step = 0; step < block_bits + constituent->memory; step++) {
            const size_t input = ws_turbo_position(code, encoder, step, 0);
            if (input != WS_TURBO_ABSENT)
                self->rows_of_bits[input] =
                    (uint32_t)(step < block_bits ? code->orders[encoder][step]
                                                 : self->tail_rows[encoder] + step - block_bits);
            for (size_t output = 1; output <= constituent->parity_count; output++)
                self->rows_of_bits[ws_turbo_position(code, encoder, step, output)] =
                    (uint32_t)next++;
        }
    }
    self->input_rows = next;
    self->row_count = next + block_bits;
}

// Gives a row the same soft bit in a batch's lanes.
static void set_row(const ws_turbo_decoder_t *self, group_t *group, size_t lane, uint32_t row,
                    int16_t soft_bit) {
    ws_llr_row_t llrs;
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        llrs.frames[frame] = soft_bit;
    self->rule->load(&llrs, &row, 1, 0, lane, group->rows);
}

static group_t *group_new(const ws_turbo_decoder_t *self) {
    group_t *group = ws_alloc(1, sizeof *group);
    group->rows = ws_alloc(self->row_count + 1, self->rule->row_bytes);
    group->decisions =
        ws_alloc(WS_TURBO_MAX_LANES / WS_BATCH * self->code->block_bits, sizeof(uint32_t));
    // The codeword may not have the second tail's inputs.
    for (size_t row = self->tail_rows[1]; row < self->parity_rows[1]; row++)
        for (size_t lane = 0; lane < self->rule->lanes; lane += WS_BATCH)
            set_row(self, group, lane, (uint32_t)row, 0);
    return group;
}

static void group_destroy(group_t *group) {
    free(group->rows);
    free(group->decisions);
    free(group);
}

ws_turbo_decoder_t *ws_turbo_decoder_new(const ws_turbo_code_t *code, ws_turbo_options_t options) {
    ws_turbo_decoder_t *self = ws_alloc(1, sizeof *self);
    self->code = code;
    self->options = options;
    self->rule = options.rule == WS_TURBO_LOG_MAP ? ws_log_map_kernels() : ws_max_log_map_kernels();
    self->kernels = ws_turbo_lane_kernels();
    lay_out_rows(self);
    self->open = group_new(self);
    self->parked = group_new(self);
    const size_t windows = WS_DIVIDE_UP(code->block_bits, WS_TURBO_WINDOW_STEPS);
    self->metrics =
        ws_alloc((WS_TURBO_WINDOW_STEPS + windows) << WS_TURBO_MAX_MEMORY, self->rule->row_bytes);
    if (options.crc.bits >= LEAST_CRC_BITS &&
        __builtin_popcount(options.crc.polynomial) >= LEAST_CRC_TAPS)
        self->crc_room = ws_alloc(code->block_bits + WS_TURBO_CRC_SPARE_WORDS, sizeof(uint32_t));
    return self;
}

void ws_turbo_decoder_destroy(ws_turbo_decoder_t *decoder) {
    if (!decoder)
        return;
    group_destroy(decoder->open);
    group_destroy(decoder->parked);
    free(decoder->rows_of_bits);
    free(decoder->metrics);
    free(decoder->crc_room);
    free(decoder);
}

void ws_turbo_decoder_watch(ws_turbo_decoder_t *decoder, const atomic_bool *is_abandoned) {
    decoder->is_abandoned = is_abandoned;
}

// Max-log-MAP overrates its extrinsic values most while it is far from a codeword. In the last
// passes no later iteration can suffer from that.
float ws_turbo_scale(const ws_turbo_options_t *options, unsigned pass) {
    static const float FIRST[] = {0.6F, 0.65F, 0.7F};
    static const float LAST[] = {1, 1, 0.9F, 0.8F, 0.8F, 0.75F, 0.75F, 0.75F};
    if (options->extrinsic_scale != WS_TURBO_RISING_SCALE)
        return options->extrinsic_scale;
    const unsigned passes_left = 2U * options->max_iterations - 1 - pass;
    return passes_left < WS_COUNT_OF(LAST) ? LAST[passes_left]
                                           : FIRST[WS_MIN(pass, WS_COUNT_OF(FIRST) - 1)];
}

static ws_turbo_lanes_t with_good_crc(const ws_turbo_decoder_t *self, const group_t *group,
                                      ws_turbo_lanes_t lanes) {
    for (size_t lane = 0; lane < self->rule->lanes; lane += WS_BATCH)
        if ((uint32_t)(lanes >> lane))
            lanes &= ~((ws_turbo_lanes_t)self->kernels->check_crc(
                           &self->options.crc, decisions_of(self, group, lane),
                           self->code->block_bits, self->crc_room)
                       << lane);
    return lanes;
}

static ws_turbo_lanes_t ending_lanes(const ws_turbo_decoder_t *self, const group_t *group,
                                     size_t encoder, const ws_turbo_findings_t *findings) {
    if (self->is_abandoned && *self->is_abandoned)
        return group->busy;
    ws_turbo_lanes_t spent = 0, sure = 0, worth_a_check = 0;
    for (ws_turbo_lanes_t left = group->busy; left; left &= left - 1) {
        const unsigned lane = first_lane(left), iterations = group->lanes[lane].iterations;
        const float least_llr = findings->least_llrs[lane];
        const bool is_first_pass = iterations == 1 && encoder == 0; // with nothing to agree with
        spent |= (ws_turbo_lanes_t)(encoder == 1 && iterations == self->options.max_iterations)
                 << lane;
        sure |= (ws_turbo_lanes_t)(!is_first_pass && least_llr >= SURE_LLR) << lane;
        worth_a_check |= (ws_turbo_lanes_t)(least_llr >= LEAST_LLR_FOR_CRC) << lane;
    }
    if (self->options.never_stops_early)
        return spent;
    const ws_turbo_lanes_t ending = spent | (sure & ~findings->changed);
    return ending | (self->crc_room ? with_good_crc(self, group, worth_a_check & ~ending) : 0);
}

// Frames of one batch that have kept their distance are copied together.
static void end_frames(const ws_turbo_decoder_t *self, group_t *group, ws_turbo_lanes_t lanes) {
    group->busy &= ~lanes;
    while (lanes) {
        const unsigned first = first_lane(lanes);
        const lane_t *leader = &group->lanes[first];
        const unsigned rotation = (leader->frame - first) % WS_BATCH;
        uint32_t frames = 0;
        for (ws_turbo_lanes_t left = lanes; left; left &= left - 1) {
            const unsigned lane = first_lane(left);
            const lane_t *other = &group->lanes[lane];
            if (lane / WS_BATCH != first / WS_BATCH || other->decoding != leader->decoding ||
                (other->frame - lane) % WS_BATCH != rotation)
                continue;
            other->decoding->iterations[other->frame] = (uint16_t)other->iterations;
            frames |= 1U << other->frame;
            lanes &= ~lane_bit(lane);
        }
        self->kernels->copy_frames(decisions_of(self, group, first) + leader->filler_bits, rotation,
                                   frames, self->code->block_bits - leader->filler_bits,
                                   leader->decoding->bits + leader->first_bit);
        leader->decoding->pending &= ~frames;
    }
}

static void iterate(const ws_turbo_decoder_t *self, group_t *group) {
    for (unsigned encoder = 0; encoder < 2 && group->busy; encoder++) {
        ws_turbo_pass_t pass = {.block_bits = self->code->block_bits,
                                .order = self->code->orders[encoder],
                                .systematic = group->rows,
                                .tail = row_of(self, group, self->tail_rows[encoder]),
                                .parities = row_of(self, group, self->parity_rows[encoder]),
                                .inputs = row_of(self, group, self->input_rows),
                                .decisions = group->decisions,
                                .metrics = self->metrics};
        for (size_t lane = 0; lane < self->rule->lanes; lane++)
            pass.scales[lane] = 1;
        for (ws_turbo_lanes_t left = group->busy; left; left &= left - 1) {
            lane_t *lane = &group->lanes[first_lane(left)];
            lane->iterations += encoder == 0;
            pass.scales[first_lane(left)] =
                ws_turbo_scale(&self->options, 2 * (lane->iterations - 1) + encoder);
        }
        ws_turbo_findings_t findings;
        self->rule->passes[self->code->constituents[encoder]](&pass, &findings);
        end_frames(self, group, ending_lanes(self, group, encoder, &findings));
    }
}

static void move_frames(const ws_turbo_decoder_t *self, group_t *from, group_t *to) {
    const size_t lane_bytes = self->rule->row_bytes / self->rule->lanes;
    int8_t sources[WS_TURBO_MAX_LANES];
    memset(sources, -1, sizeof sources);
    for (; from->busy; from->busy &= from->busy - 1) {
        const unsigned lane = first_lane(from->busy), place = first_lane(~to->busy);
        to->busy |= lane_bit(place);
        to->lanes[place] = from->lanes[lane];
        for (size_t byte = 0; byte < lane_bytes; byte++)
            sources[place * lane_bytes + byte] = (int8_t)(lane * lane_bytes + byte);
        if (to->lanes[place].iterations > 0)
            self->kernels->copy_frames(decisions_of(self, from, lane), (place - lane) % WS_BATCH,
                                       1U << place % WS_BATCH, self->code->block_bits,
                                       decisions_of(self, to, place));
    }
    self->kernels->move_bytes(from->rows, sources, self->row_count, to->rows);
}

// Puts all frames into `parked`, which they must fit, and so empties `open`.
static void park(ws_turbo_decoder_t *self) {
    if (lane_count(self->open->busy) > lane_count(self->parked->busy)) {
        group_t *fuller = self->open;
        self->open = self->parked;
        self->parked = fuller;
    }
    if (self->open->busy)
        move_frames(self, self->open, self->parked);
    self->used_lanes = 0;
}

// Decodes the frames in `open`, which are all new, until so few are left that it pays to park them.
static void start_open_group(ws_turbo_decoder_t *self) {
    const size_t lanes = self->rule->lanes;
    memcpy(row_of(self, self->open, self->input_rows), self->open->rows,
           self->code->block_bits * self->rule->row_bytes);
    while (2 * lane_count(self->open->busy) > lanes)
        iterate(self, self->open);
    while (lane_count(self->open->busy) + lane_count(self->parked->busy) > lanes)
        iterate(self, self->parked);
    park(self);
}

// Takes `frames`, counted from `first_frame`, into the next lanes of `open`.
static void take_frames(ws_turbo_decoder_t *self, const ws_turbo_batch_t *batch, size_t first_frame,
                        uint32_t frames, ws_decoding_t *decoding) {
    const ws_turbo_code_t *code = self->code;
    group_t *group = self->open;
    const size_t first = self->used_lanes;
    self->rule->load(batch->llrs, self->rows_of_bits, ws_turbo_codeword_bits(code), first_frame,
                     first, group->rows);
    // The fillers keep the first encoder in state 0, so its parity bits are zeros too.
    for (size_t bit = 0; bit < batch->filler_bits; bit++)
        for (size_t output = 0; output <= ws_turbo_constituent(code, 0)->parity_count; output++)
            set_row(self, group, first, self->rows_of_bits[ws_turbo_position(code, 0, bit, output)],
                    WS_LLR_MAX);
    group->busy |= (ws_turbo_lanes_t)frames << first;
    for (; frames; frames &= frames - 1)
        group->lanes[first + first_lane(frames)] =
            (lane_t){.decoding = decoding,
                     .filler_bits = batch->filler_bits,
                     .first_bit = batch->first_bit,
                     .frame = (unsigned)first_frame + first_lane(frames)};
}

void ws_turbo_decoder_submit(ws_turbo_decoder_t *decoder, const ws_turbo_batch_t *batch,
                             ws_decoding_t *decoding) {
    const size_t width = WS_MIN(decoder->rule->lanes, (size_t)WS_BATCH);
    decoding->pending = batch->frames;
    for (size_t first = 0; first < WS_BATCH; first += width) {
        const uint32_t frames = batch->frames >> first & ws_first_frames(width);
        if (!frames)
            continue;
        take_frames(decoder, batch, first, frames, decoding);
        decoder->used_lanes += width;
        if (decoder->used_lanes == decoder->rule->lanes)
            start_open_group(decoder);
    }
}

static bool has_frames_of(const group_t *group, const ws_decoding_t *decoding) {
    for (ws_turbo_lanes_t left = group->busy; left; left &= left - 1)
        if (group->lanes[first_lane(left)].decoding == decoding)
            return true;
    return false;
}

void ws_turbo_decoder_finish(ws_turbo_decoder_t *decoder, const ws_decoding_t *decoding) {
    if (has_frames_of(decoder->open, decoding))
        start_open_group(decoder);
    while (has_frames_of(decoder->parked, decoding))
        iterate(decoder, decoder->parked);
}
