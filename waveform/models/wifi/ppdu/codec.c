#include "waveform/models/wifi/ppdu/codec.h"

#include "waveform/coding/codes/conv/conv.h"
#include "waveform/coding/codes/ldpc/wifi_ldpc.h"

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

static ws_codec_t *bcc_codec(const ws_wifi_packet_t *packet) {
    ws_conv_code_t code = ws_conv_code((const unsigned[]){0133, 0171}, 2);
    if (packet->mode.mcs.rate_inputs > 1)
        ws_conv_puncture(&code, (unsigned)packet->mode.mcs.rate_inputs);
    const ws_puncturing_t puncturing = ws_puncturing_of(&code);
    return ws_conv_codec_new(&code, &puncturing, packet->data_bits - WS_BCC_TAIL_BITS);
}

static ws_codec_t *ldpc_codec(const ws_wifi_packet_t *packet, ws_ldpc_options_t options) {
    const size_t codewords = useful_codewords(packet), info_bits = packet->code->info_bits;
    ws_codec_t *codec = ws_wifi_ldpc_codec_new(packet->code, options);
    ws_codec_set_framing(codec, (ws_framing_t){.blocks = codewords, .block_bits = info_bits});
    codec->shortened_bits = ws_alloc(codewords, sizeof *codec->shortened_bits);
    uint32_t *order = codec->orders[0] = ws_alloc(ws_wifi_useful_coded_bits(packet), sizeof *order);
    for (size_t index = 0; index < codewords; index++) {
        const ws_wifi_codeword_t part = ws_wifi_codeword(packet, index);
        codec->framing.payload_bits += part.data_bits;
        codec->shortened_bits[index] = info_bits - part.data_bits;
        codec->block_starts[index + 1] = codec->block_starts[index] + part.sent_bits;
        for (size_t i = 0; i < part.sent_bits; i++) {
            const size_t bit = i % (part.data_bits + part.parity_bits);
            *order++ = (uint32_t)(bit < part.data_bits ? bit : bit - part.data_bits + info_bits);
        }
    }
    return codec;
}

ws_codec_t *ws_wifi_codec_new(const ws_wifi_packet_t *packet, ws_ldpc_options_t options) {
    return packet->mode.is_ldpc ? ldpc_codec(packet, options) : bcc_codec(packet);
}
