// This file defines the module bmpgmdd._core. The Python package checks shapes and types, and
// passes contiguous arrays.
#include "arrays.h"
#include "channel/soft_demodulator.h"
#include "codes/code_string.h"
#include "codes/layout.h"
#include "codes/packet_encoder.h"
#include "decoders/decoder.h"
#include "decoders/options.h"
#include "decoders/plausibility.h"
#include "link/frame.h"
#include "modem/frame_lengths.h"
#include "modem/mode_header.h"
#include "modem/rx/needed_level.h"
#include "options.h"
#include "simd/targets.h"

#include <pybind11/complex.h>

namespace py = pybind11;

namespace gr::bmpgmdd {
namespace {

using Points = std::vector<Constellation::Symbol>;

Array<uint8_t> encode(const Code& code, Encoder& encoder, const Array<uint8_t>& info) {
    const size_t frames = frames_in(info, code.k());
    Array<uint8_t> sent = frames_of<uint8_t>(frames, code.n());
    uint8_t* out = sent.mutable_data();
    const py::gil_scoped_release unlocked;
    for (size_t i = 0; i < frames; ++i) {
        encoder.encode(info.data() + i * code.k(), out + i * code.n());
    }
    return sent;
}

Array<uint8_t> encode_packet(const Code& code, const Array<uint8_t>& packet) {
    PacketEncoder encoder(code);
    require_range("a packet's length in bytes", packet.size(), 1, kMaxPacketBytes);
    Array<uint8_t> coded = vector_of<uint8_t>(encoder.format().coded_bits(packet.size()));
    uint8_t* out = coded.mutable_data();
    const py::gil_scoped_release unlocked;
    encoder.encode_bytes(packet.data(), packet.size(), out);
    return coded;
}

void bind_codes(py::module_& module) {
    py::class_<Bch>(module, "Bch")
        .def(py::init<int, int, unsigned>())
        .def("shorten", &Bch::shorten)
        .def("__str__", [](const Bch& code) { return code.str(); })
        .def_property_readonly("n", &Bch::n)
        .def_property_readonly("k", &Bch::k)
        .def_property_readonly("d", &Bch::d)
        .def_property_readonly("t", &Bch::t)
        .def_property_readonly("shortened_by", &Bch::shortened_by)
        .def_property_readonly("generator", &Bch::generator)
        .def_property_readonly("extended",
                               [](const Bch& code) { return code.kind() == Bch::Kind::kExtended; })
        .def_property_readonly("polynomial",
                               [](const Bch& code) { return code.field().polynomial(); });
    module.def("codes_of_size", &codes_of_size);
    module.attr("link_modulations") = waveform::kModulations;
    module.attr("link_overhead_bytes") = link::kOverheadBytes;
    module.attr("synchroniser_esn0_db") = kSynchroniserDb;
    module.attr("receiver_loss_db") = kReceiverLossDb;
    // An Encoder keeps the state of an endless stream between calls of `encode_with`.
    const py::class_<Encoder> encoder(module, "Encoder");
    py::class_<Code>(module, "Code")
        .def(py::init([](const Bch& component, std::optional<int> blocks) {
            return Code(ZipperCode::staircase(component, blocks));
        }))
        .def(py::init(&parse_code))
        .def("encode",
             [](const Code& code, const Array<uint8_t>& info) {
                 return encode(code, *Encoder::make(code), info);
             })
        .def("encode_with", &encode)
        .def("new_encoder", &Encoder::make)
        .def("require_terminated",
             [](const Code& code, const std::string& user) { require_terminated(code, user); })
        .def("encode_packet", &encode_packet)
        .def("coded_bits",
             [](const Code& code, size_t bytes) { return PacketFormat(code).coded_bits(bytes); })
        .def("link_payload", &link::capacity)
        .def("link_symbols",
             [](const Code& code, int bits_per_symbol, int version, std::optional<size_t> payload) {
                 const size_t bytes = link::kOverheadBytes + payload.value_or(link::capacity(code));
                 const size_t bits = FrameLengths(code, version).code_bits(bytes);
                 return waveform::FrameShape(bits, bits_per_symbol, version).length() +
                        (version == 3 ? mode_header_shape().length() - waveform::kSyncSymbols : 0);
             })
        .def("require_signallable", [](const Code& code) { fields_of(code); })
        .def("needed_esn0_db",
             [](const Code& code, int bits_per_symbol, const py::dict& given) {
                 const decoder_options options = options_from(given);
                 const py::gil_scoped_release released;
                 return needed_esn0_db(code, bits_per_symbol, options);
             })
        .def("__str__", &code_string)
        .def_property_readonly("n", &Code::n)
        .def_property_readonly("k", &Code::k)
        .def_property_readonly("crc_bits",
                               [](const Code& code) { return code.protection().crc_bits; })
        .def_property_readonly("scrambled",
                               [](const Code& code) { return code.protection().scrambled; })
        .def_property_readonly("components", &Code::components)
        .def_property_readonly("distance", &Code::distance)
        .def_property_readonly("product", &Code::product)
        .def_property_readonly("is_continuous", &Code::is_continuous)
        .def_property_readonly("zipper", &Code::zipper);
    py::class_<ProductCode>(module, "Product")
        .def("frame_places", &frame_places)
        .def("info_places", &info_places)
        .def_property_readonly("known_zeros",
                               [](const ProductCode& code) { return code.layout.known_zeros(); });
    py::class_<ZipperCode>(module, "Zipper")
        .def_property_readonly("blocks", &ZipperCode::blocks)
        .def_property_readonly("is_ofec", &ZipperCode::is_ofec)
        .def_property_readonly("reach", &ZipperCode::reach)
        .def("delay", &window_delay);
}

// Returns a table with one row for each field of FrameReport, and one column for each report.
Array<int32_t> table_of(const std::vector<FrameReport>& reports) {
    Array<int32_t> table = frames_of<int32_t>(4, reports.size());
    int32_t* out = table.mutable_data();
    for (const FrameReport& report : reports) {
        out[0] = report.ok ? 1 : 0;
        out[reports.size()] = report.iterations;
        out[2 * reports.size()] = report.corrected;
        out[3 * reports.size()] = report.plausible ? 1 : 0;
        ++out;
    }
    return table;
}

// Writes `bits`, and returns the reports.
template <class Soft>
Array<int32_t> decode(const Decoder& decoder, const Array<Soft>& soft, Array<uint8_t>& bits,
                      const std::optional<Array<uint8_t>>& sent) {
    const size_t frames = frames_in(soft, decoder.code().n());
    require(frames_in(bits, decoder.code().k()) == frames && (!sent || sent->size() == soft.size()),
            "the arrays have different numbers of frames");
    uint8_t* decisions = bits.mutable_data();
    std::vector<FrameReport> reports(frames);
    {
        const py::gil_scoped_release unlocked;
        decoder.decode(soft.data(), frames, decisions, reports.data(),
                       sent ? sent->data() : nullptr);
    }
    return table_of(reports);
}

// Calls `decode`, which writes at most `most` blocks of a stream and returns their number. Returns
// the bits and the reports of those blocks.
template <class Decode>
py::tuple blocks_from(const StreamDecoder& stream, size_t most, Decode decode) {
    Array<uint8_t> bits = frames_of<uint8_t>(most, stream.code().k());
    uint8_t* decisions = bits.mutable_data();
    std::vector<FrameReport> reports(most);
    {
        const py::gil_scoped_release unlocked;
        reports.resize(decode(decisions, reports.data()));
    }
    return py::make_tuple(bits[py::slice(0, static_cast<py::ssize_t>(reports.size()), 1)],
                          table_of(reports));
}

template <class Soft> py::tuple push(StreamDecoder& stream, const Array<Soft>& soft) {
    const size_t blocks = frames_in(soft, stream.code().n());
    return blocks_from(stream, blocks, [&](uint8_t* bits, FrameReport* reports) {
        return stream.push(soft.data(), blocks, bits, reports);
    });
}

py::tuple finish(StreamDecoder& stream) {
    return blocks_from(stream, stream.delay(), [&](uint8_t* bits, FrameReport* reports) {
        return stream.finish(bits, reports);
    });
}

// Returns the bits, the reports, the codewords and the posteriors.
template <class Soft> py::tuple decode_soft(const Decoder& decoder, const Array<Soft>& soft) {
    const size_t frames = frames_in(soft, decoder.code().n());
    Array<uint8_t> bits = frames_of<uint8_t>(frames, decoder.code().k());
    Array<uint8_t> codewords = frames_of<uint8_t>(frames, decoder.code().n());
    Array<float> posteriors = frames_of<float>(frames, decoder.code().n());
    uint8_t* info = bits.mutable_data();
    uint8_t* decisions = codewords.mutable_data();
    float* llrs = posteriors.mutable_data();
    std::vector<FrameReport> reports(frames);
    {
        const py::gil_scoped_release unlocked;
        decoder.decode_soft(soft.data(), frames, info, reports.data(), decisions, llrs);
    }
    return py::make_tuple(bits, table_of(reports), codewords, posteriors);
}

// Returns a row for each frame, with the four counts of each half-iteration in turn.
template <class Soft>
Array<int64_t> trace(const Decoder& decoder, const Array<Soft>& soft, const Array<uint8_t>& sent) {
    require(sent.size() == soft.size(), "the arrays have different numbers of frames");
    const size_t frames = frames_in(soft, decoder.code().n());
    const size_t length = decoder.half_iterations();
    std::vector<HalfIteration> counts(frames * length);
    {
        const py::gil_scoped_release unlocked;
        std::vector<uint8_t> bits(frames * decoder.code().k());
        std::vector<FrameReport> reports(frames);
        decoder.trace(soft.data(), frames, bits.data(), reports.data(), sent.data(), counts.data());
    }
    Array<int64_t> table = frames_of<int64_t>(frames, 4 * length);
    int64_t* out = table.mutable_data();
    for (const HalfIteration& half : counts) {
        for (const int64_t count :
             {half.bit_errors, half.bdd_calls, half.failures, half.miscorrections}) {
            *out++ = count;
        }
    }
    return table;
}

// Returns the packet's bits, and one report for the complete packet.
template <class Soft> py::tuple decode_packet(const Decoder& decoder, const Array<Soft>& soft) {
    const PacketFormat format(decoder.code());
    const std::optional<size_t> bytes = format.bytes_in(soft.size());
    if (!bytes) {
        throw std::invalid_argument(format.refusal(soft.size()));
    }
    std::vector<FrameReport> reports(decoder.frames_for(8 * *bytes));
    Array<uint8_t> bits = vector_of<uint8_t>(reports.size() * decoder.code().k());
    uint8_t* decisions = bits.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        decoder.decode_packet(format, soft.data(), 8 * *bytes, decisions, reports.data());
    }
    return py::make_tuple(bits[py::slice(0, static_cast<py::ssize_t>(8 * *bytes), 1)],
                          table_of({packet_report(reports)}));
}

// The reference decoders and the tuning tool read these parameters.
void bind_tuning(py::module_& module) {
    py::class_<SearchTuning>(module, "SearchTuning")
        .def(py::init())
        .def("with_caution", &SearchTuning::with_caution)
        .def_readwrite("search_sixteenths", &SearchTuning::search_sixteenths)
        .def_readwrite("parity_check_sixteenths", &SearchTuning::parity_check_sixteenths)
        .def_readwrite("unseen_offset", &SearchTuning::unseen_offset)
        .def_readwrite("per_test_bit", &SearchTuning::per_test_bit)
        .def_readwrite("strong_reliability", &SearchTuning::strong_reliability)
        .def_readwrite("share", &SearchTuning::share)
        .def_readwrite("share_per_octave", &SearchTuning::share_per_octave)
        .def_readwrite("share_per_crossing_octave", &SearchTuning::share_per_crossing_octave)
        .def_readwrite("channel_codeword_weight", &SearchTuning::channel_codeword_weight)
        .def_readwrite("triage_weight", &SearchTuning::triage_weight)
        .def_readwrite("triage_weight_per_octave", &SearchTuning::triage_weight_per_octave)
        .def_readwrite("triage_weight_per_error", &SearchTuning::triage_weight_per_error);
    module.attr("confidence_levels") = decoder_tuning::kConfidenceLevels;
    module.attr("shortest_for_triage") = decoder_tuning::kShortestForTriage;
    module.attr("early_iterations") = decoder_tuning::kEarlyIterations;
    module.def("saturated_errors", &decoder_tuning::saturated_errors);
    module.attr("weak_llr") = decoder_tuning::kWeakLlr;
    module.attr("iterations_without_progress") = decoder_tuning::kIterationsWithoutProgress;
}

void bind_decoders(py::module_& module) {
    py::class_<Decoder>(module, "Decoder")
        .def(py::init([](const Code& code, const py::dict& options, bool hard_input) {
            return std::make_unique<Decoder>(code, options_from(options),
                                             hard_input ? Decisions::kHard : Decisions::kSoft);
        }))
        .def(py::init([](const Code& code, const py::dict& options, const SearchTuning& tuning) {
            return std::make_unique<Decoder>(code, options_from(options), Decisions::kSoft, tuning);
        }))
        .def("decode", &decode<float>, py::arg().noconvert(), py::arg().noconvert(), py::arg())
        .def("decode", &decode<int8_t>, py::arg().noconvert(), py::arg().noconvert(), py::arg())
        .def("decode_soft", &decode_soft<float>, py::arg().noconvert())
        .def("decode_soft", &decode_soft<int8_t>, py::arg().noconvert())
        .def("trace", &trace<float>, py::arg().noconvert(), py::arg())
        .def("trace", &trace<int8_t>, py::arg().noconvert(), py::arg())
        .def("decode_packet", &decode_packet<float>, py::arg().noconvert())
        .def("decode_packet", &decode_packet<int8_t>, py::arg().noconvert())
        .def("new_stream", &Decoder::new_stream, py::keep_alive<0, 1>())
        .def_property_readonly("simd_target", &Decoder::simd_target)
        .def("options", [](const Decoder& decoder) { return dict_of(decoder.options()); });

    py::class_<StreamDecoder>(module, "StreamDecoder")
        .def("push", &push<float>, py::arg().noconvert())
        .def("push", &push<int8_t>, py::arg().noconvert())
        .def("finish", &finish);

    module.def("unused_options", [](const Code& code, const py::dict& options) {
        return unused_options(code, options_from(options));
    });
    module.def("suits", [](const std::string& algorithm, const Code& code) {
        return suits(find_algorithm(algorithm), code);
    });
    // The reference decoders use this plan. Their input is true LLRs, so the scale is 1.
    module.def("automatic_plan", [](const Code& code, int iterations, int test_bits, int passes,
                                    bool post_process) {
        decoder_options options{"auto", iterations};
        options.llr_scale = 1;
        options.test_bits = test_bits;
        options.passes = passes;
        options.post_process = post_process;
        py::list attempts;
        for (const Attempt& attempt : plan_for(code, options, Decisions::kSoft).attempts) {
            const Schedule& schedule = attempt.schedule;
            const QuickAges& quick = schedule.quick_ages;
            attempts.append(py::make_tuple(
                schedule.algorithm, schedule.iterations, schedule.test_bits, schedule.post_process,
                attempt.is_main, attempt.least_progress, attempt.caution, schedule.is_quick,
                py::make_tuple(quick.count, quick.test_bits, quick.least_first_weight)));
        }
        return attempts;
    });
    module.def("algorithms", [] {
        constexpr const char* kMessageNames[] = {"hard", "list", "confidence", "soft", "various"};
        py::list table;
        for (const AlgorithmEntry& entry : kAlgorithms) {
            table.append(py::make_tuple(
                entry.name, entry.revision, (entry.needs & kSoftInput) != 0,
                (entry.needs & kWeights) != 0, (entry.needs & kTestBits) != 0,
                (entry.needs & kSentWord) != 0, kMessageNames[static_cast<int>(entry.messages)]));
        }
        return table;
    });
}

// Returns the LLRs, and a warning or None.
py::tuple llrs(const Constellation& constellation, const ReceivedSymbols& received,
               std::optional<double> noise_variance, const DemapperOptions& options) {
    SoftDemodulator demodulator(constellation, received.symbols.is_complex(), noise_variance,
                                options);
    Array<float> values = vector_of<float>(received.symbols.size() * demodulator.bits_per_symbol());
    float* out = values.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        demodulator.preview(received.symbols);
        demodulator.convert(received, 0, SoftDemodulator::Sequel::kEnd, out);
    }
    return py::make_tuple(values, demodulator.has_guessed_scale() ? kGuessedScaleHint : nullptr);
}

