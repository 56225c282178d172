// The textbook's turbo decoder for one frame, in double precision. It keeps all its metrics, clips
// nothing and runs all its iterations.
#pragma once

#include "tests/support/check.h"
#include "waveform/fec/turbo/decoder.h"

enum { MODEL_STATES = 1 << WS_TURBO_MAX_MEMORY, MODEL_STEPS = 9000 };

#define MODEL_IMPOSSIBLE (-1e30)

typedef struct {
    const ws_turbo_code_t *code;
    ws_turbo_options_t options;
    bool rounds; // the scaled extrinsic LLRs to whole numbers, as the decoder in bytes does

    double channel[6 * MODEL_STEPS]; // the caller's LLR of each bit of the codeword
    double llrs[MODEL_STEPS];        // of the block's bits, once it is decoded

    double extrinsic[MODEL_STEPS];
    double branches[MODEL_STEPS][2 * MODEL_STATES], forward[MODEL_STEPS][MODEL_STATES];
} turbo_model_t;

static inline double model_either(const turbo_model_t *model, double a, double b) {
    return WS_MAX(a, b) + (model->options.rule == WS_TURBO_LOG_MAP ? log1p(exp(-fabs(a - b))) : 0);
}

// Returns the logarithm of a branch's probability. The branch is the register with its new bit.
static inline double model_branch(const ws_constituent_t *rsc, const double *llrs,
                                  unsigned branch) {
    double metric = -llrs[0] * __builtin_parity(branch & rsc->feedback);
    for (unsigned i = 0; i < rsc->parity_count; i++)
        metric -= llrs[1 + i] * __builtin_parity(branch & rsc->parities[i]);
    return metric;
}

static inline void model_forward(turbo_model_t *model, size_t encoder) {
    const ws_turbo_code_t *code = model->code;
    const ws_constituent_t *rsc = ws_turbo_constituent(code, encoder);
    const unsigned states = 1U << rsc->memory;
    for (unsigned state = 0; state < states; state++)
        model->forward[0][state] = state == 0 ? 0 : MODEL_IMPOSSIBLE;
    for (size_t step = 0; step < code->block_bits + rsc->memory; step++) {
        double llrs[1 + WS_TURBO_MAX_PARITIES] = {0};
        for (size_t output = 0; output <= rsc->parity_count; output++) {
            const size_t position = ws_turbo_position(code, encoder, step, output);
            llrs[output] = position == WS_TURBO_ABSENT ? 0 : model->channel[position];
        }
        if (step < code->block_bits)
            llrs[0] += model->extrinsic[code->orders[encoder][step]];
        for (unsigned branch = 0; branch < 2 * states; branch++) {
            model->branches[step][branch] = model_branch(rsc, llrs, branch);
            const double path =
                model->forward[step][branch & (states - 1)] + model->branches[step][branch];
            double *to = &model->forward[step + 1][branch / 2];
            *to = branch % 2 ? model_either(model, *to, path) : path;
        }
    }
}

static inline double model_scaled(const turbo_model_t *model, double llr, double scale) {
    return model->rounds ? copysign(ceil(fabs(llr) * round(256 * scale) / 256 - 0.5), llr)
                         : llr * scale;
}

static inline void model_backward(turbo_model_t *model, size_t encoder, double scale) {
    const ws_turbo_code_t *code = model->code;
    const ws_constituent_t *rsc = ws_turbo_constituent(code, encoder);
    const unsigned states = 1U << rsc->memory;
    double after[MODEL_STATES], before[MODEL_STATES] = {0};
    for (unsigned state = 0; state < MODEL_STATES; state++)
        after[state] = state == 0 ? 0 : MODEL_IMPOSSIBLE;
    for (size_t step = code->block_bits + rsc->memory; step-- > 0;) {
        double inputs[2] = {MODEL_IMPOSSIBLE, MODEL_IMPOSSIBLE};
        for (unsigned branch = 0; branch < 2 * states; branch++) {
            const unsigned from = branch & (states - 1);
            const double rest = model->branches[step][branch] + after[branch / 2];
            double *input = &inputs[__builtin_parity(branch & rsc->feedback)];
            *input = model_either(model, *input, model->forward[step][from] + rest);
            before[from] = branch < states ? rest : model_either(model, before[from], rest);
        }
        memcpy(after, before, sizeof after);
        if (step >= code->block_bits)
            continue;
        const size_t bit = code->orders[encoder][step];
        const double known = model->channel[bit * ws_turbo_step_bits(code)] + model->extrinsic[bit];
        model->llrs[bit] = inputs[0] - inputs[1];
        model->extrinsic[bit] = model_scaled(model, model->llrs[bit] - known, scale);
    }
}

// Decodes one frame of a batch's soft bits, each of which counts as `step` times its value.
static inline void model_decode(turbo_model_t *model, const ws_llr_row_t *soft_bits, size_t frame,
                                double step) {
    for (size_t bit = 0; bit < ws_turbo_codeword_bits(model->code); bit++)
        model->channel[bit] = soft_bits[bit].frames[frame] * step;
    memset(model->extrinsic, 0, model->code->block_bits * sizeof model->extrinsic[0]);
    for (unsigned pass = 0; pass < 2U * model->options.max_iterations; pass++) {
        model_forward(model, pass % 2);
        model_backward(model, pass % 2, ws_turbo_scale(&model->options, pass));
    }
}
