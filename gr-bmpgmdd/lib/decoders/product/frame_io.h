#pragma once

#include "codes/bdd/shortened_bdd.h"
#include "codes/layout.h"
#include "decoders/frame_decoder.h"
#include "decoders/product/grid.h"
#include "decoders/replaced_lines.h"

namespace gr::bmpgmdd {

// Loads received frames into a grid, and reads their information bits back out. The plain layout
// needs no reordering.
class FrameIo {
public:
    FrameIo(const ProductCode& code, Grid& grid);

    void load(const SoftFrame& soft);

    // Returns the bits of a frame in the order of the matrix.
    const uint8_t* in_matrix_order(const uint8_t* bits);

    // Returns whether the decisions are zero wherever the layout or the shortening requires a zero.
    // The decisions must be a codeword.
    bool keeps_known_zeros();

    // Writes the information bits, and returns how many decisions differ from the channel's.
    int read_info(uint8_t* info);

    // Writes the decisions in the cells of the rows, or in a copy of them, in the frame's order.
    void write_decisions(const simd::Matrix& cells, uint8_t* frame);

    // Tests the decisions that were read last, which must be a codeword.
    bool is_plausible(int crc_bits);

private:
    void place_cells();
    void load_shortened(const SoftFrame& soft);

    const ProductCode& code_;
    Grid& grid_;
    std::optional<LayoutMap> layout_;
    std::vector<uint8_t> frame_;
    // This holds the matrix's corner of information bits. It is empty if that corner can be written
    // directly as the output.
    std::vector<uint8_t> corner_;
    std::vector<uint8_t> matrix_;
    ReplacedLines replaced_lines_;

    // These members serve the last frame of a packet.
    std::shared_ptr<ShortenedBdd> column_bdd_;
    std::vector<uint8_t> sent_cells_;
    int info_end_ = 0;   // the first bit of the corner that shortening has made zero
    int redundancy_ = 0; // the parity bits that are sent
    size_t sent_rows_ = 0;
    bool is_hard_ = false;
};

} // namespace gr::bmpgmdd
