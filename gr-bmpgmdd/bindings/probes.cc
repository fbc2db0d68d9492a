// Parts of the core that the benchmark times, or the tests check, on their own.
#include "arrays.h"
#include "channel/llr.h"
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

// Decoding each frame, or only reading it and writing as many bits, just after it was last read.
double time_in_cache(const Decoder& decoder, const Array<float>& soft, bool decode) {
    const size_t n = decoder.code().n();
    const size_t k = decoder.code().k();
    std::vector<uint8_t> bits(n);
    double total = 0;
    for (size_t i = 0; i < frames_in(soft, decoder.code().n()); ++i) {
        const float* frame = soft.data() + i * n;
        const auto read_and_write = [&] {
            simd::kernels().slice(frame + k, n - k, bits.data());
            simd::kernels().slice(frame, k, bits.data());
        };
        FrameReport report{};
        read_and_write();
        total += decode ? seconds([&] { decoder.decode(frame, 1, bits.data(), &report); })
                        : seconds(read_and_write);
    }
    return total;
}

// These two write every frame to one buffer, which the next block in a flowgraph would have read.
double time_encoder(const Code& code, const Array<uint8_t>& messages) {
    const std::unique_ptr<Encoder> encoder = Encoder::make(code);
    std::vector<uint8_t> frame(code.n());
    return seconds([&] {
        for (size_t i = 0; i < frames_in(messages, code.k()); ++i) {
            encoder->encode(messages.data() + i * code.k(), frame.data());
        }
    });
}

double time_bpsk_llrs(const Array<float>& frames) {
    std::vector<float> llrs(frames.shape(1));
    return seconds([&] {
        for (pybind11::ssize_t i = 0; i < frames.shape(0); ++i) {
            Bpsk::llrs(frames.data(i), llrs.size(), {}, llrs.data());
        }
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
    simd::kernels().add_noise(words.data(), words.size(), 1, samples.mutable_data());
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
