// This file binds the inner loops of a simulation, which pass random frames through a channel and a
// decoder.
#include "arrays.h"
#include "channel/frame_source.h"
#include "decoders/decoder.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <chrono>

namespace py = pybind11;

namespace gr::bmpgmdd {
namespace {

// Decodes the latest frame or packet that a FrameSource has made.
class Receiver {
public:
    Receiver(const Decoder& decoder, const FrameSource& source)
        : decoder_(decoder), source_(source), reports_(decoder.frames_for(source.k())),
          bits_(reports_.size() * decoder.code().k()) {}

    FrameReport decode() {
        if (const PacketFormat* format = source_.packet_format()) {
            decoder_.decode_packet(*format, source_.llrs(), source_.k(), bits_.data(),
                                   reports_.data());
            return packet_report(reports_);
        }
        const bool ideal = (decoder_.algorithm().needs & kSentWord) != 0;
        decoder_.decode(source_.llrs(), 1, bits_.data(), reports_.data(),
                        ideal ? source_.sent() : nullptr);
        return reports_[0];
    }

    const uint8_t* bits() const { return bits_.data(); }

private:
    const Decoder& decoder_;
    const FrameSource& source_;
    std::vector<FrameReport> reports_;
    std::vector<uint8_t> bits_;
};

// Returns a row for each frame, with its bit errors after decoding, its iterations, and its bit
// errors before decoding. `change(i)` may alter the i-th frame before it is decoded.
template <class Change>
Array<int32_t> outcomes_of(const Decoder& decoder, FrameSource& source, uint64_t first,
                           size_t frames, Change change) {
    Array<int32_t> outcomes = frames_of<int32_t>(frames, 3);
    int32_t* out = outcomes.mutable_data();
    const py::gil_scoped_release unlocked;
    Receiver receiver(decoder, source);
    for (size_t i = 0; i < frames; ++i) {
        source.make(first + i);
        change(i);
        const FrameReport report = receiver.decode();
        *out++ = static_cast<int32_t>(
            simd::code_kernels().count_differences(receiver.bits(), source.info(), source.k()));
        *out++ = report.iterations;
        *out++ = static_cast<int32_t>(source.channel_errors());
    }
    return outcomes;
}

// Returns the same table as `outcomes_of` for a segment of an endless stream. The sent bits of each
// block wait in a ring buffer until the block leaves the decoder's window.
Array<int32_t> outcomes_of_segment(const Decoder& decoder, FrameSource& source, uint64_t first,
                                   size_t blocks) {
    Array<int32_t> outcomes = frames_of<int32_t>(blocks, 3);
    int32_t* const out = outcomes.mutable_data();
    const py::gil_scoped_release unlocked;
    const std::unique_ptr<StreamDecoder> stream = decoder.new_stream();
    const size_t k = source.k();
    const size_t slots = std::min(blocks, stream->delay()) + 1;
    std::vector<uint8_t> sent(slots * k);
    std::vector<uint8_t> bits(slots * k);
    std::vector<FrameReport> reports(slots);
    size_t counted = 0;
    const auto count = [&](size_t given) {
        for (size_t i = 0; i < given; ++i, ++counted) {
            out[3 * counted] = static_cast<int32_t>(simd::code_kernels().count_differences(
                &bits[i * k], &sent[counted % slots * k], k));
            out[3 * counted + 1] = reports[i].iterations;
        }
    };
    for (size_t i = 0; i < blocks; ++i) {
        source.make(first + i);
        std::copy_n(source.info(), k, &sent[i % slots * k]);
        out[3 * i + 2] = static_cast<int32_t>(source.channel_errors());
        count(stream->push(source.llrs(), 1, bits.data(), reports.data()));
    }
    count(stream->finish(bits.data(), reports.data()));
    return outcomes;
}

Array<int32_t> simulate(const Decoder& decoder, FrameSource& source, uint64_t first,
                        size_t frames) {
    if (decoder.code().is_continuous()) {
        return outcomes_of_segment(decoder, source, first, frames);
    }
    return outcomes_of(decoder, source, first, frames, [](size_t) {});
}

// Inserts an error pattern into each frame: frame i gets row i of `llrs` at the positions in row i
// of `places`. A position outside the frame is skipped.
Array<int32_t> simulate_with_pattern(const Decoder& decoder, FrameSource& source, uint64_t first,
                                     const Array<int32_t>& places, const Array<float>& llrs) {
    require(places.ndim() == 2 && places.size() == llrs.size(), "each place needs one LLR");
    const size_t count = places.shape(1);
    return outcomes_of(decoder, source, first, places.shape(0), [&](size_t frame) {
        for (size_t i = frame * count; i < (frame + 1) * count; ++i) {
            if (const auto place = static_cast<size_t>(places.data()[i]); place < source.n()) {
                source.insert_llr(place, llrs.data()[i]);
            }
        }
    });
}

// Returns the decoding time in seconds, excluding the time taken to make the frames.
double decoding_seconds(const Decoder& decoder, FrameSource& source, size_t frames) {
    const py::gil_scoped_release unlocked;
    Receiver receiver(decoder, source);
    std::chrono::duration<double> total{};
    for (size_t i = 0; i < frames; ++i) {
        source.make(i);
        const auto started = std::chrono::steady_clock::now();
        receiver.decode();
        total += std::chrono::steady_clock::now() - started;
    }
    return total.count();
}

} // namespace

void bind_simulation(py::module_& module) {
    module.def("simulate", &simulate);
    module.def("simulate_with_pattern", &simulate_with_pattern);
    module.def("decoding_seconds", &decoding_seconds);
    py::class_<FrameSource>(module, "FrameSource")
        .def(py::init([](const Code& code,
                         const std::optional<std::vector<Constellation::Symbol>>& points,
                         double noise_variance, uint64_t seed, bool fades,
                         std::optional<float> hard_llr, size_t packet_bytes) {
                 const ChannelModel model{points ? std::optional<Constellation>(*points)
                                                 : std::nullopt,
                                          noise_variance, fades, hard_llr};
                 return std::make_unique<FrameSource>(code, model, seed, packet_bytes);
             }),
             py::arg("code"), py::arg("points"), py::arg("noise_variance"), py::arg("seed"),
             py::arg("fades") = false, py::arg("hard_llr") = py::none(),
             py::arg("packet_bytes") = 0)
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

} // namespace gr::bmpgmdd
