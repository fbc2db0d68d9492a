#include "decoders/plausibility.h"

#include "simd/symbol.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

// The cells may not be true LLRs, so they are also tried at 2, 1/2, 4 and 8 times their magnitude.
constexpr int kShifts[] = {3, 2, 4, 1, 0};

} // namespace

size_t sample_step(simd::Rows cells) {
    constexpr size_t kLeastCells = 1024;
    constexpr size_t kMostStep = 16;
    return std::clamp<size_t>(cells.count * cells.length / kLeastCells, 1, kMostStep);
}

double evidence_of_sample(const DecoderKernels& kernels, simd::Rows sample, size_t rows,
                          int redundancy) {
    const double share = static_cast<double>(sample.count) / static_cast<double>(rows);
    const double deviation = std::sqrt(2 * share * redundancy);
    return redundancy - (kernels.surprisal(sample, kShifts[0]) + 3 * deviation) / share;
}

double evidence(const DecoderKernels& kernels, simd::Rows cells, int redundancy) {
    const double for_choice = std::log2(std::size(kShifts));
    double most = -HUGE_VAL;
    for (const int shift : kShifts) {
        most = std::max(most, redundancy - kernels.surprisal(cells, shift) - for_choice);
        if (most >= kPlausibleEvidence) {
            break;
        }
    }
    return most;
}

bool is_silence(SoftValues values, size_t count) {
    return values.visit([=](const auto* soft) {
        const size_t longest = std::min<size_t>(simd::kMaxBitsPerSymbol, count / 2);
        bool has_erasure = false;
        for (size_t period = 1; period <= longest; ++period) {
            has_erasure |= std::abs(soft[period - 1]) < 1e-5;
            if (has_erasure && std::equal(soft + period, soft + count, soft)) {
                return true;
            }
        }
        return false;
    });
}

} // namespace gr::bmpgmdd
