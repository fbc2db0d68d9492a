#pragma once

#include "codes/product_code.h"
#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// The rows of a frame, or its columns.
struct GridSide : Side {
    GridSide(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd);

    simd::SyndromeMap syndrome_map;
    simd::Matrix planes; // the syndromes at the last `refresh`
    simd::Words scratch; // for passing words to the crossing side
    GridSide* crossing = nullptr;
};

// One frame's cells, stored both by row and by column, and their syndromes. A Flipper keeps all of
// them up to date. BMP-Chase stores its decisions separately, and passes them to the grid with
// `defer_flips`.
class Grid {
public:
    Grid(const DecoderKernels& kernels, const ProductCode& code, std::shared_ptr<const Bdd> row_bdd,
         std::shared_ptr<const Bdd> column_bdd);
    Grid(const Grid&) = delete;
    Grid& operator=(const Grid&) = delete;

    // Derives the cells of the columns and all syndromes from the cells of the rows, and gives
    // every component a weight of zero.
    void refresh();

    // Returns whether every row and column is a codeword.
    bool solved() const;

    // Returns how many rows and columns were codewords at the last `refresh`.
    size_t codewords() const { return codewords_; }

    // The decisions differ from the cells where these words have a 1. Most frames need only a few
    // of their cells again, so the flips are made only when a cell is needed. The words must not
    // change until then.
    void defer_flips(const simd::Words& by_row, const simd::Words& by_column);

    // Returns every `step`th row of cells, with the decisions applied.
    simd::Rows decided_cells(size_t step = 1);

    // Writes the decisions of the top left corner, and counts all decisions that differ from the
    // channel's.
    void read(size_t height, size_t width, uint8_t* bits, simd::Corrections& corrections);

    const DecoderKernels& kernels;
    GridSide rows;
    GridSide columns;

private:
    simd::Words refreshed_; // the decisions of the rows at the last `refresh`
    size_t codewords_ = 0;
    const simd::Words* deferred_by_row_ = nullptr;
    const simd::Words* deferred_by_column_ = nullptr;
    size_t flipped_step_ = 0; // of the rows whose deferred flips have been made, if any
};

// Flips bits of a grid. A flip updates the syndromes and the cells, and a decoder may postpone the
// update of the cells. The class copies the grid's pointers, because the compiler would otherwise
// reload them after each store to a cell.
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

    // Updates the syndromes and the cells, for one of the flips that together make their component
    // a codeword.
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
