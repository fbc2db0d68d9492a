// Seeded fuzzing of what reads text from users and frames from the air.
#include "checks.h"
#include "codes/code_string.h"
#include "radio/frame_finder.h"
#include "radio/reassembler.h"
#include "radio/symbol_clock.h"

#include <cstring>

namespace checks {
namespace {

using namespace gr::bmpgmdd;

void fuzz_code_strings() {
    const char* seeds[] = {"256,239", "(255,238,6)-15@0x12b x [64,57]", "1024,963^2", "7,4x4,1"};
    const char letters[] = "0123456789,,x@-()[]^ \xff";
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
    Reassembler reassembler(kCapacity);
    std::vector<uint8_t> payload(kCapacity);
    std::vector<uint8_t> frame(air::kHeaderBytes + kCapacity + air::kCrcBytes);
    bool only_intact_pass = true;
    for (uint32_t round = 0; round < 20000; ++round) {
        const air::Header header{static_cast<uint8_t>(below(16)),
                                 below(9) == 0 ? below(UINT32_MAX) : round,
                                 below(2) == 0 ? below(kCapacity) : uint32_t{kCapacity},
                                 air::seal(frame.data(), kCapacity)};
        air::write_frame(header, payload.data(), kCapacity, frame.data());
        const uint8_t damage = below(2) * below(256);
        frame[below(frame.size())] ^= damage;
        const bool possible = header.length == kCapacity || (header.flags & air::kLast) != 0;
        only_intact_pass &=
            reassembler.accept(frame.data()).has_value() == (damage == 0 && possible);
    }
    expect(only_intact_pass && reassembler.counts().packets > 0,
           "only intact frames pass the deframer");
}

void fuzz_samples() {
    SymbolClock clock;
    FrameFinder finder(200, 2);
    const auto& word = air::sync_word();
    int found = 0;
    for (int round = 0; round < 40; ++round) {
        std::vector<uint32_t> words(2 * (1000 + below(3000)));
        std::generate(words.begin(), words.end(), [&] { return round % 3 == 0 ? 0 : random(); });
        std::vector<air::Sample> samples(words.size() / 2);
        std::memcpy(static_cast<void*>(samples.data()), words.data(), 4 * words.size());
        std::vector<air::Sample> symbols(word.begin(), word.end());
        clock.push(samples.data(), samples.size(), symbols);
        symbols.resize(symbols.size() + 100);
        finder.push(symbols.data(), symbols.size());
        while (finder.next()) {
            ++found;
        }
    }
    expect(found >= 40, "sync words are found between samples of arbitrary bits");
}

} // namespace

void parsers_survive_any_input() {
    context = "fuzzing";
    fuzz_code_strings();
    fuzz_frames();
    fuzz_samples();
}

} // namespace checks
