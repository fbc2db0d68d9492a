#pragma once

#include "codes/bdd/bdd.h"
#include "decoders/kernels.h"

#include <numeric>
#include <type_traits>

namespace gr::bmpgmdd {

// A component code, with the tables that its decoders use.
struct Component {
    Component(const Bch& code, std::shared_ptr<const Bdd> bdd)
        : code(code), bdd(std::move(bdd)), error_syndromes(code.error_syndromes()) {}

    Bch code;
    std::shared_ptr<const Bdd> bdd;
    std::vector<Syndrome> error_syndromes;
};

// A *side* is a set of components that share no bit, and so can be decoded together: the rows of a
// product code, its columns, or one step of a staircase or of oFEC. Each component is a row of
// `cells`. simd/cell.h defines cells and pivots.
struct Side : Component {
    Side(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd,
         size_t row_multiple = simd::kBlock)
        : Component(component, std::move(bdd)),
          cells(count, component.n(), cell::kPadding, row_multiple), syndromes(simd::padded(count)),
          pivots(simd::padded(count)) {}

    size_t count() const { return cells.rows(); }

    bool is_solved() const { return is_solved(0, count()); }

    // Returns whether the components from `first` up to `end` are codewords. The range is rounded
    // up to a whole number of strips.
    bool is_solved(size_t first, size_t end) const {
        Syndrome any = 0;
        for (const Syndrome* at = &syndromes[first]; first < end && any == 0;
             first += simd::kStrip, at += simd::kStrip) {
            any = std::accumulate(at, at + simd::kStrip, any, std::bit_or<>());
        }
        return any == 0;
    }

    simd::Matrix cells;
    std::vector<Syndrome> syndromes;
    // This holds cell::pivot of the weight that each component gave its last decision.
    std::vector<uint8_t> pivots;
    simd::Incoming incoming;
};

// A list that grows without a branch: every item is written, and only some are kept.
template <class Item> class BranchlessList {
public:
    explicit BranchlessList(size_t capacity) : items_(capacity + simd::kRankBatch) {}

    // A writer keeps the end of the list in a register for the duration of a loop.
    class Writer {
    public:
        explicit Writer(BranchlessList& list) : list_(list), end_(list.data() + list.size_) {}
        Writer(const Writer&) = delete;
        Writer& operator=(const Writer&) = delete;
        ~Writer() { list_.size_ = end_ - list_.data(); }

        void add_if(bool keep, Item item) {
            *end_ = item;
            end_ += static_cast<size_t>(keep);
        }

    private:
        BranchlessList& list_;
        Item* end_;
    };

    // Pads the items with zeros to a whole number of the kernels' batches, and returns the padded
    // length.
    size_t fill_batch() {
        const size_t length = simd::padded(size_, simd::kRankBatch);
        std::fill(data() + size_, data() + length, Item());
        return length;
    }

    void resize(size_t size) { size_ = size; }
    void clear() { size_ = 0; }
    size_t size() const { return size_; }
    Item* data() { return items_.data(); }
    const Item* begin() const { return items_.data(); }
    const Item* end() const { return items_.data() + size_; }
    const Item& operator[](size_t i) const { return items_[i]; }

private:
    std::vector<Item> items_;
    size_t size_ = 0;
};

using Places = BranchlessList<cell::Place>;
using Components = BranchlessList<uint16_t>;

// A single parity check needs two test bits, because its weakest bit has no competing codeword
// otherwise.
inline int bits_to_test(const Bch& code, int wanted) {
    return std::clamp(wanted, code.t() == 0 ? 2 : 1, code.n());
}

template <int N> using Constant = std::integral_constant<int, N>;

// Calls `body` with a code's distance, as a constant where it is small, so that loops unroll.
template <class Body> void with_distance(int d, Body body) {
    switch (d) {
    case 4:
        return body(Constant<4>());
    case 5:
        return body(Constant<5>());
    case 6:
        return body(Constant<6>());
    default:
        return body(d);
    }
}

} // namespace gr::bmpgmdd
