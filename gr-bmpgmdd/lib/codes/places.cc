#include "codes/places.h"

#include <algorithm>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

std::vector<int> counting(int first, int count) {
    std::vector<int> places(count);
    std::iota(places.begin(), places.end(), first);
    return places;
}

// If every diagonal began in row 0, the weak bits of a QAM would fill whole rows. Triangular
// numbers take every value modulo a power of two, and so do their sums with the diagonal's number,
// which does the same for the columns.
std::vector<int> interleaved_places(const ProductCode& code) {
    const int width = code.rows.n();
    const int height = code.columns.n();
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

// The parity first and the low degrees first, with an extended code's last bit still last.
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

} // namespace

std::vector<int> frame_places(const ProductCode& code) {
    if (code.layout.interleaved) {
        return interleaved_places(code);
    }
    switch (code.layout.system) {
    case Layout::System::kAff3ct:
        return aff3ct_places(code);
    case Layout::System::kDmr:
        return dmr_places(code);
    default:
        return counting(code.layout.unsent_zeros, code.n());
    }
}

std::vector<int> reordering(const Code& from, const Code& to) {
    if (from.product() == nullptr) {
        return counting(0, from.n());
    }
    std::vector<int> by_place(from.rows().n() * from.columns().n() - kBesideMatrix);
    int index = 0;
    for (const int place : frame_places(*from.product())) {
        by_place[place - kBesideMatrix] = index++;
    }
    std::vector<int> indices = frame_places(*to.product());
    for (int& place : indices) {
        place = by_place[place - kBesideMatrix];
    }
    return indices;
}

std::vector<int> message_places(const ProductCode& code) {
    std::vector<int> places = counting(code.rows.k() * code.columns.k() - code.k(), code.k());
    if (code.layout.system == Layout::System::kAff3ct) {
        std::reverse(places.begin(), places.end());
    }
    return places;
}

} // namespace gr::bmpgmdd
