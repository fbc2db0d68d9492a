// This file defines the module gnuradio.bmpgmdd._blocks. The Python package adds the names, the
// checks and the docstrings of the constructors' arguments.
#include "blocks/coding/advisable.h"
#include "blocks/measuring/measuring.h"
#include "blocks/radio.h"
#include "options.h"

#include <gnuradio/bmpgmdd/ber_sink.h>
#include <gnuradio/bmpgmdd/fec.h>
#include <gnuradio/bmpgmdd/framing.h>
#include <gnuradio/bmpgmdd/llr.h>
#include <gnuradio/bmpgmdd/pdu.h>
#include <gnuradio/bmpgmdd/product_decoder.h>
#include <gnuradio/bmpgmdd/product_encoder.h>

#include <pybind11/complex.h>

namespace py = pybind11;

namespace gr::bmpgmdd {
namespace {

// Naming both bases tells pybind11 that a cast to a base can change the pointer's value.
template <class Block>
using BlockClass = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <class Block> void bind_llr(py::module_& module, const char* name) {
    BlockClass<Block>(module, name)
        .def(py::init(&Block::make))
        .def("set_noise_variance", &Block::set_noise_variance, py::arg("noise_variance"),
             "Sets the noise variance per sample. With None, the block estimates both the variance "
             "and the signal's amplitude.")
        .def("noise_variance", &Block::noise_variance, "Returns the noise variance in use.")
        .def(
            "amplitude", &Block::amplitude,
            "Returns the latest estimate of the signal's amplitude, or 1 if there is no estimate.");
}

template <class Decoder> void advise_on_failure(Decoder& decoder, const std::string& advice) {
    dynamic_cast<Advisable&>(decoder).advise_on_failure(advice);
}

constexpr const char* kFramesDoc = "Returns the number of frames that were decoded.";
constexpr const char* kFramesFailedDoc =
    "Returns the number of frames that failed to decode, so that their 'ok' was false.";
constexpr const char* kFramesDroppedDoc = "Returns the number of frames that drop_bad removed.";

void bind_pdu_coding(py::module_& module) {
    BlockClass<pdu_encoder>(module, "pdu_encoder")
        .def(py::init(&pdu_encoder::make))
        .def("pdus_dropped", &pdu_encoder::pdus_dropped,
             "Returns the number of messages that were not PDUs of bytes, or had an invalid "
             "length.");
    BlockClass<pdu_decoder>(module, "pdu_decoder")
        .def(py::init([](const std::string& code, const py::dict& options, bool int8_input,
                         bool drop_bad, bool hard_input) {
            return pdu_decoder::make(code, options_from(options), int8_input, drop_bad, hard_input);
        }))
        .def("frames", &pdu_decoder::frames, kFramesDoc)
        .def("frames_failed", &pdu_decoder::frames_failed, kFramesFailedDoc)
        .def("frames_dropped", &pdu_decoder::frames_dropped, kFramesDroppedDoc)
        .def("pdus_dropped", &pdu_decoder::pdus_dropped,
             "Returns the number of packets that drop_bad removed, plus the messages that had the "
             "wrong type or a length that no coded packet has.");
}

void bind_coding(py::module_& module) {
    BlockClass<product_encoder>(module, "product_encoder")
        .def(py::init(&product_encoder::make))
        .def("packets_dropped", &product_encoder::packets_dropped,
             "Returns the number of packets that were truncated, or had an invalid length.");
    BlockClass<product_decoder>(module, "product_decoder")
        .def(py::init([](const std::string& code, const py::dict& options,
                         const std::string& frame_tag, bool int8_input, bool packed_output,
                         uint64_t frames_per_tag, const std::string& length_tag, bool drop_bad,
                         bool hard_input) {
            return product_decoder::make(code, options_from(options), frame_tag, int8_input,
                                         packed_output, frames_per_tag, length_tag, drop_bad,
                                         hard_input);
        }))
        .def("frames", &product_decoder::frames, kFramesDoc)
        .def("frames_failed", &product_decoder::frames_failed, kFramesFailedDoc)
        .def("total_iterations", &product_decoder::total_iterations,
             "Returns the number of iterations, summed over all frames.")
        .def("total_corrected", &product_decoder::total_corrected,
             "Returns the number of corrected bits, summed over all frames.")
        .def("items_dropped", &product_decoder::items_dropped,
             "Returns the number of soft values that belonged to no complete frame or packet.")
        .def("frames_dropped", &product_decoder::frames_dropped, kFramesDroppedDoc)
        .def("packets_dropped", &product_decoder::packets_dropped,
             "Returns the number of packets that drop_bad removed, that were truncated, or that "
             "had a length that no coded packet has.")
        .def("seconds", &product_decoder::seconds, "Returns the time spent decoding, in seconds.")
        .def("reset_counters", &product_decoder::reset_counters, "Sets the counters to zero.")
        .def("simd_target", &product_decoder::simd_target,
             "Returns the name of the SIMD instruction set in use.");
    bind_llr<llr_ff>(module, "llr_ff");
    bind_llr<llr_cf>(module, "llr_cf");
    BlockClass<ber_sink>(module, "ber_sink")
        .def(py::init(&ber_sink::make))
        .def("frames", &ber_sink::frames, "Returns the number of frames that were compared.")
        .def("frame_errors", &ber_sink::frame_errors,
             "Returns the number of frames with at least one bit error.")
        .def("bit_errors", &ber_sink::bit_errors, "Returns the number of bit errors.")
        .def("bit_errors_squared", &ber_sink::bit_errors_squared,
             "Returns the sum over all frames of the squared number of bit errors, from which a "
             "confidence interval can be computed.")
        .def("ber", &ber_sink::ber, "Returns the bit error rate, or 0 before the first frame.")
        .def("fer", &ber_sink::fer, "Returns the frame error rate, or 0 before the first frame.")
        .def("reset_counters", &ber_sink::reset_counters, "Sets the counters to zero.");
    module.def("advise_on_failure", advise_on_failure<gr::block>);
    module.def("advise_on_failure", advise_on_failure<gr::fec::generic_decoder>);
    module.def("fec_encoder", &fec_encoder);
    module.def("fec_decoder", [](const std::string& code, const py::dict& options) {
        return fec_decoder(code, options_from(options));
    });
}

void bind_modulator(py::module_& module) {
    using Name = std::optional<std::string>;
    module.def("modulator", &modulator);
    module.def("set_mode", [](framer& block, const Name& code, const Name& modulation) {
        mode_controls(block).set_mode(code, modulation);
    });
    module.def("sweep",
               [](framer& block, const std::vector<ModeName>& modes, uint64_t frames_each) {
                   mode_controls(block).sweep(modes, frames_each);
               });
    module.def("post_packet", [](framer& block, const py::bytes& packet) {
        packet_controls(block).post_packet(packet);
    });
    module.def("end_packets",
               [](framer& block, double seconds) { packet_controls(block).end_packets(seconds); });
    module.def("limit_delay", [](framer& block, double symbol_rate, double seconds) {
        packet_controls(block).limit_delay(symbol_rate, seconds);
    });
    module.def("packets_sent", [](framer& block) { return packet_controls(block).packets_sent(); });
}

void bind_deframer_internals(py::module_& module) {
    using State = FirstStream::State;
    py::class_<State>(module, "FirstStream")
        .def_readonly("length", &State::length)
        .def_readonly("hash", &State::hash)
        .def_readonly("saw_another", &State::saw_another)
        .def_readonly("is_contradicted", &State::is_contradicted)
        .def_readonly("refused_size", &State::refused_size)
        .def_readonly("followed", &State::followed)
        .def_readonly("cut_off", &State::cut_off);
    module.def("first_stream", [](deframer& block) { return internals_of(block).first_stream(); });
    module.def("keep_first_stream", [](deframer& block, uint64_t most_stored_bytes,
                                       uint64_t most_live_bytes, bool takes_packets, bool follows) {
        internals_of(block).keep_first_stream(
            {most_stored_bytes, most_live_bytes, takes_packets, follows});
    });
    py::class_<FrameObservation>(module, "FrameObservation")
        .def_property_readonly(
            "code", [](const FrameObservation& frame) { return std::string(frame.code.data()); })
        .def_readonly("bits_per_symbol", &FrameObservation::bits_per_symbol)
        .def_readonly("version", &FrameObservation::version)
        .def_readonly("frames_lost", &FrameObservation::frames_lost)
        .def_readonly("symbols", &FrameObservation::symbols)
        .def_readonly("pattern_bits", &FrameObservation::pattern_bits)
        .def_readonly("pattern_errors", &FrameObservation::pattern_errors)
        .def_readonly("start", &FrameObservation::start)
        .def_readonly("snr", &FrameObservation::snr)
        .def_readonly("low_snr", &FrameObservation::low_snr)
        .def_readonly("high_snr", &FrameObservation::high_snr)
        .def_readonly("word_snr", &FrameObservation::word_snr)
        .def_readonly("cfo", &FrameObservation::cfo)
        .def_readonly("clock_offset", &FrameObservation::clock_offset)
        .def_readonly("lacks_end", &FrameObservation::lacks_end)
        .def_readonly("is_good", &FrameObservation::is_good);
    module.def("take_observations",
               [](deframer& block) { return internals_of(block).take_observations(); });
    module.def("give_packets", [](deframer& block) { internals_of(block).give_packets(); });
    module.def("last_mode", [](deframer& block) { return internals_of(block).last_mode(); });
    module.def("set_decoder", [](deframer& block, const py::dict& options) {
        internals_of(block).set_decoder(options_from(options));
    });
    module.def("headers_lost", [](deframer& block) { return internals_of(block).headers_lost(); });
    module.def("reset_counters", [](deframer& block) { internals_of(block).reset_counters(); });
    module.def("channel_ber", [](deframer& block) { return internals_of(block).channel_ber(); });
}

void bind_radio(py::module_& module) {
    py::enum_<payload_source>(module, "payload_source")
        .value("stream", payload_source::stream)
        .value("pdus", payload_source::pdus)
        .value("test_pattern", payload_source::test_pattern);
    BlockClass<framer>(module, "framer")
        .def(py::init(&framer::make))
        .def("frames", &framer::frames, "Returns the number of frames that were made.")
        .def("pdus_dropped", &framer::pdus_dropped,
             "Returns the number of messages that were not PDUs of bytes, had an invalid length, "
             "or arrived while the queue was full.");
    BlockClass<deframer>(module, "deframer")
        .def(py::init(&deframer::make))
        .def("frames_good", &deframer::frames_good,
             "Returns the number of frames that passed their CRC.")
        .def("frames_lost", &deframer::frames_lost,
             "Returns the number of frames that failed their CRC or never arrived.")
        .def("packets", &deframer::packets,
             "Returns the number of complete packets that were delivered.")
        .def("packets_lost", &deframer::packets_lost,
             "Returns the number of packets that are missing between complete packets from the "
             "same sender.")
        .def("bytes_delivered", &deframer::bytes_delivered,
             "Returns the number of data bytes in the frames that passed their CRC.")
        .def("pattern_bits", &deframer::pattern_bits,
             "Returns the number of test pattern bits that were compared.")
        .def("pattern_errors", &deframer::pattern_errors,
             "Returns the number of test pattern bits that were in error.")
        .def("stream_length", &deframer::stream_length,
             "Returns the length in bytes of the first stream from which any data was received, or "
             "-1 until the end of that stream has been received.")
        .def("capacity", &deframer::capacity,
             "Returns the number of payload bytes in a full frame.");
    bind_deframer_internals(module);
    bind_modulator(module);
    module.def("pulse_shaper", &pulse_shaper);
    BlockClass<device_drain>(module, "device_drain")
        .def(py::init(&device_drain::make))
        .def("set_pace_of", &device_drain::set_pace_of)
        .def("underflows", &device_drain::underflows);
    module.def("front_end", &front_end);
    module.def("link_decoder", [](const std::string& code, const py::dict& options) {
        return link_decoder(code, options_from(options));
    });
    module.attr("flush_tag") = kFlushTag;
    module.attr("repetition_tag") = kRepetitionTag;
    BlockClass<frame_synchroniser>(module, "frame_synchroniser")
        .def(py::init(&frame_synchroniser::make))
        .def("take_only", &frame_synchroniser::take_only)
        .def("locked", &frame_synchroniser::locked)
        .def("preambles", &frame_synchroniser::preambles)
        .def("snr", &frame_synchroniser::snr)
        .def("cfo", &frame_synchroniser::cfo);
}

void bind_measuring(py::module_& module) {
    BlockClass<gaussian_channel>(module, "gaussian_channel")
        .def(py::init(&gaussian_channel::make))
        .def("errors", &gaussian_channel::errors);
    module.def("fading_channel", &fading_channel);
    module.def("random_frames", &random_frames);
    module.def("whole_frames", &whole_frames);
    BlockClass<capture>(module, "capture")
        .def(py::init(&capture::make))
        .def("items",
             [](const capture& block) {
                 return py::bytes(reinterpret_cast<const char*>(block.bytes().data()),
                                  block.bytes().size());
             })
        .def("total", &capture::total);
    module.def(
        "replay",
        [](const py::bytes& items, size_t item_size, uint64_t total, size_t packet_length) {
            const std::string_view bytes = items;
            return replay({bytes.begin(), bytes.end()}, item_size, total, packet_length);
        },
        py::arg("items"), py::arg("item_size"), py::arg("total"), py::arg("packet_length") = 0);
}

} // namespace
} // namespace gr::bmpgmdd

PYBIND11_MODULE(_blocks, module) {
    // These imports register the base classes of the blocks with pybind11.
    py::module_::import("gnuradio.gr");
    py::module_::import("gnuradio.fec");
    gr::bmpgmdd::bind_coding(module);
    gr::bmpgmdd::bind_pdu_coding(module);
    gr::bmpgmdd::bind_radio(module);
    gr::bmpgmdd::bind_measuring(module);
}
