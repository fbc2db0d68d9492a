#include "channel/frame_source.h"
#include "checks.h"
#include "codes/code_string.h"
#include "decoders/decoder.h"
#include "decoders/options.h"
#include "simd/channel/kernels.h"

#include <cmath>
#include <future>

namespace checks {
namespace {

using namespace gr::bmpgmdd;

constexpr size_t kFrames = 4;

struct Frames {
    // All but the last two are within reach of every decoder. Of those, one is in the waterfall of
    // many codes, and the other is nearly pure noise.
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

// The bits, and after them a byte of each field of the reports.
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

} // namespace

void decoders_agree_on_every_target() {
    for (const char* name : {"4,1", "31,25x64,51", "256,239x40,27", "300,281x15,5", "63,24x20,9",
                             "200,183x127,113", "700,640x8,4", "40,27x31,21:b=5:q=40:interleaved",
                             "64,51x3,2:aff3ct", "dmr", "40,27:staircase=3", "150,133:staircase=2",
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
            std::vector<uint8_t> first_from_bytes;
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
            }
        }
    }
}

} // namespace checks
