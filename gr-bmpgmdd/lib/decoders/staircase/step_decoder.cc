#include "decoders/staircase/step_decoder.h"

#include "decoders/components/bmp_chase.h"

namespace gr::bmpgmdd {
namespace {

// The schedule's hard decoder, with the weight of the step's age. The ages after the last weight
// are the tail: they run BDD alone, and nothing overrules them.
class WeightedStep : public StepDecoder {
public:
    WeightedStep(const DecoderKernels& kernels, const StaircaseCode& code, const Schedule& schedule)
        : kernels_(kernels), hard_(schedule.make_hard_decoder(kernels, code.side())),
          weights_(schedule.cell_weights),
          overruled_(static_cast<size_t>(code.side()) * code.component.n()) {}

    // The syndromes are of the incoming messages at once. The cells give |mu| until the end.
    void decode(Chain& chain, int i, int age) override {
        Side& step = chain.step(i);
        BddStage& stage = hard_->stage;
        stage.find_unsolved(step);
        overruled_.resize(kernels_.overruled_by_position(step.cells, step.incoming,
                                                         stage.unsolved.begin(),
                                                         stage.unsolved.size(), overruled_.data()));
        chain.flip_syndromes(i, overruled_);
        if (is_tail(age)) {
            stage.run(step);
            keep(step, age);
        } else {
            hard_->decode(step);
            hard_->weigh(step, weights_[age]);
        }
        chain.flip_syndromes(i, stage.flips);
        chain.flip_cells(i, overruled_);
        chain.flip_cells(i, stage.flips);
    }

    size_t bdd_calls() const override { return hard_->stage.calls; }

    void keep(Side& step, int age) override {
        std::fill_n(step.pivots.begin(), step.count(),
                    cell::pivot(is_tail(age) ? cell::kMaxWeight : weights_[age]));
    }

private:
    bool is_tail(int age) const { return static_cast<size_t>(age) >= weights_.size(); }

    const DecoderKernels& kernels_;
    std::unique_ptr<HardDecoder> hard_;
    std::vector<int> weights_;
    Places overruled_;
};

// The cells hold the latest decisions, so no incoming decision differs from them. The words that
// come out are then the flips to make.
//
// Triage costs a staircase about 0.05 dB, so only a quick attempt has it. A quick attempt also has
// one test bit fewer.
class BmpChaseStep : public StepDecoder {
public:
    BmpChaseStep(const DecoderKernels& kernels, const StaircaseCode& code, const Schedule& schedule)
        : kernels_(kernels), test_bits_(schedule.test_bits), is_quick_(schedule.is_quick),
          decoder_(kernels, code.component, code.side(), code.component.n(), schedule.test_bits,
                   schedule.tuning),
          syndrome_map_(code.component.error_syndromes(), code.component.syndrome_bits(),
                        code.component.checks_parity()),
          planes_(syndrome_map_.planes, code.side()), differences_(code.side(), code.component.n()),
          flips_(static_cast<size_t>(code.side()) * code.component.n()) {}

    void decode(Chain& chain, int i, int /*age*/) override {
        Side& step = chain.step(i);
        // The next step begins with the transpose of the block that this one ends with.
        simd::Rows transposed = chain.step(i + 1).cells.view();
        transposed.length = step.count();
        const bool takes_shortcuts = is_quick_ && !has_weak_column(kernels_, transposed);
        differences_.clear();
        const simd::Pass pass{step.cells,
                              step.syndromes.data(),
                              differences_,
                              syndrome_map_,
                              step.incoming,
                              step.pivots.data(),
                              true,
                              step.code.checks_parity(),
                              test_bits_ - (takes_shortcuts ? 1 : 0),
                              {}};
        if (takes_shortcuts && suits_triage(step.code)) {
            split_into_planes(step.syndromes);
            decoder_.triage_and_search(pass, *step.bdd, planes_);
        } else {
            decoder_.search_all(pass, *step.bdd);
        }
        list_flips();
        chain.flip_syndromes(i, flips_);
        chain.flip_cells(i, flips_);
    }

    size_t bdd_calls() const override { return decoder_.bdd_calls(); }

    // A step of codewords keeps its weights.
    void keep(Side& /*step*/, int /*age*/) override {}

private:
    void split_into_planes(const std::vector<Syndrome>& syndromes) {
        for (size_t plane = 0; plane < planes_.rows(); ++plane) {
            std::transform(
                syndromes.begin(), syndromes.end(), planes_[plane],
                [=](Syndrome syndrome) { return static_cast<uint8_t>(syndrome >> 8 * plane); });
        }
    }

    void list_flips() {
        flips_.clear();
        Places::Writer flips(flips_);
        const size_t pitch = differences_.pitch();
        for (uint16_t component = 0; component < differences_.count(); ++component) {
            for (size_t first = 0; first < pitch; first += sizeof(uint64_t)) {
                uint64_t left = 0;
                std::memcpy(&left, differences_[component] + first, sizeof left);
                for (; left != 0; left &= left - 1) {
                    const int bit = __builtin_ctzll(left);
                    flips.add_if(true, {component, simd::position_at(first + bit / 8, bit % 8)});
                }
            }
        }
    }

    const DecoderKernels& kernels_;
    int test_bits_;
    bool is_quick_;
    BmpChase decoder_;
    simd::SyndromeMap syndrome_map_;
    simd::Matrix planes_;
    simd::Words differences_;
    Places flips_;
};

} // namespace

std::unique_ptr<StepDecoder> make_weighted_step(const DecoderKernels& kernels,
                                                const StaircaseCode& code,
                                                const Schedule& schedule) {
    return std::make_unique<WeightedStep>(kernels, code, schedule);
}

std::unique_ptr<StepDecoder> make_bmp_chase_step(const DecoderKernels& kernels,
                                                 const StaircaseCode& code,
                                                 const Schedule& schedule) {
    return std::make_unique<BmpChaseStep>(kernels, code, schedule);
}

} // namespace gr::bmpgmdd
