#include "decoders/options.h"

#include "codes/require.h"
#include "decoders/option_table.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

constexpr int kDefaultTail = 2;

bool fits_structure(const AlgorithmEntry& algorithm, const Code& code) {
    if (code.is_three_dimensional()) {
        return algorithm.make_for_cube != nullptr;
    }
    return code.product() != nullptr || algorithm.make_step_decoder != nullptr;
}

// Names a code's structure for an error message. No message needs a name for a two-dimensional
// product code, because every algorithm supports that structure.
const char* structure_name(const Code& code) {
    if (const ZipperCode* chain = code.zipper()) {
        return chain->is_ofec() ? "oFEC" : "a staircase";
    }
    return "a three-dimensional code";
}

// A sweep of oFEC's window skips most neighbours of the steps that it visits, so a second sweep
// would bring those steps little that is new.
bool takes_passes(const Code& code) {
    return code.zipper() != nullptr && !code.zipper()->is_ofec();
}

// Lists the algorithms that decode this code, or all algorithms if `code` is null.
std::string algorithm_names(const Code* code) {
    std::string names;
    for (const AlgorithmEntry& entry : kAlgorithms) {
        if (code == nullptr || suits(entry, *code)) {
            names += text(names.empty() ? "" : ", ", entry.name);
        }
    }
    return names;
}

int default_sweeps(const AlgorithmEntry& algorithm) {
    return (algorithm.needs & kTestBits) != 0 ? decoder_tuning::kSweepsWithSearch
                                              : decoder_tuning::kSweepsWithoutSearch;
}

void check(const char* name, std::optional<int> value, int least, int most) {
    require_range(name, value.value_or(least), least, most);
}

void check(const char* name, std::optional<double> value, double least, double most) {
    require(!value || (least <= *value && *value <= most), name,
            " must be 'auto' or a positive number from ", least, " to ", most, ", not ",
            value.value_or(0));
}

// An option without a range needs no check.
template <class Value> void check(const char* /*name*/, const Value& /*value*/) {}

void resolve_weights(const Code& code, decoder_options& options) {
    const int tail = options.tail.value_or(std::min(kDefaultTail, options.iterations - 1));
    require(tail <= options.iterations, "tail must be from 0 to ", options.iterations, ", not ",
            tail, ", because the tail is part of the iterations");
    options.tail = tail;

    const int count = options.iterations - tail;
    if (options.weights.empty()) {
        options.weights = default_weights(code, options.algorithm, count);
    }
    require(options.weights.size() == static_cast<size_t>(count), options.iterations,
            " iterations with a tail of ", tail, " need ", count, " weights, not ",
            options.weights.size(), "; give one weight for each iteration before the tail");
    for (double& weight : options.weights) {
        require(std::isfinite(weight) && weight > 0, "weights must be positive numbers, not ",
                weight);
        constexpr double kStep = 2.0 / cell::kUnitsPerLlr;
        weight = kStep * std::clamp(std::round(weight / kStep), 1.0, cell::kMaxWeight / 2.0);
    }
}

} // namespace

const AlgorithmEntry& find_algorithm(std::string_view name) {
    for (const AlgorithmEntry& entry : kAlgorithms) {
        if (name == entry.name) {
            return entry;
        }
    }
    throw std::invalid_argument(
        text("there is no algorithm '", name, "'; choose from ", algorithm_names(nullptr)));
}

bool suits(const AlgorithmEntry& algorithm, const Code& code) {
    const std::vector<Bch> components = code.components();
    const bool corrects = std::any_of(components.begin(), components.end(),
                                      [](const Bch& component) { return component.t() > 0; });
    return fits_structure(algorithm, code) && ((algorithm.needs & kRadius) == 0 || corrects);
}

decoder_options resolve(const Code& code, decoder_options options) {
    const AlgorithmEntry& algorithm = find_algorithm(options.algorithm);
    require(fits_structure(algorithm, code), options.algorithm, " does not decode ",
            structure_name(code), "; choose from ", algorithm_names(&code));
    require(suits(algorithm, code), options.algorithm,
            " cannot correct any error in a code whose components are all single parity checks; "
            "use ",
            code.product() != nullptr ? "tpd" : "bmp-chase", " as the algorithm");
    require(!options.post_process || (code.product() != nullptr && code.dimensions() == 2),
            "post_process works only on two-dimensional product codes; turn it off for ",
            structure_name(code));
    for_each_option(options, [](const auto&... option) { check(option...); });
    options.passes = takes_passes(code)
                         ? std::optional(options.passes.value_or(default_sweeps(algorithm)))
                         : std::nullopt;

    if ((algorithm.needs & kWeights) != 0) {
        resolve_weights(code, options);
    } else {
        require(options.weights.empty(), options.algorithm,
                " takes no weights; omit weights, or choose an algorithm that has them, such as "
                "bmp-gmdd");
        options.tail = 0;
    }
    return options;
}

decoder_options options_or_auto(const Code& code, const decoder_options& options,
                                std::string* refusal) {
    try {
        resolve(code, options);
        return options;
    } catch (const std::invalid_argument& error) {
        if (refusal != nullptr) {
            *refusal = error.what();
        }
    }
    decoder_options automatic;
    automatic.algorithm = "auto";
    automatic.threads = options.threads;
    return automatic;
}

std::vector<std::string> unused_options(const Code& code, const decoder_options& options) {
    const unsigned needs = find_algorithm(options.algorithm).needs;
    std::vector<std::string> warnings;
    if (options.passes && !takes_passes(code)) {
        warnings.push_back(text("passes has no effect: it applies only to staircase codes, not to ",
                                code.product() != nullptr ? "a product code" : "oFEC"));
    }
    if (options.threads > 1 && code.is_continuous()) {
        warnings.emplace_back("threads has no effect: each block of an endless stream depends on "
                              "the previous block, so one thread decodes the stream");
    }
    // Flowgraphs saved before release 1.3 hold the default tail, and an algorithm without weights
    // reports a tail of 0.
    if (const int tail = options.tail.value_or(0);
        tail != 0 && tail != kDefaultTail && (needs & kWeights) == 0) {
        warnings.push_back(text("tail has no effect: it applies only to algorithms with weights, "
                                "and ",
                                options.algorithm, " has no weights"));
    }
    if (options.test_bits != decoder_options().test_bits && (needs & kTestBits) == 0) {
        warnings.push_back(text("test_bits has no effect: it sets the size of a Chase search, "
                                "which ",
                                options.algorithm, " does not use"));
    }
    return warnings;
}

} // namespace gr::bmpgmdd
