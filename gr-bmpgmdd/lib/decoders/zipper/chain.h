#pragma once

#include "codes/zipper_code.h"
#include "decoders/components/side.h"
#include "decoders/frame_decoder.h"

namespace gr::bmpgmdd {

// The decisions on the part of a zipper code that is being decoded.
//
// A *step* is the set of component words that end in one block. Each step is a Side, and the steps
// are kept in a ring buffer. A bit is stored twice, once in each of its two words, and a flip
// updates both words and their syndromes. Only a subclass knows the bit's position in the second
// word, so the schedule and the component decoders are the same for all zipper codes.
class Chain {
public:
    // The chain keeps the newest step and the `delay` steps before it.
    Chain(const DecoderKernels& kernels, const ZipperCode& code,
          const std::shared_ptr<const Bdd>& bdd, Step delay);
    virtual ~Chain() = default;

    const ZipperCode& code() const { return code_; }
    Side& step(Step i) { return slot(i).step; }
    simd::Rows block(Step i) { return step(i).cells.view_from(code_.half()); }

    // Returns whether all the words of a step are codewords.
    bool is_solved(Step i) {
        Slot& own = slot(i);
        return own.is_known_solved = own.is_known_solved || own.step.is_solved();
    }

    // Steps are loaded in order. Step 1 begins a new frame or stream.
    void load(Step i, const SoftFrame& soft);

    // Returns whether a step's block has a run of mostly weak values.
    bool has_fade(Step i) { return slot(i).has_fade; }

    // Makes step i the *open* step, which is the step that `flip` changes, and gives it the weights
    // of the words that cross it.
    void open(Step i);

    // Flips bits of the open step, in both of their words.
    enum class Parts { kSyndromes, kCells, kBoth };
    virtual void flip(const Places& places, Parts parts) = 0;

    // Writes the decisions on a block's sent bits to their place in a frame.
    void write_decisions(Step i, uint8_t* frame);

protected:
    // The place of a bit in its other word. `neighbour` is the index of the bit's tile in the open
    // word, counted over both halves.
    struct Crossing {
        size_t neighbour;
        size_t component;
        size_t position;
    };

    // Fills a step's cells and syndromes. It returns the step's block in a form where each column
    // holds bits that were sent close together.
    virtual simd::Rows fill(Step i, const SoftFrame& soft) = 0;

    // Returns the pivots that `neighbours_` send to the open step.
    virtual simd::Incoming incoming_pivots() = 0;

    // Quantises a block of which only the parity is sent.
    void quantise_parity(Step i, const SoftFrame& soft, simd::Rows block);

    // `crossing_of` turns a place of the open step into a Crossing.
    template <class CrossingOf>
    void flip_with(CrossingOf crossing_of, const Places& places, Parts parts);

    static constexpr size_t kMostNeighbours = 16;

    const DecoderKernels& kernels_;
    const ZipperCode code_;
    Step last_filled_ = kNoStep; // the last step whose front half has been filled
    std::array<Side*, kMostNeighbours> neighbours_{};

private:
    template <Parts Which, class CrossingOf>
    void flip_parts(CrossingOf crossing_of, const Places& places);

    struct Slot {
        Side step;
        bool has_fade = false;
        bool is_known_solved = false; // until a step that shares bits with it is opened
    };

    Slot& slot(Step i) { return *slots_by_step_[i & (slots_by_step_.size() - 1)]; }

    std::vector<Slot> ring_;
    // The size of this table is a power of two, so that a look-up needs no division.
    std::vector<Slot*> slots_by_step_;
    // This slot stands for the steps that do not exist or have not arrived. Its weights stay zero.
    Slot outside_;
    simd::Matrix parity_;

    // A flip needs the open step and its neighbours' arrays. These copies save it from following
    // several pointers.
    Side* open_ = nullptr;
    std::array<Syndrome*, kMostNeighbours> neighbour_syndromes_{};
    std::array<uint8_t*, kMostNeighbours> neighbour_cells_{};
};

using MakeChain = std::unique_ptr<Chain>(const DecoderKernels& kernels, const ZipperCode& code,
                                         const std::shared_ptr<const Bdd>& bdd, Step delay);
MakeChain make_staircase_chain, make_ofec_chain;

template <class CrossingOf>
void Chain::flip_with(CrossingOf crossing_of, const Places& places, Parts parts) {
    parts == Parts::kBoth    ? flip_parts<Parts::kBoth>(crossing_of, places)
    : parts == Parts::kCells ? flip_parts<Parts::kCells>(crossing_of, places)
                             : flip_parts<Parts::kSyndromes>(crossing_of, places);
}

template <Chain::Parts Which, class CrossingOf>
void Chain::flip_parts(CrossingOf crossing_of, const Places& places) {
    Syndrome* const syndromes = open_->syndromes.data();
    const Syndrome* const errors = outside_.step.error_syndromes.data();
    uint8_t* const cells = open_->cells[0];
    const size_t stride = open_->cells.stride();
    for (const cell::Place place : places) {
        const Crossing other = crossing_of(place);
        if constexpr (Which != Parts::kCells) {
            syndromes[place.component] ^= errors[place.position];
            neighbour_syndromes_[other.neighbour][other.component] ^= errors[other.position];
        }
        if constexpr (Which != Parts::kSyndromes) {
            uint8_t& cell = cells[place.component * stride + place.position];
            const uint8_t flipped = cell = ~cell;
            neighbour_cells_[other.neighbour][other.component * stride + other.position] = flipped;
        }
    }
}

} // namespace gr::bmpgmdd
