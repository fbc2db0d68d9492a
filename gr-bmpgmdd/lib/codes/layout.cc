#include "codes/layout.h"

#include "codes/protection.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

std::vector<int> counting(int first, int count) {
    std::vector<int> places(count);
    std::iota(places.begin(), places.end(), first);
    return places;
}

// The interleaver sends one diagonal at a time. A diagonal has one bit from each row, and is evenly
// spread over the columns. This function returns the column at which diagonal 0 crosses a row. Each
// later diagonal lies one column further right.
int diagonal_start(const ProductCode& code, int row) { return row * code.width() / code.height(); }

// If every diagonal began in row 0, the less reliable bits of QAM symbols would fill entire rows.
// The first row is therefore a triangular number, since these numbers take every value modulo a
// power of two. So do their sums with the diagonal's number, which spreads those bits over the
// columns too.
std::vector<int> interleaved_places(const ProductCode& code) {
    const int width = code.width();
    const int height = code.height();
    std::vector<int> places;
    for (int diagonal = 0; diagonal < width; ++diagonal) {
        const int first_row = diagonal * (diagonal + 1) / 2 % 16;
        for (int step = 0; step < height; ++step) {
            const int row = (first_row + step) % height;
            const int place = row * width + (diagonal_start(code, row) + diagonal) % width;
            if (place >= code.layout.unsent_zeros) {
                places.push_back(place);
            }
        }
    }
    places.resize(code.n(), kBesideMatrix);
    return places;
}

// AFF3CT sends the parity first and the low degrees first. The last bit of an extended code stays
// last.
std::vector<int> aff3ct_places(const ProductCode& code) {
    const auto turned = [](const Bch& component, int position) {
        return position < component.cyclic_length() ? component.cyclic_length() - 1 - position
                                                    : position;
    };
    std::vector<int> places;
    for (int row = 0; row < code.columns.n(); ++row) {
        for (int column = 0; column < code.rows.n(); ++column) {
            places.push_back(turned(code.columns, row) * code.rows.n() + turned(code.rows, column));
        }
    }
    return places;
}

std::vector<int> dmr_places(const ProductCode& code) {
    std::vector<int> places(code.n(), kBesideMatrix);
    for (int i = 1; i < code.n(); ++i) {
        places[181 * i % code.n()] = i - 1;
    }
    return places;
}

// The planes of a three-dimensional code follow each other.
std::vector<int> places_by_column(const ProductCode& code) {
    const int plane_bits = code.rows.n() * code.columns.n();
    std::vector<int> places;
    for (int i = 0; i < code.matrix_bits(); ++i) {
        const auto [column, row] = std::div(i % plane_bits, code.columns.n());
        const int place = i / plane_bits * plane_bits + row * code.width() + column;
        if (place >= code.layout.unsent_zeros) {
            places.push_back(place);
        }
    }
    return places;
}

// The bits of the two rows alternate, and the second row starts from its middle.
std::vector<int> single_burst_places(const ProductCode& code) {
    std::vector<int> places(code.n());
    for (int column = 0; column < code.width(); ++column) {
        const int index = 2 * column;
        places[index] = column;
        places[(index + 17) % code.n()] = code.width() + column;
    }
    return places;
}

} // namespace

std::vector<int> frame_places(const ProductCode& code) {
    if (code.layout.order != Layout::Order::kUsual) {
        return code.layout.order == Layout::Order::kColumns ? places_by_column(code)
                                                            : interleaved_places(code);
    }
    switch (code.layout.system) {
    case Layout::System::kAff3ct:
        return aff3ct_places(code);
    case Layout::System::kDmr:
        return dmr_places(code);
    case Layout::System::kDmrEmbeddedLc:
    case Layout::System::kDmrShortLc:
        return places_by_column(code);
    case Layout::System::kDmrSingleBurst:
        return single_burst_places(code);
    default:
        return counting(code.layout.unsent_zeros, code.n());
    }
}

Reordering::Reordering(const Code& from, const Code& to)
    : indices_(counting(0, from.n())), signs_(from.n(), 1) {
    if (from.product() == nullptr) {
        return;
    }
    std::vector<int> by_place(from.product()->matrix_bits() - kBesideMatrix);
    int index = 0;
    for (const int place : frame_places(*from.product())) {
        by_place[place - kBesideMatrix] = index++;
    }
    indices_ = frame_places(*to.product());
    for (int& place : indices_) {
        place = by_place[place - kBesideMatrix];
    }
    const std::vector<uint8_t> scrambling = scrambling_sequence(from);
    for (size_t i = 0; i < scrambling.size(); ++i) {
        signs_[i] = scrambling[i] == scrambling[indices_[i]] ? 1 : -1;
    }
}

void Reordering::apply(const float* from, float* to) const {
    std::transform(indices_.begin(), indices_.end(), signs_.begin(), to,
                   [=](int index, float sign) { return sign * from[index]; });
}

