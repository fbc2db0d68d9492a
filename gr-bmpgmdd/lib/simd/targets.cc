#include "simd/targets.h"

#include "simd/dispatch.h"

#include <hwy/targets.h>

#include <atomic>
#include <cctype>
#include <cstdlib>
#include <stdexcept>

#if HWY_TARGETS & HWY_AVX3_DL
#include <cpuid.h>
#endif

namespace gr::bmpgmdd::simd {
namespace {

// This array is in the order of `Target`.
constexpr int64_t kHighwayTargets[kTargetCount] = {
    HWY_AVX3_DL, HWY_AVX3, HWY_AVX2, HWY_SSE4, HWY_SSSE3, HWY_NEON, HWY_STATIC_TARGET};

// Before version 1.0.5, Highway does not count GFNI among the instructions of AVX3_DL.
bool has_gfni() {
#if HWY_TARGETS & HWY_AVX3_DL
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bit_GFNI) != 0;
#else
    return false;
#endif
}

std::vector<Target> runnable() {
    std::vector<Target> found;
#if (HWY_TARGETS & ~HWY_STATIC_TARGET) != 0
    const int64_t supported = hwy::SupportedTargets() & (HWY_TARGETS) & ~(HWY_STATIC_TARGET);
#else
    const int64_t supported = 0;
#endif
    for (int i = 0; i < kBaseline; ++i) {
        if ((kHighwayTargets[i] & supported) != 0 && (i != kAvx3Dl || has_gfni())) {
            found.push_back(static_cast<Target>(i));
        }
    }
    found.push_back(kBaseline);
    return found;
}

const char* name_of(Target target) { return hwy::TargetName(kHighwayTargets[target]); }

Target named(std::string name) {
    std::transform(name.begin(), name.end(), name.begin(),
                   [](unsigned char letter) { return static_cast<char>(std::toupper(letter)); });
    std::string choices;
    for (const Target target : runnable()) {
        if (name.empty() || name == name_of(target)) {
            return target;
        }
        choices += std::string(choices.empty() ? "" : ", ") + name_of(target);
    }
    throw std::invalid_argument("BMPGMDD_SIMD names an instruction set that is not available on "
                                "this processor. Unset the variable, or choose one of " +
                                choices);
}

std::atomic<Target>& selection() {
    static std::atomic<Target> target = [] {
        const char* name = std::getenv("BMPGMDD_SIMD");
        return named(name != nullptr ? name : "");
    }();
    return target;
}

} // namespace

Target selected_target() { return selection(); }

const char* target() { return name_of(selected_target()); }

std::vector<std::string> targets() {
    std::vector<std::string> names;
    for (const Target target : runnable()) {
        names.emplace_back(name_of(target));
    }
    return names;
}

void select_target(const std::string& name) { selection() = named(name); }

} // namespace gr::bmpgmdd::simd
