#pragma once

#include "codes/bdd.h"
#include "codes/column_map.h"
#include "codes/product_code.h"

namespace gr::bmpgmdd {

// The rows of a frame, or its columns. Either way, a component is a row of `cells`.
struct Side {
    Side(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd);

    size_t count() const { return cells.rows(); }

    Bch code;
    std::shared_ptr<const Bdd> bdd;
    std::vector<Syndrome> error_syndromes;
    ColumnMap syndrome_map;
    simd::Matrix cells;
    std::vector<Syndrome> syndromes;
    // cell::pivot of the weight that each component gave its last decision.
    std::vector<uint8_t> pivots;
    Side* crossing = nullptr;
};

// A list that grows without a branch: every item is written, and only some are kept.
template <class Item> class Sieve {
public:
    explicit Sieve(size_t capacity) : items_(capacity + simd::kRankBatch) {}

    // Lives in registers for the length of a loop.
    class Writer {
    public:
        explicit Writer(Sieve& list) : list_(list), end_(list.data() + list.size_) {}
        Writer(const Writer&) = delete;
        Writer& operator=(const Writer&) = delete;
        ~Writer() { list_.size_ = end_ - list_.data(); }

        void add_if(bool keep, Item item) {
            *end_ = item;
            end_ += static_cast<size_t>(keep);
        }

    private:
        Sieve& list_;
        Item* end_;
    };

    // Zeros follow the items up to a whole batch of the kernels, whose length this returns.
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

using Places = Sieve<cell::Place>;
using Components = Sieve<uint16_t>;

// One frame's decisions. It keeps the cells in both layouts, and every syndrome up to date.
class Grid {
public:
    Grid(const simd::Kernels& kernels, const ProductCode& code, std::shared_ptr<const Bdd> row_bdd,
         std::shared_ptr<const Bdd> column_bdd);
    Grid(const Grid&) = delete;
    Grid& operator=(const Grid&) = delete;

    // Derives the other layout and all syndromes from the cells of one side.
    void refresh(Side& written);

    // Whether every row and column is a codeword.
    bool solved() const;

    const simd::Kernels& kernels;
    Side rows;
    Side columns;
};

// A flip has these two halves. A decoder may take the first and put off the second.
void flip_syndromes(Side& side, const Places& places);
void flip_cells(Side& side, const Places& places);

inline void flip(Side& side, const Places& places) {
    flip_syndromes(side, places);
    flip_cells(side, places);
}

} // namespace gr::bmpgmdd
