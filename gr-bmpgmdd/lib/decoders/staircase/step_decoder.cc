#include "decoders/staircase/step_decoder.h"

#include "decoders/components/bmp_chase.h"

namespace gr::bmpgmdd {
namespace {

// The schedule's hard decoder, with the weight of the step's age. The ages after the last weight
// are the tail: they run BDD alone, and nothing overrules them.
class WeightedStep : public StepDecoder {
public:
    WeightedStep(const simd::Kernels& kernels, size_t words, const Schedule& schedule)
        : hard_(schedule.make_hard_decoder(kernels, words)), weights_(schedule.cell_weights) {}

    bool reads_codewords() const override { return false; }

    const Places& decode(Side& step, int age) override {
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
    BmpChaseStep(const simd::Kernels& kernels, size_t words, const Schedule& schedule)
        : chase_(kernels, words, schedule.test_bits) {}

    bool reads_codewords() const override { return true; }

    const Places& decode(Side& step, int /*age*/) override {
        return chase_.decode(step, [](const Places& /*flips*/) { return false; });
    }

    void keep(Side& /*step*/, int /*age*/) override {}

private:
    BmpChase chase_;
};

} // namespace

std::unique_ptr<StepDecoder> make_weighted_step(const simd::Kernels& kernels, size_t words,
                                                const Schedule& schedule) {
    return std::make_unique<WeightedStep>(kernels, words, schedule);
}

std::unique_ptr<StepDecoder> make_bmp_chase_step(const simd::Kernels& kernels, size_t words,
                                                 const Schedule& schedule) {
    return std::make_unique<BmpChaseStep>(kernels, words, schedule);
}

} // namespace gr::bmpgmdd
