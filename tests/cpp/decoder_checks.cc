#include "channel/frame_source.h"
#include "checks.h"
#include "codes/code_string.h"
#include "codes/word_encoder.h"
#include "decoders/decoder.h"
#include "decoders/options.h"
#include "decoders/words/word_decoder.h"
#include "simd/channel/kernels.h"

#include <cmath>
#include <future>

namespace checks {
namespace {

using namespace gr::bmpgmdd;

constexpr size_t kFrames = 4;

struct Frames {
    // Every decoder can decode all but the last two frames. The next to last frame is in the
    // waterfall of many codes, and the last frame is nearly pure noise.
    explicit Frames(const Code& code) {
        for (size_t i = 0; i < kFrames; ++i) {
            FrameSource source(code,
                               {std::nullopt, i + 2 < kFrames   ? 0.1
                                              : i + 1 < kFrames ? 0.3
                                                                : 3},
                               7);
            source.make(i);
            info.insert(info.end(), source.info(), source.info() + code.k());
            sent.insert(sent.end(), source.sent(), source.sent() + code.n());
            llrs.insert(llrs.end(), source.llrs(), source.llrs() + code.n());
        }
        bytes.resize(llrs.size());
        simd::channel_kernels().round_llrs(llrs.data(), llrs.size(), bytes.data());
        llrs.back() = NAN;
    }

