// This file binds the parts of the core that the benchmark times, or the tests check, in isolation.
#include "arrays.h"
#include "channel/demapper.h"
#include "channel/noise.h"
#include "codes/encoder.h"
#include "decoders/decoder.h"

#include <chrono>

namespace gr::bmpgmdd {
namespace {

template <class Work> double seconds(Work work) {
    const auto started = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}

// Times `work(i, output)` for each frame, and returns the total in seconds and all the outputs.
// Every frame is written to the same buffer, as in a flowgraph, where the next block would have
// read the previous frame. `prepare(i, output)` runs before each frame and is not timed.
template <class Output, class Prepare, class Work>
pybind11::tuple time_frames(size_t frames, size_t size, Prepare prepare, Work work) {
    Array<Output> outputs = frames_of<Output>(frames, size);
    std::vector<Output> buffer(size);
    double total = 0;
    for (size_t i = 0; i < frames; ++i) {
        prepare(i, buffer.data());
        total += seconds([&] { work(i, buffer.data()); });
        std::copy(buffer.begin(), buffer.end(), outputs.mutable_data(i));
    }
    return pybind11::make_tuple(total, outputs);
}

// Times each frame just after it has been read, so that the frame is in the cache. If `decode` is
// false, the timed work only reads the soft values and writes as many bits as a decoder would.
pybind11::tuple time_in_cache(const Decoder& decoder, const Array<float>& soft, bool decode) {
    const size_t n = decoder.code().n();
    const size_t k = decoder.code().k();
    std::vector<uint8_t> rest(n - k);
    const auto read_and_write = [&](size_t i, uint8_t* bits) {
        simd::code_kernels().slice(soft.data(i) + k, n - k, rest.data());
        simd::code_kernels().slice(soft.data(i), k, bits);
    };
    const auto work = [&](size_t i, uint8_t* bits) {
        FrameReport report{};
        decode ? decoder.decode(soft.data(i), 1, bits, &report) : read_and_write(i, bits);
    };
    return time_frames<uint8_t>(frames_in(soft, decoder.code().n()), k, read_and_write, work);
}

pybind11::tuple time_encoder(const Code& code, const Array<uint8_t>& info) {
    const std::unique_ptr<Encoder> encoder = Encoder::make(code);
    return time_frames<uint8_t>(
        frames_in(info, code.k()), code.n(), [](size_t, uint8_t*) {},
        [&](size_t i, uint8_t* frame) { encoder->encode(info.data(i), frame); });
}

pybind11::tuple time_bpsk_llrs(const Array<float>& frames) {
    const Demapper demapper(Constellation({-1, 1}), {});
    return time_frames<float>(
        frames.shape(0), frames.shape(1), [](size_t, float*) {},
        [&](size_t i, float* llrs) {
            demapper.demap({SymbolSpan(frames.data(i), frames.shape(1), false)}, {1, 2}, llrs);
        });
}

Array<uint16_t> locate_errors(const Bch& code, const Array<uint8_t>& words) {
    const std::vector<Syndrome> single = code.error_syndromes();
    std::vector<Syndrome> syndromes(frames_in(words, code.n()));
    for (size_t i = 0; i < syndromes.size() * code.n(); ++i) {
        syndromes[i / code.n()] ^= (words.data()[i] & 1) * single[i % code.n()];
    }
    Array<uint16_t> errors = frames_of<uint16_t>(syndromes.size(), error_slots(code.t()));
    Bdd::make(code)->locate(syndromes.data(), syndromes.size(), errors.mutable_data());
    return errors;
}

Array<float> zeros(size_t count) {
    require(count % simd::kNoiseBlock == 0, "noise comes in blocks of ", simd::kNoiseBlock);
    Array<float> samples = vector_of<float>(count);
    std::fill_n(samples.mutable_data(), count, 0);
    return samples;
}

Array<float> noise(uint64_t seed, uint64_t frame, size_t count) {
    Array<float> samples = zeros(count);
    RandomSource::for_noise(seed, frame).add_noise(count, 1, samples.mutable_data());
    return samples;
}

Array<float> noise_from_words(const Array<uint32_t>& given) {
    std::vector<uint32_t> words(given.data(), given.data() + given.size());
    Array<float> samples = zeros(words.size());
    simd::channel_kernels().add_noise(words.data(), words.size(), 1, samples.mutable_data());
    return samples;
}

} // namespace

void bind_probes(pybind11::module_& module) {
    module.def("time_in_cache", &time_in_cache);
    module.def("time_encoder", &time_encoder);
    module.def("time_bpsk_llrs", &time_bpsk_llrs);
    module.def("locate_errors", &locate_errors);
    module.def("noise", &noise);
    module.def("noise_from_words", &noise_from_words);
}

} // namespace gr::bmpgmdd
