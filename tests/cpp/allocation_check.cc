// Counts the allocations that decoders make after their construction. This check replaces the
// allocator, so it is a separate program.
#include "channel/frame_source.h"
#include "codes/code_string.h"
#include "decoders/decoder.h"

#include <cstdlib>
#include <iostream>

namespace {

using namespace gr::bmpgmdd;

size_t allocations = 0;

// The noise rises from nearly none to far beyond the waterfall, so that every attempt is made. The
// first round is not counted, since the buffer for a later attempt's bits is allocated on first
// use.
size_t allocations_for_frames(const Code& code, const char* algorithm) {
    constexpr int kFrames = 60;
    const Decoder decoder(code, {algorithm});
    std::vector<uint8_t> bits(code.k());
    size_t count = 0;
    for (int frame = 0; frame < 2 * kFrames; ++frame) {
        FrameSource source(code, {std::nullopt, 0.1 + 0.3 * (frame % kFrames) / kFrames}, 1);
        source.make(frame);
        FrameReport report{};
        const size_t before = allocations;
        decoder.decode(source.llrs(), 1, bits.data(), &report);
        count += frame < kFrames ? 0 : allocations - before;
    }
    return count;
}

} // namespace

void* operator new(size_t size) {
    ++allocations;
    return std::malloc(size);
}
void* operator new(size_t size, std::align_val_t alignment) {
    ++allocations;
    const auto bytes = static_cast<size_t>(alignment);
    return std::aligned_alloc(bytes, simd::padded(size, bytes));
}
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

int main() {
    for (const char* code : {"256,239", "64,57", "128,106"}) {
        for (const char* algorithm : {"ibdd", "bmp-gmdd", "tpd", "bmp-chase", "auto"}) {
            std::cout << allocations_for_frames(parse_code(code), algorithm) << " by " << algorithm
                      << " on " << code << "\n";
        }
    }
    std::cout << allocations << " in all\n";
}
