#include "decoders/options.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

struct Tuned {
    const char* algorithm;
    int n;
    int k;
    std::array<double, 8> weights;
};

constexpr Tuned kTuned[] = {
#include "decoders/tuned_weights.inc"
};

// Returns how different two components are. The radius affects the weights most, then the length,
// and then the parity check.
double dissimilarity(const Bch& a, const Bch& b) {
    return 4 * std::abs(a.t() - b.t()) + std::abs(std::log2(a.n()) - std::log2(b.n())) +
           (a.checks_parity() == b.checks_parity() ? 0 : 1.5);
}

std::vector<double> weights_for(const Bch& code, const std::string& algorithm, int count) {
    const auto distance = [&](const Tuned& tuned) {
        return dissimilarity(code, Bch(tuned.n, tuned.k)) +
               (algorithm == tuned.algorithm ? 0 : 1e3);
    };
    const Tuned* nearest = kTuned;
    double least = distance(*nearest);
    for (const Tuned& tuned : kTuned) {
        if (const double candidate = distance(tuned); candidate < least) {
            nearest = &tuned;
            least = candidate;
        }
    }
    const double offset =
        decoder_tuning::kWeightPerOctave * (std::log2(code.n()) - std::log2(nearest->n));
    const size_t last = nearest->weights.size() - 1;
    std::vector<double> weights;
    for (int i = 0; i < count; ++i) {
        const double at = count == 1 ? last / 2.0 : static_cast<double>(i * last) / (count - 1);
        const size_t before = std::min(static_cast<size_t>(at), last - 1);
        const double rise = nearest->weights[before + 1] - nearest->weights[before];
        weights.push_back(std::max(1.0, nearest->weights[before] + (at - before) * rise + offset));
    }
    return weights;
}

} // namespace

std::vector<double> default_weights(const Code& code, const std::string& algorithm, int count) {
    std::vector<double> weights = weights_for(code.rows(), algorithm, count);
    const std::vector<double> others =
        code.rows() == code.columns() ? weights : weights_for(code.columns(), algorithm, count);
    for (int i = 0; i < count; ++i) {
        weights[i] = (weights[i] + others[i]) / 2;
    }
    return weights;
}

} // namespace gr::bmpgmdd
