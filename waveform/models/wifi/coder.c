#include "waveform/models/wifi/coder.h"

#include "waveform/fec/conv.h"
#include "waveform/ldpc/encoder.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    uint32_t frames;
    uint32_t *decoded;   // with LDPC, each codeword's whole information
    ws_ldpc_job_t *jobs; // for each codeword
} slot_t;

struct ws_wifi_coder {
    ws_wifi_packet_t packet;
    ws_llr_row_t *llrs; // of one codeword
    slot_t slots[WS_CODER_SLOTS];

    ws_conv_t *conv; // NULL with LDPC

    size_t codewords; // the useful ones
    ws_ldpc_matrix_t *matrix;
    ws_ldpc_encoder_t *encoder;
    ws_ldpc_decoder_t *decoder;
    uint32_t *codeword, *data;
};

static size_t useful_codewords(const ws_wifi_packet_t *packet) {
    size_t count = 0;
    for (size_t bits = 0; bits < WS_SERVICE_BITS + 8 * packet->mode.payload_bytes; count++)
        bits += ws_wifi_codeword(packet, count).data_bits;
    return count;
}

size_t ws_wifi_useful_coded_bits(const ws_wifi_packet_t *packet) {
    if (!packet->mode.is_ldpc)
        return packet->coded_bits;
    size_t bits = 0;
    for (size_t i = useful_codewords(packet); i-- > 0;)
        bits += ws_wifi_codeword(packet, i).sent_bits;
    return bits;
}

static void open_bcc(ws_wifi_coder_t *coder) {
    const ws_wifi_packet_t *packet = &coder->packet;
    ws_conv_code_t code = ws_conv_code((const unsigned[]){0133, 0171}, 2);
    if (packet->mode.mcs.rate_inputs > 1)
        ws_conv_puncture(&code, (unsigned)packet->mode.mcs.rate_inputs);
    coder->conv = ws_conv_new(&code, packet->data_bits - WS_BCC_TAIL_BITS);
    coder->llrs = ws_alloc(packet->coded_bits, sizeof(ws_llr_row_t));
    for (slot_t *slot = coder->slots; slot < coder->slots + WS_CODER_SLOTS; slot++)
        slot->decoded = ws_alloc(packet->data_bits, sizeof(uint32_t));
}

static void open_ldpc(ws_wifi_coder_t *coder, ws_ldpc_rule_t rule, uint16_t max_iterations) {
    const ws_wifi_code_t *code = coder->packet.code;
    ws_error_t error;
    coder->codewords = useful_codewords(&coder->packet);
    coder->matrix = ws_wifi_code_matrix(code);
    coder->encoder = ws_ldpc_encoder_new(coder->matrix, code->info_bits, &error);
    assert(coder->encoder); // the standard's matrices are nearly triangular
    coder->decoder = ws_ldpc_decoder_new(coder->matrix, code->info_bits, rule, max_iterations);
    coder->llrs = ws_alloc(code->coded_bits, sizeof(ws_llr_row_t));
    coder->codeword = ws_alloc(code->coded_bits, sizeof(uint32_t));
    coder->data = ws_alloc(coder->codewords * code->info_bits, sizeof(uint32_t));
    for (slot_t *slot = coder->slots; slot < coder->slots + WS_CODER_SLOTS; slot++) {
        slot->decoded = ws_alloc(coder->codewords * code->info_bits, sizeof(uint32_t));
        slot->jobs = ws_ldpc_jobs_new(coder->codewords, slot->decoded, code->info_bits);
    }
}

ws_wifi_coder_t *ws_wifi_coder_new(const ws_wifi_packet_t *packet, ws_ldpc_rule_t rule,
                                   uint16_t max_iterations) {
    ws_wifi_coder_t *coder = ws_alloc(1, sizeof *coder);
    coder->packet = *packet;
    if (packet->mode.is_ldpc)
        open_ldpc(coder, rule, max_iterations);
    else
        open_bcc(coder);
    return coder;
}

void ws_wifi_coder_destroy(ws_wifi_coder_t *coder) {
    if (!coder)
        return;
    for (slot_t *slot = coder->slots; slot < coder->slots + WS_CODER_SLOTS; slot++) {
        free(slot->decoded);
        free(slot->jobs);
    }
    ws_conv_destroy(coder->conv);
    ws_ldpc_decoder_destroy(coder->decoder);
    ws_ldpc_encoder_destroy(coder->encoder);
    ws_ldpc_matrix_destroy(coder->matrix);
    free(coder->llrs);
    free(coder->codeword);
    free(coder->data);
    free(coder);
}

