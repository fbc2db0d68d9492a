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

    // How many of them are.
    size_t codewords() const;

    const simd::Kernels& kernels;
    Side rows;
    Side columns;
};

// Flips bits of a grid, in two halves: a decoder may take the first and put off the second. It
// holds its own pointers, which a store to a cell would otherwise make the compiler load again.
class Flipper {
public:
    explicit Flipper(Side& side) : own_(side), crossing_(*side.crossing) {}

    void syndromes(const cell::Place& place) const {
        own_.syndromes[place.component] ^= own_.errors[place.position];
        crossing_.syndromes[place.position] ^= crossing_.errors[place.component];
    }

    // Returns the new cell.
    uint8_t cells(const cell::Place& place) const {
        const size_t component = place.component;
        const size_t position = place.position;
        uint8_t& crossing = crossing_.cells[position * crossing_.stride + component];
        const uint8_t flipped = crossing = ~crossing;
        own_.cells[component * own_.stride + position] = flipped;
        return flipped;
    }

    // Both halves, for one of the flips that together make their component a codeword.
    uint8_t correct(const cell::Place& place) const {
        own_.syndromes[place.component] = 0;
        crossing_.syndromes[place.position] ^= crossing_.errors[place.component];
        return cells(place);
    }

private:
    struct Pointers {
        explicit Pointers(Side& side)
            : syndromes(side.syndromes.data()), errors(side.error_syndromes.data()),
              cells(side.cells[0]), stride(side.cells.stride()) {}

        Syndrome* syndromes;
        const Syndrome* errors;
        uint8_t* cells;
        size_t stride;
    };

    Pointers own_;
    Pointers crossing_;
};

void flip_syndromes(Side& side, const Places& places);
void flip_cells(Side& side, const Places& places);

inline void flip(Side& side, const Places& places) {
    flip_syndromes(side, places);
    flip_cells(side, places);
}

} // namespace gr::bmpgmdd
