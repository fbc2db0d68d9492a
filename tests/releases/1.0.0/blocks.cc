// Every public header, and each of its functions with every argument.
#include <gnuradio/bmpgmdd/ber_sink.h>
#include <gnuradio/bmpgmdd/fec.h>
#include <gnuradio/bmpgmdd/framing.h>
#include <gnuradio/bmpgmdd/llr.h>
#include <gnuradio/bmpgmdd/product_decoder.h>
#include <gnuradio/bmpgmdd/product_encoder.h>

int main() {
    using namespace gr::bmpgmdd;
    const decoder_options options{"ibdd-sr", 3, 1, {4, 5}, 2.0, 0, 2, 4};
    const product_encoder::sptr encoder = product_encoder::make("32,26", true, true);
    const product_decoder::sptr decoder = product_decoder::make("32,26", options, "a", true, true);
    const ber_sink::sptr sink = ber_sink::make("32,26", 1, 2);
    const llr_ff::sptr real = llr_ff::make(0.5);
    const llr_block::sptr complex = llr_cf::make({-1, 1}, std::nullopt);
    const framer::sptr head = framer::make("32,26", payload_source::test_pattern, 3);
    const deframer::sptr tail = deframer::make("32,26");
    decoder->reset_counters();
    sink->reset_counters();
    complex->set_noise_variance(2);

    const uint64_t counts = decoder->frames() + decoder->frames_failed() +
                            decoder->total_iterations() + decoder->total_corrected() +
                            decoder->items_dropped() + sink->frames() + sink->frame_errors() +
                            sink->bit_errors() + head->frames() + head->pdus_dropped() +
                            tail->frames_good() + tail->frames_lost() + tail->packets() +
                            tail->bytes_delivered() + tail->pattern_bits() + tail->pattern_errors();
    const double figures =
        decoder->seconds() + sink->bit_errors_squared() + sink->ber() + sink->fer();
    const bool holds =
        counts == 0 && figures == 0 && !decoder->simd_target().empty() &&
        real->noise_variance() == 0.5 && complex->amplitude() == 1 && tail->stream_length() == -1 &&
        tail->capacity() > 0 && payload_source::stream != payload_source::pdus &&
        fec_encoder("32,26")->get_output_size() == fec_decoder("32,26", options)->get_input_size();
    return holds ? 0 : 1;
}
