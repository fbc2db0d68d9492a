// Compares each kernel with a plain loop, on every target. The decoders' checks cover
// `judge_trials` and `roots`, and the Python tests cover the noise.
#include "kernel_checks.h"
#include "codes/column_map.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace checks {
namespace {

void check_input(const Kernels& kernels, size_t rows, size_t columns) {
    const float special[] = {0,         -0.0F,  NAN,     -NAN,  INFINITY,
                             -INFINITY, 1e-30F, -1e-30F, 3e38F, -3e38F};
    std::vector<float> values(rows * columns);
    std::vector<int8_t> bytes(values.size());
    for (size_t i = 0; i < values.size(); ++i) {
        bytes[i] = static_cast<int8_t>(below(256));
        values[i] =
            below(4) == 0 ? special[below(std::size(special))] : static_cast<float>(bytes[i]) / 8;
    }
    const auto cell_of = [](float llr) {
        return 0x80 |
               (std::isnan(llr) ? 0 : 2 * static_cast<int>(std::min(63.0F, 4 * std::abs(llr)))) |
               (llr > 0 ? 1 : 0);
    };
    Matrix cells(rows, columns, cell::kPadding);
    const auto check_floats = [&](const std::vector<float>& llrs, const char* what) {
        kernels.floats.quantise(llrs.data(), {}, nullptr, cells.view());
        expect(everywhere(cells,
                          [&](size_t i, size_t j) {
                              return cells[i][j] == cell_of(llrs[i * columns + j]);
                          }),
               what);
    };
    check_floats(values, "quantise floats");
    // With no NaN and no infinity, the quantiser takes its fast path.
    std::vector<float> finite(values);
    std::replace_if(
        finite.begin(), finite.end(), [](float x) { return !(std::abs(x) < 99); }, -1e12F);
    check_floats(finite, "quantise finite floats");
    for (size_t trial = 0; trial < 16; ++trial) {
        std::vector<float> one_nan(finite);
        one_nan[below(finite.size())] = NAN;
        check_floats(one_nan, "quantise one NaN");
    }
    Matrix from_floats(rows, columns, cell::kPadding);
    const std::vector<float> widened(bytes.begin(), bytes.end());
    for (const float scale : {-0.125F, 0.1F, 1.0F / 3, 1e-9F, 1.0F, 7.9F, 16.0F, -1e9F,
                              std::exp2(static_cast<float>(below(12000)) / 1000 - 8)}) {
        kernels.bytes.quantise(bytes.data(), {scale}, nullptr, cells.view());
        kernels.floats.quantise(widened.data(), {scale}, nullptr, from_floats.view());
        expect(
            everywhere(cells, [&](size_t i, size_t j) { return cells[i][j] == from_floats[i][j]; }),
            "quantise bytes as floats are");
    }

    std::vector<uint8_t> inversions(bytes.size());
    std::generate(inversions.begin(), inversions.end(), [] { return below(2); });
    const simd::Quantising limited{0.125F, 81, 20};
    kernels.bytes.quantise(bytes.data(), limited, inversions.data(), cells.view());
    kernels.floats.quantise(widened.data(), limited, inversions.data(), from_floats.view());
    expect(everywhere(cells,
                      [&](size_t i, size_t j) {
                          const float llr = widened[i * columns + j] / 8;
                          const float kept =
                              std::abs(llr) < 10.25F ? llr : std::copysign(2.5F, llr);
                          return cells[i][j] == (cell_of(kept) ^ inversions[i * columns + j]) &&
                                 from_floats[i][j] == cells[i][j];
                      }),
           "quantise with outliers and inversions");

    const size_t sampled = std::min<size_t>(2048, bytes.size() / 16 * 16);
    const auto mean_equivocation = [&](double level) {
        return std::accumulate(bytes.begin(), bytes.begin() + static_cast<long>(sampled), 0.0,
                               [&](double sum, int8_t x) {
                                   return sum + std::clamp(std::log2(level / std::abs(x)) /
                                                               simd::kRampOctaves,
                                                           0.0, 1.0);
                               }) /
               static_cast<double>(sampled);
    };
    const double level = kernels.bytes.magnitudes(bytes.data(), sampled, 0.2).ramp_level;
    expect(mean_equivocation(level / 1.05) < 0.2 && mean_equivocation(level * 1.05) > 0.2 &&
               kernels.floats.magnitudes(widened.data(), sampled, 0.2).ramp_level == level,
           "the ramp's level");
    const size_t few = sampled < 128 ? 16 : 128; // the quartiles use all of these values
    std::vector<int> sizes;
    for (size_t i = 0; i < few; ++i) {
        sizes.insert(sizes.end(), bytes[i] != 0 ? 1 : 0, std::abs(bytes[i]));
    }
    std::sort(sizes.begin(), sizes.end());
    const simd::Magnitudes found = kernels.bytes.magnitudes(bytes.data(), few, 0.2);
    const auto is_just_above = [](double quartile, int size) {
        return size < quartile && quartile < 1.07 * size;
    };
    expect(is_just_above(found.lower_quartile, sizes[sizes.size() / 4]) &&
               is_just_above(found.upper_quartile, sizes[3 * sizes.size() / 4]),
           "quartiles");

    std::vector<uint8_t> bits(values.size());
    kernels.slice(values.data(), values.size(), bits.data());
    expect(std::equal(bits.begin(), bits.end(), values.begin(),
                      [](int bit, float x) { return (bit == 0) == std::signbit(x); }),
           "slice");
}

void check_matrices(const Kernels& kernels, size_t rows, size_t columns) {
    const Matrix cells = random_cells(rows, columns);
    Matrix turned(columns, rows);
    kernels.transpose(cells, turned);
    expect(everywhere(cells, [&](size_t i, size_t j) { return turned[j][i] == cells[i][j]; }),
           "transpose");

    std::vector<uint8_t> bits(rows * columns);
    kernels.copy_bits(cells[0], cells.stride(), rows, columns, bits.data(), columns);
    expect(everywhere(cells,
                      [&](size_t i, size_t j) { return bits[i * columns + j] == cells[i][j] % 2; }),
           "copy_bits");

    std::vector<uint64_t> images(rows);
    std::generate(images.begin(), images.end(),
                  [] { return uint64_t{below(1 << 30)} << 31 | below(1 << 30); });
    std::vector<uint64_t> expected(simd::padded(columns));
    simd::Corrections corrected(rows, columns);
    everywhere(cells, [&](size_t i, size_t j) {
        expected[j] ^= cells[i][j] % 2 * images[i];
        if (cells[i][j] < 128) {
            ++corrected.total;
            ++corrected.by_row[i];
            corrected.by_column[j] = std::min(corrected.by_column[j] + 1, 255);
        }
        return true;
    });
    std::vector<uint64_t> words(expected.size());
    kernels.join_planes(ColumnMap(images, 61, columns).apply(kernels, cells), words.data());
    expect(words == expected, "map_columns and join_planes");
    std::vector<uint8_t> corner((rows - 1) * (columns - 3));
    Matrix same(rows, columns);
    same.copy_from(cells);
    simd::Corrections counted(rows, columns);
    kernels.read_decisions(same.view(), rows - 1, columns - 3, corner.data(), counted);
    bool right = counted.total == corrected.total &&
                 counted.most_in_row ==
                     *std::max_element(corrected.by_row.begin(), corrected.by_row.end()) &&
                 counted.by_row == corrected.by_row && counted.by_column == corrected.by_column;
    for (size_t i = 0; i < corner.size(); ++i) {
        right &= corner[i] == cells[i / (columns - 3)][i % (columns - 3)] % 2;
    }
    expect(right, "read_decisions");
    for (int shift = 0; shift < 5; ++shift) {
        double bits_wanted = 0;
        everywhere(cells, [&](size_t i, size_t j) {
            const int eighths = cell::reliability(cells[i][j], cell::pivot(0)) - 1;
            const double llr = std::min(2 * eighths >> shift, 15) / 2.0;
            bits_wanted += std::log2(1 + std::exp(cells[i][j] < 128 ? llr : -llr));
            return true;
        });
        expect(std::abs(kernels.surprisal(same.view(), shift) - bits_wanted) <=
                   0.002 * static_cast<double>(rows * columns),
               "surprisal");
    }

    std::vector<uint8_t> packed(bits.size() / 8);
    std::vector<uint8_t> unpacked(8 * packed.size());
    kernels.pack(bits.data(), packed.size(), packed.data());
    kernels.unpack(packed.data(), packed.size(), unpacked.data());
    expect(std::equal(unpacked.begin(), unpacked.end(), bits.begin()) && packed[0] >> 7 == bits[0],
           "pack and unpack");
    const std::vector<uint8_t> zeros(bits.size());
    expect(kernels.count_differences(bits.data(), zeros.data(), bits.size()) ==
               std::accumulate(bits.begin(), bits.end(), size_t{0}),
           "count_differences");
}

void check_lists(const Kernels& kernels, size_t rows, size_t columns) {
    const Matrix cells = random_cells(rows, columns);
    const std::vector<uint8_t> pivots = random_pivots(columns);
    std::vector<uint16_t> listed(2 * simd::kRankBatch);
    std::generate(listed.begin(), listed.end(), [&] { return below(rows); });
    for (size_t ranks = 1; ranks <= std::min(columns, simd::kMaxRanks); ++ranks) {
        std::vector<simd::Ranked> lists(listed.size() * simd::kMaxRanks);
        kernels.weakest(cells, {pivots.data()}, listed.data(), listed.size(), ranks, lists.data());
        bool right = true;
        for (size_t list = 0; list < listed.size(); ++list) {
            std::set<simd::Ranked> keys;
            for (size_t j = 0; j < columns; ++j) {
                keys.insert(cell::reliability(cells[listed[list]][j], pivots[j]) << 16 | j);
            }
            for (size_t rank = 0; rank < ranks; ++rank) {
                right &=
                    lists[simd::ranked_index(list, rank)] == keys.extract(keys.begin()).value();
            }
        }
        expect(right, "weakest");
    }

    const std::vector<uint8_t> own = random_pivots(rows);
    listed.resize(rows);
    std::iota(listed.begin(), listed.end(), 0);
    std::vector<cell::Place> places(rows * columns);
    places.resize(kernels.overruled(cells, own.data(), listed.data(), rows, places.data()));
    Matrix marks(rows, columns);
    for (const cell::Place place : places) {
        ++marks[place.component][place.position];
    }
    expect(
        everywhere(cells, [&](size_t i,
                              size_t j) { return marks[i][j] == (cells[i][j] < own[i] ? 1 : 0); }),
        "overruled");

    places.resize(rows * columns);
    places.resize(
        kernels.overruled_by_position(cells, {pivots.data()}, listed.data(), rows, places.data()));
    marks.fill(0);
    for (const cell::Place place : places) {
        ++marks[place.component][place.position];
    }
    expect(everywhere(cells,
                      [&](size_t i, size_t j) {
                          return marks[i][j] == (cells[i][j] < pivots[j] ? 1 : 0);
                      }),
           "overruled_by_position");
}

void check_answers(const Kernels& kernels, size_t count, int slots) {
    std::vector<uint64_t> words(simd::padded(count));
    std::vector<uint16_t> expected;
    for (size_t i = 0; i < count; ++i) {
        if (below(3) != 0) {
            words[i] = uint64_t{1} << below(64);
            expected.push_back(i);
        }
    }
    std::vector<uint16_t> components(words.size() + simd::kRankBatch);
    const size_t listed = kernels.list_nonzero(words.data(), count, components.data());
    expect(listed == expected.size() &&
               std::equal(expected.begin(), expected.end(), components.begin()),
           "list_nonzero");

    std::vector<uint16_t> errors(components.size() * slots);
    std::multiset<std::pair<int, int>> wanted;
    expected.clear();
    for (size_t i = 0; i < listed; ++i) {
        const int found = static_cast<int>(below(slots + 2)) - 1;
        std::fill_n(&errors[i * slots], slots, found < 0 ? kFailure : kNoError);
        if (found < 0) {
            expected.push_back(components[i]);
        }
        for (int slot = 0; slot < found; ++slot) {
            wanted.emplace(components[i], errors[i * slots + slot] = below(kNoError));
        }
    }
    std::vector<uint16_t> failed(components.size());
    std::vector<cell::Place> flips(errors.size());
    const simd::Verdicts verdicts = kernels.read_answers(errors.data(), slots, components.data(),
                                                         listed, failed.data(), flips.data());
    failed.resize(verdicts.failures);
    std::multiset<std::pair<int, int>> given;
    std::for_each_n(flips.begin(), verdicts.flips,
                    [&](cell::Place place) { given.emplace(place.component, place.position); });
    expect(failed == expected && given == wanted, "read_answers");
}

} // namespace

void kernels_match_their_plain_statements() {
    const std::pair<size_t, size_t> shapes[] = {{4, 4},    {7, 31},    {33, 65},  {64, 64},
                                                {20, 190}, {241, 256}, {9, 1023}, {300, 130}};
    for (const std::string& target : simd::targets()) {
        simd::select_target(target);
        const Kernels kernels;
        std::cout << "checking " << target << '\n';
        for (const auto& [rows, columns] : shapes) {
            context = target + ", " + std::to_string(rows) + " by " + std::to_string(columns);
            check_input(kernels, rows, columns);
            check_matrices(kernels, rows, columns);
            check_lists(kernels, rows, columns);
            check_answers(kernels, columns, 2);
            check_answers(kernels, columns, 5);
            for (const int syndrome_bits : {7, 17, 25, 61}) {
                check_packed(kernels, rows, columns, syndrome_bits);
            }
            check_symbols(kernels, columns);
        }
    }
}

} // namespace checks
