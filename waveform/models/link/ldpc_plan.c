#include "waveform/models/link/ldpc_plan.h"

#include "common/memory.h"
#include "waveform/models/link/shuffle.h"

#include <stdlib.h>
#include <string.h>

static ws_ldpc_plan_t *new_plan(ws_framing_t framing) {
    ws_ldpc_plan_t *plan = ws_alloc(1, sizeof *plan);
    plan->framing = framing;
    plan->starts = ws_alloc(framing.blocks + 1, sizeof *plan->starts);
    return plan;
}

static ws_ldpc_plan_t *plan_of_whole_matrix(const ws_ldpc_matrix_t *matrix, size_t info_bits) {
    ws_ldpc_plan_t *plan = new_plan(ws_bare_framing(info_bits));
    plan->starts[1] = plan->columns = matrix->columns;
    plan->transmission_count = 1;
    plan->transmissions[0].matrix = matrix;
    return plan;
}

static ws_ldpc_plan_t *with_encoder(ws_ldpc_plan_t *plan, size_t info_columns, ws_error_t *error) {
    plan->encoder = plan->own_encoder = ws_ldpc_encoder_new(
        plan->transmissions[plan->transmission_count - 1].matrix, info_columns, error);
    if (plan->encoder)
        return plan;
    ws_ldpc_plan_destroy(plan);
    return NULL;
}

ws_ldpc_plan_t *ws_ldpc_plan_of_wifi(const ws_wifi_code_t *code, ws_error_t *error) {
    ws_ldpc_matrix_t *matrix = ws_wifi_code_matrix(code);
    ws_ldpc_plan_t *plan = plan_of_whole_matrix(matrix, code->info_bits);
    plan->own_matrices[0] = matrix;
    return with_encoder(plan, code->info_bits, error);
}

ws_ldpc_plan_t *ws_ldpc_plan_of_alist(ws_attachment_t *file, ws_error_t *error) {
    const ws_alist_code_t *code = ws_attachment_contents(file, &ws_alist_format, error);
    if (!code)
        return NULL;
    ws_ldpc_plan_t *plan = plan_of_whole_matrix(code->matrix, code->info_bits);
    size_t count = 0;
    plan->attachment = ws_attachment_keep(file);
    plan->encoder = code->encoder;
    plan->info_columns = ws_ldpc_encoder_info_columns(code->encoder, &count);
    return plan;
}

// Returns whether it sends a column for the first time.
static bool choose_columns(ws_ldpc_plan_t *plan, const ws_nr_code_t *code,
                           const ws_nr_allocation_t *allocation, size_t turn, bool *is_sent) {
    uint32_t *order = ws_alloc(allocation->coded_bits, sizeof *order);
    plan->transmissions[turn].order = order;
    for (size_t block = 0; block < code->framing.blocks; block++)
        ws_nr_sent_columns(code, allocation->redundancy_versions[turn],
                           plan->starts[block + 1] - plan->starts[block],
                           allocation->is_interleaved ? allocation->symbol_bits : 1,
                           order + plan->starts[block]);
    bool has_news = false;
    for (size_t place = 0; place < allocation->coded_bits; place++) {
        has_news |= !is_sent[order[place]];
        is_sent[order[place]] = true;
    }
    return has_news;
}

ws_ldpc_plan_t *ws_ldpc_plan_of_nr(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation,
                                   ws_error_t *error) {
    ws_ldpc_plan_t *plan = new_plan(code->framing);
    for (size_t block = 0; block < code->framing.blocks; block++)
        plan->starts[block + 1] =
            plan->starts[block] +
            ws_nr_block_sent_bits(code, allocation->coded_bits, allocation->symbol_bits, block);
    plan->transmission_count = allocation->transmission_count;
    bool *is_sent = ws_alloc(ws_nr_columns(code), sizeof *is_sent);
    const ws_ldpc_matrix_t *matrix = NULL;
    for (size_t turn = 0; turn < plan->transmission_count; turn++) {
        if (choose_columns(plan, code, allocation, turn, is_sent) || !matrix)
            matrix = plan->own_matrices[turn] = ws_nr_matrix(code, is_sent);
        plan->transmissions[turn].matrix = matrix;
        plan->columns = matrix->columns;
    }
    free(is_sent);
    return with_encoder(plan, code->graph->info_columns * code->lifting, error);
}

void ws_ldpc_plan_destroy(ws_ldpc_plan_t *plan) {
    if (!plan)
        return;
    ws_ldpc_encoder_destroy(plan->own_encoder);
    for (size_t turn = 0; turn < plan->transmission_count; turn++) {
        free(plan->transmissions[turn].order);
        ws_ldpc_matrix_destroy(plan->own_matrices[turn]);
    }
    ws_attachment_release(plan->attachment);
    free(plan->starts);
    free(plan);
}

void ws_ldpc_plan_puncture(ws_ldpc_plan_t *plan, const bool *is_unsent) {
    uint32_t *order = ws_alloc(plan->columns, sizeof *order);
    size_t count = 0;
    for (uint32_t column = 0; column < plan->columns; column++)
        if (!is_unsent[column])
            order[count++] = column;
    plan->transmissions[0].order = order;
    plan->starts[1] = count;
}

void ws_ldpc_plan_shuffle(ws_ldpc_plan_t *plan) {
    for (size_t turn = 0; turn < plan->transmission_count; turn++) {
        ws_transmission_t *transmission = &plan->transmissions[turn];
        if (!transmission->order)
            transmission->order = ws_plain_order(plan->columns);
        for (size_t block = 0; block < plan->framing.blocks; block++)
            ws_shuffle(transmission->order + plan->starts[block],
                       plan->starts[block + 1] - plan->starts[block]);
    }
}

void ws_ldpc_plan_encode(const ws_ldpc_plan_t *plan, const uint32_t *block, uint32_t *codewords) {
    const size_t bits = plan->framing.block_bits;
    if (plan->info_columns)
        for (size_t i = 0; i < bits; i++)
            codewords[plan->info_columns[i]] = block[i];
    else
        memcpy(codewords, block, bits * sizeof *block);
    ws_ldpc_encode(plan->encoder, codewords);
}
