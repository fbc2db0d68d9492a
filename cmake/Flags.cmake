# The compiler's flags, each for the compilers that know it.

function(set_flags name compilers)
  string(REPLACE ";" "$<SEMICOLON>" flags "${ARGN}")
  set(${name} ${${name}} "$<$<CXX_COMPILER_ID:${compilers}>:${flags}>" PARENT_SCOPE)
endfunction()

# clang-cl takes Microsoft's flags.
if(MSVC)
  set(gnu_like none)
  add_compile_definitions(_USE_MATH_DEFINES NOMINMAX)
else()
  set(gnu_like GNU,Clang,AppleClang)
endif()

set_flags(WARNING_FLAGS ${gnu_like} -Wall -Wextra $<$<BOOL:${BMPGMDD_WERROR}>:-Werror>)
add_compile_options(${WARNING_FLAGS})

# The core is always optimised, whatever flags a packager sets. Fused multiply-add is disabled,
# since it would make the quantiser's results differ between SIMD targets.
set_flags(CORE_FLAGS ${gnu_like} $<$<NOT:$<CONFIG:Debug>>:-O3> -ffp-contract=off)

# Without these flags, the compiler cannot vectorise the modem's sums and square roots, and every
# complex product checks for infinities.
set_flags(MODEM_FLAGS ${gnu_like} -fno-math-errno -fassociative-math -fno-signed-zeros -fno-trapping-math)
set_flags(MODEM_FLAGS GNU -fcx-limited-range)

# GCC 12's vectoriser miscompiles the emulated target.
set_flags(KERNEL_FLAGS GNU -fno-tree-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64")
  # Highway marks its NEON functions with this extension, and GCC does not inline them into
  # implicit constructors without it. No kernel uses its instructions.
  set_flags(KERNEL_FLAGS GNU -march=armv8-a+crypto)
endif()
if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  # With this one check, the unrolled kernels take many minutes to compile.
  set_flags(KERNEL_FLAGS ${gnu_like} -fno-sanitize-address-use-after-scope)
endif()

# The bindings take long to optimise, and their speed does not matter.
set_flags(BINDING_FLAGS ${gnu_like} -O1)