void bind_channel(py::module_& module) {
    using Symbols = Array<Constellation::Symbol>;
    module.def("bpsk_llrs", [](const Array<float>& symbols, std::optional<double> noise_variance,
                               bool differential) {
        return llrs(Constellation({-1, 1}), {SymbolSpan(symbols.data(), symbols.size(), false)},
                    noise_variance, {differential});
    });
    module.def("constellation_llrs",
               [](const Symbols& symbols, std::optional<double> noise_variance,
                  const Points& points, bool differential, const std::vector<int>& pre_diff_code,
                  const std::optional<Symbols>& gains) {
                   require(!gains || gains->size() == symbols.size(), "each symbol needs one gain");
                   return llrs(Constellation(points),
                               {SymbolSpan(symbols.data(), symbols.size(), true),
                                gains ? gains->data() : nullptr},
                               noise_variance, {differential, pre_diff_code, gains.has_value()});
               });
}

} // namespace

void bind_identification(py::module_& module);
void bind_probes(py::module_& module);
void bind_simulation(py::module_& module);
void bind_words(py::module_& module);

} // namespace gr::bmpgmdd

PYBIND11_MODULE(_core, module) {
    gr::bmpgmdd::bind_codes(module);
    gr::bmpgmdd::bind_channel(module);
    gr::bmpgmdd::bind_tuning(module);
    gr::bmpgmdd::bind_decoders(module);
    gr::bmpgmdd::bind_identification(module);
    gr::bmpgmdd::bind_probes(module);
    gr::bmpgmdd::bind_simulation(module);
    gr::bmpgmdd::bind_words(module);
    module.attr("max_packet_bytes") = gr::bmpgmdd::kMaxPacketBytes;
    module.attr("least_redundancy") = gr::bmpgmdd::kLeastRedundancy;
    module.attr("version") = BMPGMDD_VERSION;
    module.def("simd_target", [] { return gr::bmpgmdd::simd::target(); });
    module.def("simd_targets", &gr::bmpgmdd::simd::targets);
    module.def("select_simd_target", &gr::bmpgmdd::simd::select_target);
}
