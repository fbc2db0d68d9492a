// Seeded fuzzing of the code that parses users' text, received frames and received samples.
#include "checks.h"
#include "codes/code_string.h"
#include "link/reassembler.h"
#include "modem/rx/demodulator.h"
#include "modem/rx/frame_finder.h"
#include "modem/rx/front_end.h"

#include <cstring>

namespace checks {
namespace {

using namespace gr::bmpgmdd;

void fuzz_code_strings() {
    const char* seeds[] = {"256,239",
                           "(255,238,6)-15@0x12b x [64,57]",
                           "1024,963^2",
                           "7,4x4,1",
                           "dmr:interleaved",
                           "dmr-short-lc",
                           "32,26^2x4,3:columns",
                           "64,57:staircase=12",
                           "64,57:staircase:continuous",
                           "ofec=12:crc16",
                           "ofec:continuous",
                           "27,26x16,11:b=9:q=3"};
    const char letters[] = "0123456789,,x@:=bq-()[]^ \xff";
    int accepted = 0;
    bool names_are_stable = true;
    for (int round = 0; round < 3000; ++round) {
        std::string text = seeds[below(std::size(seeds))];
        for (unsigned edits = below(4); edits > 0; --edits) {
            text.replace(below(text.size() + 1), below(2), below(3) * below(3),
                         letters[below(sizeof letters)]);
        }
        try {
            const std::string name = code_string(parse_code(text));
            names_are_stable &= code_string(parse_code(name)) == name;
            ++accepted;
        } catch (const std::invalid_argument&) {
            continue;
        }
    }
    expect(names_are_stable && accepted > 500,
           "a code string is refused, or gives a code whose name reads back");
}

void fuzz_frames() {
    constexpr size_t kCapacity = 40;
    Reassembler reassembler;
    std::vector<uint8_t> payload(kCapacity);
    std::vector<uint8_t> frame(link::kHeaderBytes + kCapacity + link::kCrcBytes);
    bool only_intact_pass = true;
    size_t most_packets = 0;
    for (uint32_t round = 0; round < 40000; ++round) {
        const int version = round / 100 % 2 == 0 ? 1 : 2;
        const link::Header header{version,
                                  static_cast<uint8_t>(below(version == 1 ? 16 : 64)),
                                  below(9) == 0 ? below(UINT32_MAX) : round,
                                  below(2) == 0 ? below(kCapacity) : uint32_t{kCapacity},
                                  link::crc_tail(frame.data(), kCapacity),
                                  below(9) / 8,
                                  below(9) == 0 ? uint64_t{below(UINT32_MAX)} << 8
                                                : round * kCapacity};
        // The payload is mostly small numbers, which look like packet lengths.
        std::generate(payload.begin(), payload.end(),
                      [] { return below(2) * below(below(9) == 0 ? 256 : 6); });
        link::write_frame(header, payload.data(), kCapacity, frame.data());
        const uint8_t damage = below(2) * below(256);
        frame[below(frame.size())] ^= damage;
        const bool possible =
            version == 2 || header.length == kCapacity || (header.flags & link::kLast) != 0;
        const std::optional<link::Header> read = reassembler.accept(frame, false);
        only_intact_pass &= read.has_value() == (damage == 0 && possible) &&
                            read.value_or(header).length == header.length;
        most_packets = std::max(most_packets, reassembler.packets().size());
    }
    expect(only_intact_pass && most_packets > 1, "only intact frames pass the deframer");
}

void plain_dft(Sample* block, size_t size) {
    const Samples given(block, block + size);
    Samples tone(size);
    for (size_t bin = 0; bin < size; ++bin) {
        std::fill(tone.begin(), tone.end(), 1);
        mix(tone.data(), size, 1, static_cast<double>(bin) / static_cast<double>(size));
        block[bin] = correlate(given.data(), tone.data(), size);
    }
}

void fuzz_samples() {
    FrontEnd front_end(std::vector<float>(801, 0.04F), 32, 2.2, 1,
                       [](Sample* block) { plain_dft(block, Spectrum::size_for(2.2)); });
    FrameFinder finder(2500, 2);
    std::vector<float> llrs(2500);
    int found = 0;
    bool llrs_are_numbers = true;
    for (int round = 0; round < 60; ++round) {
        std::vector<uint32_t> words(2 * (2400 + below(1200)));
        std::generate(words.begin(), words.end(), [&] { return round % 3 == 0 ? 0 : random(); });
        Samples samples(words.size() / 2);
        std::memcpy(static_cast<void*>(samples.data()), words.data(), 4 * words.size());
        Samples symbols = waveform::sync_word(round % 7 == 0 ? waveform::Word::kDelimiter
                                                             : waveform::Word::kFormat2Preamble);
        front_end.push(samples.data(), samples.size(), symbols);
        finder.push(symbols.data(), symbols.size());
        while (std::optional<FoundFrame> frame = finder.next()) {
            ++found;
            demodulate_by_pilots(finder.shape(2), frame->symbols, frame->cfo, frame->cfo_place,
                                 llrs.data());
            llrs_are_numbers &=
                std::all_of(llrs.begin(), llrs.end(), [](float llr) { return std::isfinite(llr); });
        }
    }
    expect(found >= 30 && llrs_are_numbers, "frames are found between samples of arbitrary bits");
}

} // namespace

void parsers_survive_any_input() {
    context = "fuzzing";
    fuzz_code_strings();
    fuzz_frames();
    fuzz_samples();
}

} // namespace checks
