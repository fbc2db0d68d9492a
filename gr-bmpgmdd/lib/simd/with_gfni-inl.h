// Before version 1.0.5, Highway does not compile AVX3_DL with GFNI. This file adds GFNI to the
// features that those versions use, so it must be included between highway.h and
// HWY_BEFORE_NAMESPACE.

#if HWY_TARGET == HWY_AVX3_DL && HWY_MAJOR == 1 && HWY_MINOR == 0 && HWY_PATCH < 5
#undef HWY_TARGET_STR
#define HWY_TARGET_STR                                                                             \
    HWY_TARGET_STR_AVX3 ",vpclmulqdq,avx512vbmi,avx512vbmi2,vaes,avxvnni,avx512vnni,avx512bitalg," \
                        "avx512vpopcntdq,gfni"
#endif
