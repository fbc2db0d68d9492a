#include "decoders/frame_input.h"

#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// Zero and NaN are erasures.
template <class Soft> bool is_erasure(Soft value) { return !(std::abs(value) > 0); }

} // namespace

void FrameInput::take(const FrameJob& job) {
    const bool is_shortened = job.shortened_by != nullptr;
    count_ = is_shortened ? job.count : setup_.code.n();
    const int info_bits = is_shortened ? static_cast<int>(job.data_bits + setup_.crc.width()) : 0;
    const SoftValues values = complete_values(job);
    if (const std::optional<double> given = setup_.options.llr_scale) {
        scale = {{static_cast<float>(*given)}};
    } else if (setup_.input == Decisions::kHard) {
        scale = setup_.automatic_scale.for_hard_decisions(count_, info_bits);
    } else {
        scale = setup_.automatic_scale.choose(setup_.kernels, values, count_, info_bits);
    }
    scale.usual.scale *= setup_.options.positive_bit == 1 ? 1 : -1;
    const uint8_t* scrambling = setup_.scrambling.empty() ? nullptr : setup_.scrambling.data();
    soft = {values,           scale.usual, scrambling,
            job.shortened_by, info_bits,   setup_.input == Decisions::kHard};
}

// Hard decisions become soft values that are all equally reliable, and zeros fill a short frame.
SoftValues FrameInput::complete_values(const FrameJob& job) {
    const bool is_hard = setup_.input == Decisions::kHard;
    if (!is_hard && job.count == count_) {
        return job.values;
    }
    return job.values.visit([&](const auto* values) {
        auto& copy = std::get<std::vector<std::decay_t<decltype(*values)>>>(copies_);
        copy.assign(values, values + job.count);
        if constexpr (sizeof *values == 1) {
            if (is_hard) {
                std::transform(copy.begin(), copy.end(), copy.begin(), sign_of_bit);
            }
        }
        copy.resize(count_);
        return SoftValues(copy.data());
    });
}

bool FrameInput::is_erased() const {
    return soft.values.visit([this](const auto* values) {
        return std::all_of(values, values + count_, is_erasure<std::decay_t<decltype(*values)>>);
    });
}

size_t FrameInput::count_erasures() const {
    return soft.values.visit([this](const auto* values) {
        return std::accumulate(values, values + count_, uint32_t{0}, [](uint32_t sum, auto value) {
            return sum + (is_erasure(value) ? 1 : 0);
        });
    });
}

} // namespace gr::bmpgmdd
