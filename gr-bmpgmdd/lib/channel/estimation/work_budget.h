#pragma once

#include "channel/estimation/tuning.h"

#include <algorithm>

namespace gr::bmpgmdd {

// A token bucket that bounds the estimator's work for each symbol. It counts operations and not
// time, so the output stays repeatable. Its unit is one symbol's comparison with one point.
class WorkBudget {
public:
    // As the budget runs low, kTryAllScales is left out first, then kRefineFit, and then
    // kSplitWindow. Without kTryAllScales, a search also uses fewer symbols.
    enum Step { kSplitWindow, kRefineFit, kTryAllScales };

    explicit WorkBudget(double steady_work) : rate_(tuning::kWorkRatio * steady_work) {}

    void earn(double symbols) { saved_ = std::min(tuning::kSavedSymbols, saved_ + symbols); }
    void spend(double work) { saved_ -= work / rate_; }
    bool allows(Step step) const {
        return saved_ > static_cast<int>(step) * tuning::kSavedSymbols / 10;
    }

private:
    double rate_;
    double saved_ = tuning::kSavedSymbols;
};

} // namespace gr::bmpgmdd
