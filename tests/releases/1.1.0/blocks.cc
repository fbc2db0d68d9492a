// What the release added to the public headers.
#include <gnuradio/bmpgmdd/framing.h>
#include <gnuradio/bmpgmdd/llr.h>
#include <gnuradio/bmpgmdd/product_decoder.h>

int main() {
    using namespace gr::bmpgmdd;
    const decoder_options options{"ibdd-sr", 3, 1, {4, 5}, 2.0, 0, 2, 4, 7};
    const product_decoder::sptr decoder = product_decoder::make("32,26:staircase=4", options);
    const llr_ff::sptr real = llr_ff::make(0.5, true);
    const llr_cf::sptr complex = llr_cf::make({-1, 1}, std::nullopt, true);
    const framer::sptr head = framer::make("32,26", payload_source::test_pattern, 3, 1);
    const deframer::sptr tail = deframer::make("32,26:interleaved");

    const bool holds = options.passes == 7 && decoder->frames() + head->frames() == 0 &&
                       real->output_signature()->sizeof_stream_item(0) == 1 &&
                       complex->output_signature()->sizeof_stream_item(0) == 1 &&
                       tail->packets_lost() == 0;
    return holds ? 0 : 1;
}
