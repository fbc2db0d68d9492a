#pragma once

#include "codes/column_map.h"
#include "codes/product_code.h"
#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// The rows of a frame, or its columns.
struct GridSide : Side {
    GridSide(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd);

    ColumnMap syndrome_map;
    GridSide* crossing = nullptr;
};

// One frame's decisions. It keeps the cells in both layouts, and every syndrome up to date.
class Grid {
public:
    Grid(const simd::Kernels& kernels, const ProductCode& code, std::shared_ptr<const Bdd> row_bdd,
         std::shared_ptr<const Bdd> column_bdd);
    Grid(const Grid&) = delete;
    Grid& operator=(const Grid&) = delete;

    // Derives the other layout and all syndromes from the cells of one side.
    void refresh(GridSide& written);

    // Gives every component a weight of zero.
    void clear_pivots();

    // Whether every row and column is a codeword.
    bool solved() const;

    // How many of them are.
    size_t codewords() const;

    const simd::Kernels& kernels;
    GridSide rows;
    GridSide columns;
};

// Flips bits of a grid, in two halves: a decoder may take the first and put off the second. It
// holds its own pointers, which a store to a cell would otherwise make the compiler load again.
class Flipper {
public:
    explicit Flipper(GridSide& side) : own_(side), crossing_(*side.crossing) {}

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
        explicit Pointers(GridSide& side)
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

void flip_syndromes(GridSide& side, const Places& places);
void flip_cells(GridSide& side, const Places& places);

inline void flip(GridSide& side, const Places& places) {
    flip_syndromes(side, places);
    flip_cells(side, places);
}

} // namespace gr::bmpgmdd
