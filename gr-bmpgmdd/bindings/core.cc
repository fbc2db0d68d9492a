// bmpgmdd._core. The Python package checks shapes and types, and hands over contiguous arrays.
#include "arrays.h"
#include "channel/estimate.h"
#include "channel/frame_source.h"
#include "codes/code_string.h"
#include "codes/layout.h"
#include "decoders/decoder.h"
#include "decoders/options.h"
#include "options.h"

#include <pybind11/complex.h>

namespace py = pybind11;

namespace gr::bmpgmdd {
namespace {

using Points = std::vector<Constellation::Symbol>;

Array<uint8_t> encode(const Code& code, const Array<uint8_t>& info) {
    const size_t frames = frames_in(info, code.k());
    Array<uint8_t> sent = frames_of<uint8_t>(frames, code.n());
    uint8_t* out = sent.mutable_data();
    const py::gil_scoped_release unlocked;
    const std::unique_ptr<Encoder> encoder = Encoder::make(code);
    for (size_t i = 0; i < frames; ++i) {
        encoder->encode(info.data() + i * code.k(), out + i * code.n());
    }
    return sent;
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
        .def_property_readonly("generator", &Bch::generator)
        .def_property_readonly("extended",
                               [](const Bch& code) { return code.kind() == Bch::Kind::kExtended; })
        .def_property_readonly("polynomial",
                               [](const Bch& code) { return code.field().polynomial(); });
    py::class_<Code>(module, "Code")
        .def(py::init([](const Bch& rows, const Bch& columns) {
            return Code(ProductCode{rows, columns});
        }))
        .def(py::init([](const Bch& component, int blocks) {
            return Code(StaircaseCode(component, blocks));
        }))
        .def(py::init(&parse_code))
        .def("encode", &encode)
        .def("__str__", &code_string)
        .def_property_readonly("n", &Code::n)
        .def_property_readonly("k", &Code::k)
        .def_property_readonly("rows", &Code::rows)
        .def_property_readonly("columns", &Code::columns)
        .def_property_readonly("product", &Code::product)
        .def_property_readonly("staircase", &Code::staircase);
    py::class_<ProductCode>(module, "Product")
        .def("frame_places", &frame_places)
        .def("info_places", &info_places)
        .def_property_readonly("is_plain",
                               [](const ProductCode& code) { return code.layout.is_plain(); })
        .def_property_readonly("known_zeros",
                               [](const ProductCode& code) { return code.layout.known_zeros(); });
    py::class_<StaircaseCode>(module, "Staircase")
        .def_readonly("blocks", &StaircaseCode::blocks)
        .def_readonly_static("closing_blocks", &StaircaseCode::kClosingBlocks);
}

// Writes `bits`, and returns a row each of `ok`, iterations and corrections.
template <class Soft>
Array<int32_t> decode(const Decoder& decoder, const Array<Soft>& soft, Array<uint8_t>& bits,
                      const std::optional<Array<uint8_t>>& sent) {
    const size_t frames = frames_in(soft, decoder.code().n());
    require(frames_in(bits, decoder.code().k()) == frames && (!sent || sent->size() == soft.size()),
            "the arrays hold different numbers of frames");
    Array<int32_t> outcomes = frames_of<int32_t>(3, frames);
    int32_t* out = outcomes.mutable_data();
    uint8_t* decisions = bits.mutable_data();
    const py::gil_scoped_release unlocked;
    std::vector<FrameReport> reports(frames);
    decoder.decode(soft.data(), frames, decisions, reports.data(), sent ? sent->data() : nullptr);
    for (size_t i = 0; i < frames; ++i) {
        out[i] = reports[i].ok ? 1 : 0;
        out[frames + i] = reports[i].iterations;
        out[2 * frames + i] = reports[i].corrected;
    }
    return outcomes;
}

// For each frame, its bit errors and its iterations.
Array<int32_t> simulate(const Decoder& decoder, FrameSource& source, uint64_t first,
                        size_t frames) {
    Array<int32_t> outcomes = frames_of<int32_t>(frames, 2);
    int32_t* out = outcomes.mutable_data();
    const py::gil_scoped_release unlocked;
    const bool ideal = (decoder.algorithm().needs & kSentWord) != 0;
    std::vector<uint8_t> bits(decoder.code().k());
    for (size_t i = 0; i < frames; ++i) {
        source.make(first + i);
        FrameReport report{};
        decoder.decode(source.llrs(), 1, bits.data(), &report, ideal ? source.sent() : nullptr);
        *out++ = static_cast<int32_t>(
            simd::kernels().count_differences(bits.data(), source.info(), bits.size()));
        *out++ = report.iterations;
    }
    return outcomes;
}

void bind_decoders(py::module_& module) {
    py::class_<Decoder>(module, "Decoder")
        .def(py::init([](const Code& code, const py::dict& options) {
            return std::make_unique<Decoder>(code, options_from(options));
        }))
        .def("decode", &decode<float>, py::arg().noconvert(), py::arg().noconvert(), py::arg())
        .def("decode", &decode<int8_t>, py::arg().noconvert(), py::arg().noconvert(), py::arg())
        .def("simulate", &simulate)
        .def_property_readonly("simd_target", &Decoder::simd_target)
        .def("options", [](const Decoder& decoder) { return dict_of(decoder.options()); });

    module.def("suits", [](const std::string& algorithm, const Code& code) {
        return suits(find_algorithm(algorithm), code);
    });
    module.def("algorithms", [] {
        constexpr const char* kMessageNames[] = {"hard", "list", "confidence", "soft"};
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

template <class Modulation>
Array<float> llrs(const Modulation& modulation, const Array<typename Modulation::Symbol>& symbols,
                  std::optional<double> noise_variance) {
    check_noise_variance(noise_variance.value_or(1));
    Array<float> values = vector_of<float>(symbols.size() * modulation.bits_per_symbol());
    float* out = values.mutable_data();
    const py::gil_scoped_release unlocked;
    const Channel channel = noise_variance
                                ? Channel{1, *noise_variance}
                                : estimate(modulation, symbols.data(), symbols.size()).channel;
    modulation.llrs(symbols.data(), symbols.size(), channel, out);
    return values;
}

void bind_channel(py::module_& module) {
    module.def("bpsk_llrs", [](const Array<float>& symbols, std::optional<double> noise_variance) {
        return llrs(Bpsk(), symbols, noise_variance);
    });
    module.def(
        "constellation_llrs",
        [](const Array<Constellation::Symbol>& symbols, std::optional<double> noise_variance,
           const Points& points) { return llrs(Constellation(points), symbols, noise_variance); });
    py::class_<FrameSource>(module, "FrameSource")
        .def(py::init([](const Code& code, const std::optional<Points>& points,
                         double noise_variance, uint64_t seed, bool fades) {
                 const ChannelModel model{points ? std::optional<Constellation>(*points)
                                                 : std::nullopt,
                                          noise_variance, fades};
                 return std::make_unique<FrameSource>(code, model, seed);
             }),
             py::arg("code"), py::arg("points"), py::arg("noise_variance"), py::arg("seed"),
             py::arg("fades") = false)
        .def("frames", [](FrameSource& source, uint64_t first, size_t frames) {
            Array<uint8_t> info = frames_of<uint8_t>(frames, source.k());
            Array<float> values = frames_of<float>(frames, source.n());
            for (size_t i = 0; i < frames; ++i) {
                source.make(first + i);
                std::copy_n(source.info(), source.k(), info.mutable_data(i));
                std::copy_n(source.llrs(), source.n(), values.mutable_data(i));
            }
            return py::make_tuple(info, values);
        });
}

} // namespace

void bind_probes(py::module_& module);

} // namespace gr::bmpgmdd

PYBIND11_MODULE(_core, module) {
    gr::bmpgmdd::bind_codes(module);
    gr::bmpgmdd::bind_channel(module);
    gr::bmpgmdd::bind_decoders(module);
    gr::bmpgmdd::bind_probes(module);
    module.attr("version") = BMPGMDD_VERSION;
    module.def("simd_target", [] { return gr::bmpgmdd::simd::kernels().target; });
    module.def("simd_targets", &gr::bmpgmdd::simd::targets);
    module.def("select_simd_target", &gr::bmpgmdd::simd::select_target);
}
