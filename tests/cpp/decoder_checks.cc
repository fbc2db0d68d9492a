#include "channel/frame_source.h"
#include "checks.h"
#include "codes/code_string.h"
#include "decoders/decoder.h"
#include "decoders/options.h"

#include <cmath>
#include <future>

namespace checks {
namespace {

using namespace gr::bmpgmdd;

constexpr size_t kFrames = 4;

struct Frames {
    // All but the last are within reach of every decoder. That one is nearly pure noise.
    explicit Frames(const Code& code) {
        for (size_t i = 0; i < kFrames; ++i) {
            FrameSource source(code, {std::nullopt, i + 1 < kFrames ? 0.1 : 3}, 7);
            source.make(i);
            info.insert(info.end(), source.info(), source.info() + code.k());
            sent.insert(sent.end(), source.sent(), source.sent() + code.n());
            llrs.insert(llrs.end(), source.llrs(), source.llrs() + code.n());
        }
        llrs.back() = NAN;
    }

    std::vector<uint8_t> info;
    std::vector<uint8_t> sent;
    std::vector<float> llrs;
};

std::vector<uint8_t> decode(const Decoder& decoder, const Frames& frames) {
    std::vector<uint8_t> bits(frames.info.size());
    FrameReport reports[kFrames];
    const bool ideal = (decoder.algorithm().needs & kSentWord) != 0;
    decoder.decode(frames.llrs.data(), kFrames, bits.data(), reports,
                   ideal ? frames.sent.data() : nullptr);
    return bits;
}

} // namespace

void decoders_agree_on_every_target() {
    for (const char* name : {"4,1", "31,25x64,51", "256,239x40,27", "300,281x15,5", "63,24x20,9",
                             "700,640x8,4", "40,27x31,21:b=5:q=40:interleaved", "64,51x3,2:aff3ct",
                             "dmr", "40,27:staircase=3", "150,133:staircase=2",
                             "15,7x31,21:crc16:scrambled", "40,27:staircase=3:crc32:scrambled"}) {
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
            for (const std::string& target : simd::targets()) {
                context = std::string(name) + ", " + entry.name + ", " + target;
                simd::select_target(target);
                const Decoder decoder(code, options);
                auto other_thread =
                    std::async(std::launch::async, decode, std::cref(decoder), std::cref(frames));
                const std::vector<uint8_t> bits = decode(decoder, frames);
                first = first.empty() ? bits : first;
                expect(std::equal(bits.begin(), bits.end() - code.k(), frames.info.begin()),
                       "good frames decode");
                expect(bits == first && bits == other_thread.get(),
                       "targets and threads agree on a bad frame");
            }
        }
    }
}

} // namespace checks
