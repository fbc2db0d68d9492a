// Turbo product decoding (Pyndiah, "Near-optimum decoding of product codes: block turbo codes").
//
// Here the cells hold the soft input R = L + alpha * W of the side that is decoded. The extrinsic
// value W of a bit comes from its competing codeword, the best candidate that differs there, or is
// beta if there is none.
#include "decoders/components/chase.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

// alpha is a half. beta is 3 + 5/8 of the margin that the test bits leave over the best word, from
// 0 to 32, as an extrinsic byte.
uint8_t beta_of(int margin) {
    constexpr int kEighths = 8;
    constexpr int kStep = 4 * kEighths;
    const int beta = 3 * cell::kUnitsPerLlr * kEighths + 5 * margin;
    return simd::kNoExtrinsic + std::clamp(beta + kStep / 2, 0, 64 * kStep) / kStep;
}

// A single parity check needs no guess. To flip any other bit is to flip the weakest too, or to
// spare it.
uint8_t parity_extrinsic(const simd::Search& search, size_t lane) {
    const int weakest = simd::reliability_of(search.test_bit(0, lane));
    return (4 * simd::kNoExtrinsic + 2 + (search.best[lane] == 0 ? weakest : -weakest)) / 4;
}

class Tpd : public Algorithm {
public:
    Tpd(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), chase_(grid.kernels, most_components(), schedule.test_bits, false),
          rows_(grid.rows), columns_(grid.columns), betas_(most_components()),
          listed_(simd::kRankBatch *
                  (simd::kMaxTestBits + Bch::kMaxRadius * (1 + (1 << schedule.test_bits)))) {}

    void start(const uint8_t* /*sent*/) override {
        rows_.channel.copy_from(grid_.rows.cells);
        columns_.channel.copy_from(grid_.columns.cells);
        has_messages_ = false;
    }

    void step(GridSide& side, int /*iteration*/) override {
        if (has_messages_) {
            GridSide& sender = *side.crossing;
            const SoftValues& sent = values_of(sender);
            grid_.kernels.reinforce(sent.channel, sent.extrinsics, betas_.data(), sender.cells);
            grid_.refresh(sender);
        }
        simd::Matrix& extrinsics = values_of(side).extrinsics;
        extrinsics.fill(simd::kNoCompetitor);
        chase_.decode(
            side,
            [&](const simd::Search& search) {
                note_betas(search);
                note_extrinsics(search, extrinsics);
            },
            [&](const Places& flips) { return solves(side, flips); });
        flip_cells(side, chase_.flips());
        has_messages_ = true;
    }

    void finish() override {
        for (size_t row = 0; row < rows_.channel.rows(); ++row) {
            uint8_t* cells = grid_.rows.cells[row];
            const uint8_t* channel = rows_.channel[row];
            for (size_t i = 0, count = rows_.channel.columns(); i < count; ++i) {
                cells[i] = channel[i] ^ -cell::decision(cells[i] ^ channel[i]);
            }
        }
    }

private:
    // In the layout of one side.
    struct SoftValues {
        explicit SoftValues(const GridSide& side)
            : channel(side.count(), side.code.n()), extrinsics(side.count(), side.code.n()) {}

        simd::Matrix channel;
        simd::Matrix extrinsics;
    };

    SoftValues& values_of(const GridSide& side) { return &side == &grid_.rows ? rows_ : columns_; }

    // Where there is no candidate, its metric leaves beta at zero.
    void note_betas(const simd::Search& search) {
        std::array<int, simd::kRankBatch> tested{};
        for (int rank = 0; rank < search.test_bits; ++rank) {
            for (size_t lane = 0; lane < tested.size(); ++lane) {
                tested[lane] += simd::reliability_of(search.test_bit(rank, lane));
            }
        }
        for (size_t lane = 0; search.t == 0 && lane < search.count; ++lane) {
            betas_[search.components[lane]] = parity_extrinsic(search, lane);
        }
        for (size_t lane = 0; search.t > 0 && lane < search.count; ++lane) {
            betas_[search.components[lane]] =
                beta_of(tested[lane] - simd::metric_of(search.best[lane]));
        }
    }

    void note_extrinsics(const simd::Search& search, simd::Matrix& extrinsics) {
        const simd::Extrinsic* listed = listed_.data();
        const size_t count =
            grid_.kernels.list_extrinsics(search, extrinsics.stride(), listed_.data());
        uint8_t* bytes = extrinsics[0];
#pragma GCC unroll 4
        for (size_t i = 0; i < count; ++i) {
            uint8_t& byte = bytes[listed[i] >> 8];
            byte = std::min<unsigned>(byte, listed[i] & 0xFF);
        }
    }

    Chase chase_;
    SoftValues rows_;
    SoftValues columns_;
    std::vector<uint8_t> betas_;
    std::vector<simd::Extrinsic> listed_;
    bool has_messages_ = false;
};

} // namespace

std::unique_ptr<Algorithm> make_tpd(Grid& grid, const Schedule& schedule) {
    return std::make_unique<Tpd>(grid, schedule);
}

} // namespace gr::bmpgmdd
