#include "link/burst_planner.h"

#include <algorithm>
#include <utility>

namespace gr::bmpgmdd {
namespace {

// At a load of kBusy, a burst takes all the queued packets. Above kBusy, a burst may stay open.
// kMostLoad is the maximum load.
constexpr int kBusy = 3;
constexpr int kMostLoad = 8;

} // namespace

void BurstPlanner::restart() {
    under_way_ = left_ = 0;
    may_stay_open_ = is_open_ = has_waited_ = false;
    load_ = 0;
}

void BurstPlanner::note_sent(bool may_stay_open) {
    under_way_ -= under_way_ > 0 ? 1 : 0;
    may_stay_open_ = may_stay_open;
}

bool BurstPlanner::is_due(const PacketQueue& queue, bool is_air_free, bool is_closing) {
    if (queue.empty()) {
        return false;
    }
    // A full frame gains nothing by waiting.
    const bool has_turn = under_way_ == 0 || !is_paced_ || (is_open_ && queue.overflows_a_frame());
    const bool is_due = left_ > 0 || is_closing || (has_turn && is_air_free);
    has_waited_ |= !is_due;
    return is_due;
}

BurstFrames BurstPlanner::begin_frame(PacketQueue& queue, uint64_t most_frames) {
    ++under_way_;
    if (left_ > 0 || is_open_) {
        return {};
    }
    load_ = std::clamp(load_ + (std::exchange(has_waited_, false) ? 1 : -1), 0, kMostLoad);
    is_open_ =
        may_stay_open_ && load_ > kBusy && !queue.next_stands_alone() && queue.overflows_a_frame();
    if (is_open_) {
        return {};
    }
    BurstFrames frames = queue.reserve_burst(load_ >= kBusy ? most_frames : 1);
    for (const auto& [payload, count] : frames) {
        left_ += count;
    }
    return frames;
}

bool BurstPlanner::ends_burst(const PacketQueue& queue) {
    if (!is_open_) {
        return --left_ == 0;
    }
    is_open_ = !queue.empty() && !queue.next_stands_alone();
    has_waited_ = false;
    return !is_open_;
}

} // namespace gr::bmpgmdd
