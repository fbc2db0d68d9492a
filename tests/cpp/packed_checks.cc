// Compares the kernels on packed words with plain loops. The stages of BMP-Chase are covered by the
// comparison with its reference decoder.
#include "kernel_checks.h"

namespace checks {
namespace {

int bit_at(const simd::Words& words, size_t component, size_t position) {
    return words[component][simd::byte_of(position)] >> simd::bit_of(position) & 1;
}

// A side with a random code, whose syndromes have `bits` bits.
struct RandomSide {
    RandomSide(size_t count, size_t length, int bits)
        : images(random_images(length, bits)), map(images, bits, true), words(count, length),
          planes(map.planes, count) {}

    static std::vector<uint64_t> random_images(size_t length, int bits) {
        const uint64_t parity = uint64_t{1} << (bits - 1);
        std::vector<uint64_t> images(length);
        std::generate(images.begin(), images.end(), [=] {
            return parity | (uint64_t{below(1 << 30)} << 30 | below(1 << 30)) % parity;
        });
        return images;
    }

    bool has_right_syndromes(size_t unsolved) const {
        for (size_t i = 0; i < words.count(); ++i) {
            uint64_t syndrome = 0;
            for (size_t j = 0; j < words.length(); ++j) {
                syndrome ^= bit_at(words, i, j) * images[j];
            }
            unsolved -= syndrome != 0 ? 1 : 0;
            for (size_t plane = 0; plane < map.planes; ++plane) {
                syndrome ^= uint64_t{planes[plane][i]} << 8 * plane;
            }
            if (syndrome != 0) {
                return false;
            }
        }
        return unsolved == 0;
    }

    std::vector<uint64_t> images;
    simd::SyndromeMap map;
    simd::Words words;
    Matrix planes;
};

} // namespace

void check_packed(const Kernels& kernels, size_t height, size_t width, int syndrome_bits) {
    const Matrix cells = random_cells(height, width);
    RandomSide rows(height, width, syndrome_bits);
    RandomSide columns(width, height, syndrome_bits);
    const auto holds_decisions = [&](size_t i, size_t j) {
        return bit_at(rows.words, i, j) == cells[i][j] % 2 &&
               bit_at(columns.words, j, i) == cells[i][j] % 2;
    };
    simd::Words scratch(width, height);
    expect(columns.has_right_syndromes(
               kernels.pack_columns(cells, columns.words, {columns.map, nullptr, columns.planes})),
           "the syndromes of pack_columns");
    expect(rows.has_right_syndromes(kernels.cross(columns.words, scratch, &rows.words,
                                                  {rows.map, nullptr, rows.planes})),
           "the syndromes of cross");
    expect(everywhere(cells, holds_decisions), "the words of pack_columns and cross");

    const size_t corner_width = width - 3;
    std::vector<uint8_t> corner((height - 1) * corner_width);
    simd::Words stripes(height, width);
    for (size_t i = 0; i < height * width; ++i) {
        if ((i / width + i % width) % 3 == 0) {
            stripes.flip(i / width, i % width);
        }
    }
    kernels.unpack_sum(rows.words, stripes, height - 1, corner_width, corner.data());
    simd::Corrections wanted(height, width);
    expect(everywhere(cells,
                      [&](size_t i, size_t j) {
                          const int bit = cells[i][j] % 2;
                          wanted.total += bit;
                          wanted.by_row[i] += bit;
                          wanted.by_column[j] = std::min(wanted.by_column[j] + bit, 255);
                          return i + 1 == height || j >= corner_width ||
                                 corner[i * corner_width + j] == (bit ^ bit_at(stripes, i, j));
                      }),
           "unpack_sum");
    simd::Corrections counted(height, width);
    kernels.count_ones(rows.words, columns.words, counted);
    expect(counted.total == wanted.total && counted.by_row == wanted.by_row &&
               counted.by_column == wanted.by_column &&
               counted.most_in_row == *std::max_element(wanted.by_row.begin(), wanted.by_row.end()),
           "count_ones");

    Matrix flipped(height, width);
    flipped.copy_from(cells);
    kernels.flip_cells(rows.words, 3, flipped);
    expect(everywhere(cells,
                      [&](size_t i, size_t j) {
                          return flipped[i][j] == (i % 3 == 0 && cells[i][j] % 2 == 1
                                                       ? 255 - cells[i][j]
                                                       : cells[i][j]);
                      }),
           "flip_cells");
}

} // namespace checks