void ws_wifi_encode(ws_wifi_coder_t *coder, const uint32_t *data, uint32_t *coded) {
    if (coder->conv)
        ws_conv_encode(coder->conv, data, coded);
    for (size_t index = 0; index < coder->codewords; index++) {
        const size_t info_bits = coder->packet.code->info_bits;
        const ws_wifi_codeword_t part = ws_wifi_codeword(&coder->packet, index);
        const size_t period = part.data_bits + part.parity_bits;
        memcpy(coder->codeword, data, part.data_bits * sizeof *data);
        memset(coder->codeword + part.data_bits, 0, (info_bits - part.data_bits) * sizeof *data);
        ws_ldpc_encode(coder->encoder, coder->codeword);
        memcpy(coded, data, part.data_bits * sizeof *data);
        memcpy(coded + part.data_bits, coder->codeword + info_bits,
               part.parity_bits * sizeof *data);
        for (size_t i = period; i < part.sent_bits; i++)
            coded[i] = coded[i - period];
        data += part.data_bits;
        coded += part.sent_bits;
    }
}

void ws_wifi_coder_watch(ws_wifi_coder_t *coder, const atomic_bool *is_abandoned) {
    if (coder->decoder)
        ws_ldpc_decoder_watch(coder->decoder, is_abandoned);
}

static void gather(const ws_llr_row_t *llrs, const uint32_t *places, size_t count,
                   ws_llr_row_t *to) {
    for (size_t i = 0; i < count; i++)
        to[i] = llrs[places[i]];
}

// Shortened bits are sure zeros, nothing is known of punctured ones, and repetitions add up.
static void assemble_codeword(ws_wifi_coder_t *coder, ws_wifi_codeword_t part,
                              const ws_llr_row_t *llrs, const uint32_t *places) {
    const ws_wifi_code_t *code = coder->packet.code;
    const size_t period = part.data_bits + part.parity_bits;
    ws_llr_row_t *parity = coder->llrs + code->info_bits;
    gather(llrs, places, part.data_bits, coder->llrs);
    for (size_t column = part.data_bits; column < code->info_bits; column++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            coder->llrs[column].frames[frame] = WS_LLR_MAX;
    gather(llrs, places + part.data_bits, part.parity_bits, parity);
    memset(parity + part.parity_bits, 0,
           (code->coded_bits - code->info_bits - part.parity_bits) * sizeof *parity);
    for (size_t i = period, bit = 0; i < part.sent_bits; i++) {
        const uint32_t column =
            (uint32_t)(bit < part.data_bits ? bit : bit - part.data_bits + code->info_bits);
        ws_batch_combine(llrs + places[i], &column, 1, coder->llrs);
        bit = bit + 1 < period ? bit + 1 : 0;
    }
}

void ws_wifi_decode_start(ws_wifi_coder_t *coder, size_t slot, const ws_llr_row_t *llrs,
                          const uint32_t *places, uint32_t frames) {
    coder->slots[slot].frames = frames;
    if (coder->conv) {
        gather(llrs, places, coder->packet.coded_bits, coder->llrs);
        ws_conv_decode(coder->conv, coder->llrs, coder->slots[slot].decoded);
    }
    for (size_t index = 0; index < coder->codewords; index++) {
        const ws_wifi_codeword_t part = ws_wifi_codeword(&coder->packet, index);
        assemble_codeword(coder, part, llrs, places);
        ws_ldpc_decoder_submit(coder->decoder, coder->llrs, frames,
                               &coder->slots[slot].jobs[index]);
        places += part.sent_bits;
    }
}

ws_wifi_decoded_t ws_wifi_decode_finish(ws_wifi_coder_t *coder, size_t slot) {
    const slot_t *batch = &coder->slots[slot];
    ws_wifi_decoded_t decoded = {.data = coder->conv ? batch->decoded : coder->data};
    for (size_t index = 0, start = 0; index < coder->codewords; index++) {
        const ws_ldpc_job_t *job = &batch->jobs[index];
        const size_t data_bits = ws_wifi_codeword(&coder->packet, index).data_bits;
        ws_ldpc_decoder_finish(coder->decoder, job);
        memcpy(decoded.data + start, job->bits, data_bits * sizeof job->bits[0]);
        start += data_bits;
        for (uint32_t frames = batch->frames; frames; frames &= frames - 1) {
            decoded.codewords++;
            decoded.iterations += job->iterations[__builtin_ctz(frames)];
        }
    }
    return decoded;
}
