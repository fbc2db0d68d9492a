// gnuradio.bmpgmdd._blocks. The Python package adds the arguments' names, checks and docstrings.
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

// Naming both bases tells pybind11 that a cast to them can move the pointer.
template <class Block>
using BlockClass = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <class Block> void bind_llr(py::module_& module, const char* name) {
    BlockClass<Block>(module, name)
        .def(py::init(&Block::make))
        .def("set_noise_variance", &Block::set_noise_variance, py::arg("noise_variance"),
             "Sets the variance of one sample. None estimates it, along with the amplitude.")
        .def("noise_variance", &Block::noise_variance, "The variance in use.")
        .def("amplitude", &Block::amplitude, "The last amplitude that a signal showed, or 1.");
}

template <class Decoder> void advise_on_failure(Decoder& decoder, const std::string& advice) {
    dynamic_cast<Advisable&>(decoder).advise_on_failure(advice);
}

void bind_pdu_coding(py::module_& module) {
    BlockClass<pdu_encoder>(module, "pdu_encoder")
        .def(py::init(&pdu_encoder::make))
        .def("pdus_dropped", &pdu_encoder::pdus_dropped,
             "Messages that were no PDUs of bytes, or of no possible length.");
    BlockClass<pdu_decoder>(module, "pdu_decoder")
        .def(py::init([](const std::string& code, const py::dict& options, bool int8_input,
                         bool drop_bad, bool hard_input) {
            return pdu_decoder::make(code, options_from(options), int8_input, drop_bad, hard_input);
        }))
        .def("frames", &pdu_decoder::frames, "Frames decoded.")
        .def("frames_failed", &pdu_decoder::frames_failed, "Frames that were not ok.")
        .def("frames_dropped", &pdu_decoder::frames_dropped, "Frames that drop_bad left out.")
        .def("pdus_dropped", &pdu_decoder::pdus_dropped,
             "Packets that drop_bad left out, and messages that were no coded packets.");
}

void bind_coding(py::module_& module) {
    BlockClass<product_encoder>(module, "product_encoder")
        .def(py::init(&product_encoder::make))
        .def("packets_dropped", &product_encoder::packets_dropped,
             "Packets that were cut short, or of no possible length.");
    BlockClass<product_decoder>(module, "product_decoder")
        .def(py::init([](const std::string& code, const py::dict& options,
                         const std::string& frame_tag, bool int8_input, bool packed_output,
                         uint64_t frames_per_tag, const std::string& length_tag, bool drop_bad,
                         bool hard_input) {
            return product_decoder::make(code, options_from(options), frame_tag, int8_input,
                                         packed_output, frames_per_tag, length_tag, drop_bad,
                                         hard_input);
        }))
        .def("frames", &product_decoder::frames, "Frames decoded.")
        .def("frames_failed", &product_decoder::frames_failed, "Frames that were not ok.")
        .def("total_iterations", &product_decoder::total_iterations, "Iterations over all frames.")
        .def("total_corrected", &product_decoder::total_corrected,
             "Corrected bits over all frames.")
        .def("items_dropped", &product_decoder::items_dropped,
             "Soft values that belonged to no whole frame or packet.")
        .def("frames_dropped", &product_decoder::frames_dropped, "Frames that drop_bad left out.")
        .def("packets_dropped", &product_decoder::packets_dropped,
             "Packets that drop_bad left out, that were cut short, or of no possible length.")
        .def("seconds", &product_decoder::seconds, "The time spent decoding.")
        .def("reset_counters", &product_decoder::reset_counters, "Sets the counters to zero.")
        .def("simd_target", &product_decoder::simd_target, "The instruction set in use.");
    bind_llr<llr_ff>(module, "llr_ff");
    bind_llr<llr_cf>(module, "llr_cf");
    BlockClass<ber_sink>(module, "ber_sink")
        .def(py::init(&ber_sink::make))
        .def("frames", &ber_sink::frames, "Frames compared.")
        .def("frame_errors", &ber_sink::frame_errors, "Frames with a wrong bit.")
        .def("bit_errors", &ber_sink::bit_errors, "Wrong bits.")
        .def("bit_errors_squared", &ber_sink::bit_errors_squared,
             "The sum over frames of their bit errors squared.")
        .def("ber", &ber_sink::ber, "The bit error rate.")
        .def("fer", &ber_sink::fer, "The frame error rate.")
        .def("reset_counters", &ber_sink::reset_counters, "Sets the counters to zero.");
    module.def("advise_on_failure", advise_on_failure<gr::block>);
    module.def("advise_on_failure", advise_on_failure<gr::fec::generic_decoder>);
    module.def("fec_encoder", &fec_encoder);
    module.def("fec_decoder", [](const std::string& code, const py::dict& options) {
        return fec_decoder(code, options_from(options));
    });
}

void bind_modulator(py::module_& module) {
    using Names = std::pair<std::string, std::string>;
    using Name = std::optional<std::string>;
    module.def("modulator",
               [](const Names& mode, int version, bool may_signal, payload_source source,
                  uint64_t test_frames, std::optional<uint32_t> identity) {
                   return modulator({mode.first, mode.second}, version, may_signal, source,
                                    test_frames, identity);
               });
    module.def("set_mode", [](framer& block, const Name& code, const Name& modulation) {
        mode_controls(block).set_mode(code, modulation);
    });
    module.def("sweep", [](framer& block, const std::vector<Names>& names, uint64_t frames_each) {
        std::vector<ModeName> modes;
        modes.reserve(names.size());
        for (const auto& [code, modulation] : names) {
            modes.push_back({code, modulation});
        }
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
    module.def("last_mode", [](deframer& block) {
        const std::optional<ModeName> mode = internals_of(block).last_mode();
        return mode ? std::optional(std::pair(mode->code, mode->modulation)) : std::nullopt;
    });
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
        .def("frames", &framer::frames, "Frames made.")
        .def("pdus_dropped", &framer::pdus_dropped,
             "Messages that were no PDUs of a possible length, or found no room.");
    BlockClass<deframer>(module, "deframer")
        .def(py::init(&deframer::make))
        .def("frames_good", &deframer::frames_good, "Frames that passed their CRC.")
        .def("frames_lost", &deframer::frames_lost, "Frames that failed it, or never came.")
        .def("packets", &deframer::packets, "Whole packets delivered.")
        .def("packets_lost", &deframer::packets_lost,
             "Packets that are missing between whole ones of the same sender.")
        .def("bytes_delivered", &deframer::bytes_delivered, "The bytes of good frames.")
        .def("pattern_bits", &deframer::pattern_bits, "Bits of a test pattern compared.")
        .def("pattern_errors", &deframer::pattern_errors, "Bits of a test pattern that were wrong.")
        .def("stream_length", &deframer::stream_length,
             "The length of the first stream of which a byte was heard, or -1 until its end.")
        .def("capacity", &deframer::capacity, "The payload bytes of a full frame.");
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
    // These register the base classes.
    py::module_::import("gnuradio.gr");
    py::module_::import("gnuradio.fec");
    gr::bmpgmdd::bind_coding(module);
    gr::bmpgmdd::bind_pdu_coding(module);
    gr::bmpgmdd::bind_radio(module);
    gr::bmpgmdd::bind_measuring(module);
}
