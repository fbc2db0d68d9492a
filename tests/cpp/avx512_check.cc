// Compares the AVX3_DL primitives with their portable equivalents. SIMDe emulates the instructions,
// so the check runs on any processor.
#include "checks.h"
#include "simd/dispatch.h"
#include "simd/matrix.h"
#include "simd/tables.h"

#include <hwy/highway.h>

#define SIMDE_NO_NATIVE
#include <simde/x86/avx512.h>
#include <simde/x86/gfni.h>

// SIMDe's own aliases would clash with the intrinsics that Highway includes.
#undef _mm512_gf2p8affine_epi64_epi8
#undef _mm512_mask_blend_epi8
#define __m512i simde__m512i
#define _mm512_gf2p8affine_epi64_epi8 simde_mm512_gf2p8affine_epi64_epi8
#define _mm512_loadu_si512 simde_mm512_loadu_si512
#define _mm512_mask_blend_epi8 simde_mm512_mask_blend_epi8
#define _mm512_maskz_permutexvar_epi8 simde_mm512_maskz_permutexvar_epi8
#define _mm512_movepi8_mask simde_mm512_movepi8_mask
#define _mm512_permutex2var_epi8 simde_mm512_permutex2var_epi8
#define _mm512_set1_epi64 simde_mm512_set1_epi64

namespace gr::bmpgmdd::simd {
namespace {

#include "simd/common-inl.h"

constexpr size_t kVectorBytes = kRun;
#include "simd/avx512-inl.h"
#include "simd/bytes-inl.h"
#include "simd/tables-inl.h"

// Returns whether a primitive and its portable equivalent agree on random bytes below `end`.
template <class Primitive, class Equivalent>
bool agree(size_t end, Primitive primitive, Equivalent equivalent) {
    alignas(kBlock) std::array<uint8_t, kBlock> input{};
    alignas(kBlock) std::array<uint8_t, kBlock> emulated{};
    alignas(kBlock) std::array<uint8_t, kBlock> portable{};
    std::generate(input.begin(), input.end(), [=] { return checks::below(end); });
    simde_mm512_storeu_si512(emulated.data(), primitive(simde_mm512_loadu_si512(input.data())));
    for (size_t at = 0; at < kBlock; at += kVectorBytes) {
        store(equivalent(load(&input[at])), &portable[at]);
    }
    return emulated == portable;
}

template <size_t Runs> void check_look_up(const ByteTable& table) {
    checks::expect(
        agree(
            Runs * kRun,
            [&](const __m512i& index) { return look_up_by_vbmi<Runs * kRun>(table.data(), index); },
            [&](ByteVec index) { return look_up<Runs>(table, index); }),
        "look_up_by_vbmi");
}

void check_primitives() {
    ByteTable table{};
    std::generate(table.begin(), table.end(), [] { return checks::below(256); });
    check_look_up<4>(table);
    check_look_up<8>(table);
    check_look_up<16>(table);

    LinearMap map;
    for (int bit = 0; bit < 8; ++bit) {
        map.add(bit, table[bit]);
    }
    checks::expect(agree(
                       256, [&](const __m512i& lanes) { return map_by_gfni(map, lanes); },
                       [&](ByteVec lanes) { return mapped(map, lanes); }),
                   "map_by_gfni");
}

} // namespace
} // namespace gr::bmpgmdd::simd

int main() {
    for (int trial = 0; trial < 200; ++trial) {
        gr::bmpgmdd::simd::check_primitives();
    }
    std::cout << "AVX-512: " << checks::passed << " passed, " << checks::failed << " failed\n";
    return checks::failed == 0 ? 0 : 1;
}
