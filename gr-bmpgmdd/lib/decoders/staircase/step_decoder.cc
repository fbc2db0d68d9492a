#include "decoders/staircase/step_decoder.h"

#include "decoders/components/bmp_chase.h"
#include "decoders/components/chase.h"

namespace gr::bmpgmdd {
namespace {

// The schedule's hard decoder, with the weight of the step's age. The ages after the last weight
// are the tail: they run BDD alone, and nothing overrules them.
class WeightedStep : public StepDecoder {
public:
    WeightedStep(const simd::Kernels& kernels, size_t words, const Schedule& schedule)
        : hard_(schedule.make_hard_decoder(kernels, words)), weights_(schedule.cell_weights) {}

    bool reads_codewords() const override { return false; }

    const Places& decode(Chain& chain, int i, int age) override {
        Side& step = chain.step(i);
        if (is_tail(age)) {
            hard_->stage.run(step);
            keep(step, age);
        } else {
            hard_->decode(step);
            hard_->weigh(step, weights_[age]);
        }
        return hard_->stage.flips;
    }

    void keep(Side& step, int age) override {
        std::fill_n(step.pivots.begin(), step.count(),
                    cell::pivot(is_tail(age) ? cell::kMaxWeight : weights_[age]));
    }

private:
    bool is_tail(int age) const { return static_cast<size_t>(age) >= weights_.size(); }

    std::unique_ptr<HardDecoder> hard_;
    std::vector<int> weights_;
};

// A codeword needs its confidence too. A step that is kept keeps its confidences.
class BmpChaseStep : public StepDecoder {
public:
    BmpChaseStep(const simd::Kernels& kernels, const StaircaseCode& code, const Schedule& schedule)
        : kernels_(kernels),
          chase_(kernels, schedule.test_bits, code.component.t(), Chase::Output::kConfidences),
          judge_(code.component), flips_(code.side() * (simd::kMaxTestBits + Bch::kMaxRadius)) {}

    bool reads_codewords() const override { return true; }

    const Places& decode(Chain& chain, int i, int /*age*/) override {
        Side& step = chain.step(i);
        const size_t side = step.count();
        flips_.clear();
        for (size_t first = 0; first < side; first += simd::kStrip) {
            // The neighbours' words cross these, so their cells have a row for each position.
            simd::Search& search = chase_.begin(step, first);
            kernels_.receive_cells(chain.step(i - 1).cells.view_from(side + first), step.incoming,
                                   0, search);
            kernels_.receive_cells(chain.step(i + 1).cells.view_from(first), step.incoming + side,
                                   side, search);
            std::copy_n(&step.syndromes[first], simd::kStrip, search.syndromes);
            chase_.search(step);
            flips_.resize(flips_.size() +
                          kernels_.list_places(search, first, flips_.data() + flips_.size()));
            simd::PerLane<uint8_t> confidences;
            judge_.find(kernels_, search, confidences);
            std::transform(confidences, confidences + search.count, &step.pivots[first],
                           [](int w) { return cell::pivot(w * cell::kUnitsPerLlr); });
        }
        return flips_;
    }

    void keep(Side& /*step*/, int /*age*/) override {}

private:
    const simd::Kernels& kernels_;
    Chase chase_;
    ConfidenceJudge judge_;
    Places flips_;
};

} // namespace

std::unique_ptr<StepDecoder> make_weighted_step(const simd::Kernels& kernels,
                                                const StaircaseCode& code,
                                                const Schedule& schedule) {
    return std::make_unique<WeightedStep>(kernels, code.side(), schedule);
}

std::unique_ptr<StepDecoder> make_bmp_chase_step(const simd::Kernels& kernels,
                                                 const StaircaseCode& code,
                                                 const Schedule& schedule) {
    return std::make_unique<BmpChaseStep>(kernels, code, schedule);
}

} // namespace gr::bmpgmdd
