#include "decoders/zipper/step_decoder.h"

#include "decoders/components/bmp_chase.h"

namespace gr::bmpgmdd {
namespace {

// Runs the schedule's hard decoder, with the weight for the step's age. The ages after the last
// weight are the tail, where BDD runs alone and the channel overrules no decision.
class WeightedStep : public StepDecoder {
public:
    WeightedStep(const DecoderKernels& kernels, const ZipperCode& code, const Schedule& schedule)
        : kernels_(kernels), hard_(schedule.make_hard_decoder(kernels, code.words())),
          weights_(schedule.cell_weights),
          overruled_(static_cast<size_t>(code.words()) * code.component().n()) {}

    // The overruled decisions are flipped in the syndromes first, so that the syndromes describe
    // the incoming messages. The cells are flipped only after decoding, because they must still
    // give |mu|.
    void decode(Chain& chain, Step i, int age) override {
        Side& step = chain.step(i);
        BddStage& stage = hard_->stage;
        stage.find_unsolved(step);
        overruled_.resize(kernels_.overruled_by_position(step.cells, step.incoming,
                                                         stage.unsolved.begin(),
                                                         stage.unsolved.size(), overruled_.data()));
        chain.flip(overruled_, Chain::Parts::kSyndromes);
        if (is_tail(age)) {
            stage.run(step);
            keep(step, age);
        } else {
            hard_->decode(step);
            hard_->weigh(step, weights_[age]);
        }
        chain.flip(overruled_, Chain::Parts::kCells);
        chain.flip(stage.flips, Chain::Parts::kBoth);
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

// The cells hold the latest decisions, so no incoming decision differs from the cells. The
// differences that BMP-Chase outputs are therefore the flips to make.
//
// Triage costs a staircase about 0.05 dB, so only the quick ages have it.
class BmpChaseStep : public StepDecoder {
public:
    BmpChaseStep(const DecoderKernels& kernels, const ZipperCode& code, const Schedule& schedule)
        : kernels_(kernels), test_bits_(schedule.test_bits), quick_(schedule.quick_ages),
          decoder_(kernels, code.component(), code.words(), code.component().n(),
                   schedule.test_bits, schedule.tuning),
          syndrome_map_(code.component().error_syndromes(), code.component().syndrome_bits(),
                        code.component().checks_parity()),
          planes_(syndrome_map_.planes, code.words()),
          differences_(code.words(), code.component().n()),
          flips_(static_cast<size_t>(code.words()) * code.component().n()) {
        for (uint16_t word = 0; word < differences_.count(); ++word) {
            for (size_t byte = 0; byte < differences_.pitch(); byte += sizeof(uint64_t)) {
                first_places_.push_back({word, simd::position_at(byte, 0)});
            }
        }
    }

    void decode(Chain& chain, Step i, int age) override {
        Side& step = chain.step(i);
        const bool takes_shortcuts = age < quick_.count && !chain.has_fade(i);
        const simd::Pass pass{step.cells,
                              step.syndromes.data(),
                              differences_,
                              syndrome_map_,
                              step.incoming,
                              step.pivots.data(),
                              true,
                              step.code.checks_parity(),
                              takes_shortcuts ? quick_.test_bits : test_bits_,
                              {}};
        if (takes_shortcuts && suits_triage(step.code)) {
            split_into_planes(step.syndromes);
            decoder_.triage_and_search(pass, *step.bdd, planes_);
        } else {
            decoder_.search_all(pass, *step.bdd);
        }
        if (takes_shortcuts && age == 0 && quick_.least_first_weight > 0) {
            drop_doubtful_words(step);
        }
        list_flips();
        chain.flip(flips_, Chain::Parts::kBoth);
    }

    size_t bdd_calls() const override { return decoder_.bdd_calls(); }

    // A step of codewords keeps its weights.
    void keep(Side& /*step*/, int /*age*/) override {}

private:
    // Like the kernels, this function assumes little-endian byte order.
    void split_into_planes(const std::vector<Syndrome>& syndromes) {
        const size_t count = planes_.columns();
        const auto* const bytes = reinterpret_cast<const uint8_t*>(syndromes.data());
        for (size_t plane = 0; plane < planes_.rows(); ++plane) {
            uint8_t* const to = planes_[plane];
#pragma GCC unroll 8
            for (size_t i = 0; i < count; ++i) {
                to[i] = bytes[i * sizeof(Syndrome) + plane];
            }
        }
    }

    // No other word has corrected the back halves of the newest step yet, so about half of that
    // step's searches miscorrect. The miscorrected words have little weight, and later visits would
    // have to undo their flips.
    void drop_doubtful_words(Side& step) {
        const uint8_t least = cell::pivot(quick_.least_first_weight * cell::kUnitsPerLlr);
        const size_t marks = differences_.pitch() / sizeof(uint64_t);
        auto* mark = reinterpret_cast<uint64_t*>(differences_[0]);
        for (size_t word = 0; word < differences_.count(); ++word) {
            const bool is_kept = step.pivots[word] <= least;
            step.pivots[word] = is_kept ? step.pivots[word] : cell::pivot(0);
            for (const uint64_t* const end = mark + marks; mark != end; ++mark) {
                *mark &= -static_cast<uint64_t>(is_kept);
            }
        }
    }

    // This also clears the differences for the next step.
    void list_flips() {
        flips_.resize(kernels_.list_packed(reinterpret_cast<uint64_t*>(differences_[0]),
                                           first_places_.data(), first_places_.size(),
                                           flips_.data()));
    }

    const DecoderKernels& kernels_;
    int test_bits_;
    QuickAges quick_;
    BmpChase decoder_;
    simd::SyndromeMap syndrome_map_;
    simd::Matrix planes_;
    simd::Words differences_;
    Places flips_;
    std::vector<cell::Place> first_places_; // of each eight bytes of `differences_`
};

} // namespace

std::unique_ptr<StepDecoder> make_weighted_step(const DecoderKernels& kernels,
                                                const ZipperCode& code, const Schedule& schedule) {
    return std::make_unique<WeightedStep>(kernels, code, schedule);
}

std::unique_ptr<StepDecoder> make_bmp_chase_step(const DecoderKernels& kernels,
                                                 const ZipperCode& code, const Schedule& schedule) {
    return std::make_unique<BmpChaseStep>(kernels, code, schedule);
}

} // namespace gr::bmpgmdd
