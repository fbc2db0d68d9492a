// What the release added to the public headers, with every argument given by position.
#include <gnuradio/bmpgmdd/framing.h>
#include <gnuradio/bmpgmdd/llr.h>
#include <gnuradio/bmpgmdd/pdu.h>
#include <gnuradio/bmpgmdd/product_decoder.h>
#include <gnuradio/bmpgmdd/product_encoder.h>

int main() {
    using namespace gr::bmpgmdd;
    const decoder_options options{"auto", 10, std::nullopt, {}, 2.0, 1, 2, 4, std::nullopt, true};
    const product_encoder::sptr encoder = product_encoder::make("32,26", true, true, "len");
    const product_decoder::sptr bursts =
        product_decoder::make("32,26", options, "sync", true, true, 3, "", true, false);
    const product_decoder::sptr packets =
        product_decoder::make("32,26", options, "", false, true, 0, "len", false, true);
    const pdu_encoder::sptr pdu_in = pdu_encoder::make("32,26");
    const pdu_decoder::sptr pdu_out = pdu_decoder::make("32,26", options, true, true, false);
    const llr_ff::sptr real = llr_ff::make(0.5, true, "len", true);
    const llr_cf::sptr turns =
        llr_cf::make({-1, 1}, std::nullopt, true, "len", true, false, {0, 1});
    const llr_cf::sptr faded = llr_cf::make({-1, 1}, 0.5, false, "", false, true, {});
    const framer::sptr head = framer::make("32,26", payload_source::stream, 0, 2, 77);

    // An overload for another type of options would make these empty braces ambiguous.
    const product_decoder::sptr plain = product_decoder::make("32,26", {});
    const pdu_decoder::sptr plain_pdus = pdu_decoder::make("32,26", {});

    // The release ignored the options that do not apply to the algorithm or to a product code.
    const decoder_options ignored{"ibdd", 10, 1, {}, std::nullopt, 1, 1, 3, 2};
    const uint64_t counts =
        product_decoder::make("32,26", ignored)->frames() +
        pdu_decoder::make("32,26", ignored)->frames() + pdu_decoder::make("32,26")->frames() +
        encoder->packets_dropped() + bursts->frames_dropped() + packets->packets_dropped() +
        pdu_in->pdus_dropped() + pdu_out->frames_failed() + pdu_out->frames_dropped() +
        pdu_out->pdus_dropped() + head->frames() + plain->frames() + plain_pdus->frames();

    const bool holds = options.post_process && !ignored.post_process && counts == 0 &&
                       bursts->input_signature()->sizeof_stream_item(0) == 1 &&
                       packets->input_signature()->sizeof_stream_item(0) == 1 &&
                       plain->input_signature()->sizeof_stream_item(0) == sizeof(float) &&
                       real->output_signature()->sizeof_stream_item(0) == 1 &&
                       turns->input_signature()->min_streams() == 1 &&
                       faded->input_signature()->min_streams() == 2;
    return holds ? 0 : 1;
}