std::vector<int> info_places(const ProductCode& code) {
    std::vector<int> places = counting(code.corner_bits() - code.k(), code.k());
    if (code.layout.system == Layout::System::kAff3ct) {
        std::reverse(places.begin(), places.end());
    }
    return places;
}

namespace {

constexpr size_t kWord = sizeof(uint64_t);

// The next two functions need a length of at least kWord bytes. The last word that they copy
// overlaps the earlier words.
void copy_backwards(const uint8_t* from, size_t length, uint8_t* to) {
    const auto copy_word = [=](size_t at) {
        uint64_t word = 0;
        std::memcpy(&word, from + length - kWord - at, kWord);
        word = __builtin_bswap64(word);
        std::memcpy(to + at, &word, kWord);
    };
#pragma GCC unroll 4
    for (size_t at = 0; at < length - kWord; at += kWord) {
        copy_word(at);
    }
    copy_word(length - kWord);
}

void copy_forwards(const uint8_t* from, size_t length, uint8_t* to) {
    if (length > 4 * kWord) {
        std::memcpy(to, from, length);
        return;
    }
    for (size_t word = 0; word < 4; ++word) {
        const size_t at = std::min(word * kWord, length - kWord);
        std::memcpy(to + at, from + at, kWord);
    }
}

} // namespace

Permutation::Permutation(const std::vector<int>& places) {
    for (uint32_t first = 0; first < places.size();) {
        const auto run_by = [&](int step) {
            uint32_t end = first + 1;
            while (end < places.size() && places[end] >= 0 &&
                   places[end] == places[end - 1] + step) {
                ++end;
            }
            return end - first;
        };
        const auto place = static_cast<uint32_t>(places[first]);
        if (places[first] < 0) {
            ++first;
        } else if (const uint32_t rising = run_by(1); rising >= kWord) {
            forwards_.push_back({first, place, rising});
            first += rising;
        } else if (const uint32_t falling = run_by(-1); falling >= kWord) {
            backwards_.push_back({first, place + 1 - falling, falling});
            first += falling;
        } else {
            single_bytes_.push_back({first++, place, 1});
        }
    }
}

template <bool Scatters> void Permutation::copy(const uint8_t* from, uint8_t* to) const {
    const auto source = [=](const Run& run) { return from + (Scatters ? run.index : run.place); };
    const auto target = [=](const Run& run) { return to + (Scatters ? run.place : run.index); };
    for (const Run& run : forwards_) {
        copy_forwards(source(run), run.length, target(run));
    }
    for (const Run& run : backwards_) {
        copy_backwards(source(run), run.length, target(run));
    }
    for (const Run& run : single_bytes_) {
        *target(run) = *source(run);
    }
}

template void Permutation::copy<true>(const uint8_t*, uint8_t*) const;
template void Permutation::copy<false>(const uint8_t*, uint8_t*) const;

LayoutMap::LayoutMap(const simd::CodeKernels& kernels, const ProductCode& code, size_t stride)
    : kernels_(kernels), info_(info_places(code)) {
    const int width = code.width();
    const int height = code.height();
    const bool is_interleaved = code.layout.order == Layout::Order::kInterleaved;
    if (code.layout.order != Layout::Order::kUsual) {
        diagonals_ = Diagonals{{static_cast<size_t>(width), static_cast<size_t>(height)},
                               {static_cast<size_t>(height), static_cast<size_t>(width)},
                               {}};
    }
    std::vector<int> rotations(diagonals_ ? height * diagonals_->in_columns.stride() : 0,
                               kBesideMatrix);
    std::vector<int> places = frame_places(code);
    for (int& place : places) {
        if (place == kBesideMatrix) {
            continue;
        }
        const int row = place / width;
        const int column = place % width;
        place = row * static_cast<int>(stride) + column;
        if (diagonals_) {
            const int start = is_interleaved ? diagonal_start(code, row) : 0;
            const int diagonal = (column + width - start) % width;
            rotations[row * diagonals_->in_columns.stride() + diagonal] = place;
            place = diagonal * static_cast<int>(diagonals_->in_rows.stride()) + row;
        }
    }
    frame_ = Permutation(places);
    if (diagonals_) {
        diagonals_->rotations = Permutation(rotations);
    }
}

void LayoutMap::to_matrix(const uint8_t* frame, uint8_t* matrix) {
    if (!diagonals_) {
        frame_.scatter(frame, matrix);
        return;
    }
    frame_.scatter(frame, diagonals_->in_rows[0]);
    kernels_.transpose(diagonals_->in_rows, diagonals_->in_columns);
    diagonals_->rotations.scatter(diagonals_->in_columns[0], matrix);
}

void LayoutMap::to_frame(const uint8_t* matrix, uint8_t* frame) {
    if (!diagonals_) {
        frame_.gather(matrix, frame);
        return;
    }
    diagonals_->rotations.gather(matrix, diagonals_->in_columns[0]);
    kernels_.transpose(diagonals_->in_columns, diagonals_->in_rows);
    frame_.gather(diagonals_->in_rows[0], frame);
}

} // namespace gr::bmpgmdd
