#pragma once

#include "radio/carrier.h"
#include "radio/sync_detector.h"

namespace gr::bmpgmdd {

// Cuts frames out of a stream of symbols. It never stops looking for the sync word, so each frame
// stands alone, and one that lost samples costs no other.
class FrameFinder {
public:
    FrameFinder(size_t code_bits, int bits_per_symbol);

    void push(const air::Sample* symbols, size_t count);

    // Whether a frame is complete. If so, what follows describes it until the next call.
    bool next();

    const CarrierEstimate& estimate() const { return estimate_; }
    const air::Sample* symbols() const { return &frame_[air::kSyncSymbols]; }
    size_t symbol_count() const { return length_ - air::kSyncSymbols; }
    void write_llrs(float* llrs) const;

    // Whether a frame is under way, or has only just ended.
    bool locked() const { return idle_ < 2 * air::kIdleSymbols + air::kSyncSymbols; }

private:
    void drop(size_t count);

    size_t code_bits_;
    int bits_per_symbol_;
    size_t length_;
    std::vector<uint8_t> scrambler_;
    SyncDetector detector_;

    std::vector<air::Sample> pending_; // starts with the sync word while `frequency_` is set
    std::optional<double> frequency_;
    size_t searched_ = 0; // no sync word starts before this
    uint64_t idle_ = UINT32_MAX;

    std::vector<air::Sample> frame_;
    CarrierEstimate estimate_{};
};

} // namespace gr::bmpgmdd