    std::vector<uint8_t> info;
    std::vector<uint8_t> sent;
    std::vector<float> llrs;
    std::vector<int8_t> bytes;
};

// Returns the decoded bits, followed by one byte for each field of the reports.
std::vector<uint8_t> decode(const Decoder& decoder, const Frames& frames, SoftValues values) {
    std::vector<uint8_t> result(frames.info.size());
    FrameReport reports[kFrames];
    const bool ideal = (decoder.algorithm().needs & kSentWord) != 0;
    decoder.decode(values, kFrames, result.data(), reports, ideal ? frames.sent.data() : nullptr);
    for (const FrameReport& report : reports) {
        for (const int field :
             {int{report.ok}, report.iterations, report.corrected, int{report.plausible}}) {
            result.push_back(static_cast<uint8_t>(field));
        }
    }
    return result;
}

template <class Item> void append(const std::vector<Item>& items, std::vector<uint8_t>& bytes) {
    const auto* first = reinterpret_cast<const uint8_t*>(items.data());
    bytes.insert(bytes.end(), first, first + items.size() * sizeof(Item));
}

// Returns the bytes of the traces, and of the soft output if the algorithm has one.
std::vector<uint8_t> observe(const Decoder& decoder, const Frames& frames, SoftValues values) {
    std::vector<uint8_t> result(frames.info.size());
    FrameReport reports[kFrames];
    std::vector<HalfIteration> counts(kFrames * decoder.half_iterations());
    decoder.trace(values, kFrames, result.data(), reports, frames.sent.data(), counts.data());
    const std::vector<uint8_t> plain = decode(decoder, frames, values);
    expect(std::equal(result.begin(), result.end(), plain.begin()), "a trace changes no bit");
    std::vector<uint8_t> codewords(frames.sent.size());
    std::vector<float> posteriors(frames.sent.size());
    if ((decoder.algorithm().needs & kTestBits) != 0) {
        decoder.decode_soft(values, kFrames, result.data(), reports, codewords.data(),
                            posteriors.data());
    }
    append(counts, result);
    append(codewords, result);
    append(posteriors, result);
    return result;
}

} // namespace

void word_decoders_agree_on_every_target() {
    constexpr size_t kWords = 67;
    for (const Bch& code : {Bch(2, 1), Bch(15, 7), Bch(64, 57), Bch(300, 281), Bch(255, 199)}) {
        const size_t size = kWords * code.n();
        std::vector<uint8_t> info(simd::padded(size));
        RandomSource::for_info(1, 0).bits(size, info.data());
        std::vector<uint8_t> first;
        for (const std::string& target : simd::targets()) {
            context = code.str() + ", " + target;
            simd::select_target(target);
            std::vector<uint8_t> sent(size);
            encode_words(code, info.data(), kWords, sent.data());
            std::vector<uint8_t> received = sent;
            std::vector<uint8_t> erasures(size);
            std::vector<float> llrs(size);
            for (size_t i = 0; i < size; ++i) {
                erasures[i] = i % code.n() < static_cast<size_t>(code.d() - 1) ? 1 : 0;
                received[i] ^= erasures[i] & info[i];
                llrs[i] = static_cast<float>((2 * received[i] - 1) * (erasures[i] != 0 ? 1 : 9));
            }
            const WordDecoder decoder(code);
            std::vector<uint8_t> result(size);
            std::vector<uint8_t> ok(kWords);
            decoder.decode(received.data(), erasures.data(), kWords, result.data(), ok.data());
            expect(result == sent, "d - 1 erasures are filled");
            std::vector<float> posteriors(size);
            decoder.decode_soft(llrs.data(), kWords, 4, posteriors.data());
            append(posteriors, result);
            first = first.empty() ? result : first;
            expect(result == first, "targets agree on the posteriors");
        }
    }
}

// The stream is longer than the window, and ends in noise.
void streams_agree_on_every_target(const char* name, const char* algorithm) {
    constexpr size_t kBlocks = 90;
    const Code code = parse_code(name);
    FrameSource source(code, {std::nullopt, 0.17}, 7);
    std::vector<float> llrs;
    for (size_t i = 0; i < kBlocks; ++i) {
        source.make(i);
        llrs.insert(llrs.end(), source.llrs(), source.llrs() + code.n());
    }
    std::reverse(llrs.end() - ptrdiff_t{3} * code.n(), llrs.end());
    std::vector<uint8_t> first;
    for (const std::string& target : simd::targets()) {
        context = std::string(name) + ", " + algorithm + ", " + target;
        simd::select_target(target);
        std::vector<uint8_t> bits(kBlocks * code.k());
        std::vector<FrameReport> reports(kBlocks);
        Decoder(code, {algorithm, 7}).decode(llrs.data(), kBlocks, bits.data(), reports.data());
        first = first.empty() ? bits : first;
        expect(reports[kBlocks / 2].ok && bits == first, "targets agree on a stream");
    }
}

void decoders_agree_on_every_target() {
    for (const char* algorithm : {"bmp-gmdd", "auto"}) {
        streams_agree_on_every_target("ofec:continuous:crc16", algorithm);
        streams_agree_on_every_target("40,27:staircase:continuous", algorithm);
    }
    for (const char* name :
         {"4,1", "31,25x64,51", "256,239x40,27", "300,281x15,5", "63,24x20,9", "200,183x127,113",
          "700,640x8,4", "40,27x31,21:b=5:q=40:interleaved", "64,51x3,2:aff3ct", "dmr",
          "40,27:staircase=3", "150,133:staircase=2", "15,7x31,21:crc16:scrambled",
          "31,21x70,62:columns", "40,27x5,4x15,11", "3,2x300,281x7,4:interleaved",
          "40,27:staircase=3:crc32:scrambled", "ofec=2"}) {
        const Code code = parse_code(name);
        const Frames frames(code);
        for (const AlgorithmEntry& entry : kAlgorithms) {
            if (!suits(entry, code)) {
                continue;
            }
            decoder_options options;
            options.algorithm = entry.name;
            options.iterations = 4;
            options.threads = 2;
            std::vector<uint8_t> first;
            std::vector<uint8_t> first_from_bytes;
            std::vector<uint8_t> first_observed;
            for (const std::string& target : simd::targets()) {
                context = std::string(name) + ", " + entry.name + ", " + target;
                simd::select_target(target);
                const Decoder decoder(code, options);
                auto other_thread = std::async(std::launch::async, decode, std::cref(decoder),
                                               std::cref(frames), frames.llrs.data());
                const std::vector<uint8_t> bits = decode(decoder, frames, frames.llrs.data());
                const std::vector<uint8_t> from_bytes =
                    decode(decoder, frames, frames.bytes.data());
                first_from_bytes = first.empty() ? from_bytes : first_from_bytes;
                first = first.empty() ? bits : first;
                expect(std::equal(bits.data(), bits.data() + (kFrames - 2) * code.k(),
                                  frames.info.data()),
                       "good frames decode");
                expect(bits == first && bits == other_thread.get() &&
                           from_bytes == first_from_bytes,
                       "targets and threads agree on a bad frame");

                std::vector<uint8_t> observed = observe(decoder, frames, frames.llrs.data());
                append(observe(decoder, frames, frames.bytes.data()), observed);
                first_observed = first_observed.empty() ? observed : first_observed;
                expect(observed == first_observed, "targets agree on traces and soft output");
            }
        }
    }
}

} // namespace checks
