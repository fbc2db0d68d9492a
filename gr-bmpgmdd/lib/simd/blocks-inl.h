// These functions treat a vector as *blocks* of 16 bytes. Shuffles are fast only within a block, so
// a kernel gives each block its own rows. The kernel is then the same for every vector width.

constexpr size_t kBlockBytes = 16;
template <class D> constexpr size_t kBlocks = kLanes<D> / kBlockBytes;

// Block b comes from address_of(b).
template <class D, class AddressOf>
HWY_INLINE hn::Vec<D> load_blocks(D d, AddressOf address_of, size_t first = 0) {
    if constexpr (kBlocks<D> == 1) {
        return hn::LoadU(d, address_of(first));
    } else {
        const hn::Half<D> half;
        return hn::Combine(d, load_blocks(half, address_of, first + kBlocks<D> / 2),
                           load_blocks(half, address_of, first));
    }
}

template <class D, class AddressOf>
HWY_INLINE void store_blocks(hn::Vec<D> blocks, D d, AddressOf address_of, size_t first = 0) {
    if constexpr (kBlocks<D> == 1) {
        hn::StoreU(blocks, d, address_of(first));
    } else {
        const hn::Half<D> half;
        store_blocks(hn::LowerHalf(half, blocks), half, address_of, first);
        store_blocks(hn::UpperHalf(half, blocks), half, address_of, first + kBlocks<D> / 2);
    }
}

// Interleaves vector i with vector i + 4. Three rounds transpose eight vectors.
template <class D> HWY_INLINE void interleave_halves(D d, hn::Vec<D> (&v)[8]) {
    hn::Vec<D> out[8];
    repeated<4>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        out[2 * i] = hn::InterleaveLower(d, v[i], v[i + 4]);
        out[2 * i + 1] = hn::InterleaveUpper(d, v[i], v[i + 4]);
    });
    repeated<8>([&](auto i) BMPGMDD_INLINE_LAMBDA { v[i] = out[i]; });
}

// Transposes the 16 by 16 bytes in each block of the vectors input(0) to input(15), and calls
// output(i, vector). It works on eight vectors at a time, since AVX2 has only 16 registers.
template <class D, class Input, class Output>
HWY_INLINE void transpose_blocks(D d, Input input, Output output) {
    hn::Vec<D> halves[2][8];
    repeated<8>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        const auto upper = input(i);
        const auto lower = input(i + 8);
        halves[0][i] = hn::InterleaveLower(d, upper, lower);
        halves[1][i] = hn::InterleaveUpper(d, upper, lower);
    });
    repeated<2>([&](auto half) BMPGMDD_INLINE_LAMBDA {
        repeated<3>([&](auto /*round*/)
                        BMPGMDD_INLINE_LAMBDA { interleave_halves(d, halves[half]); });
        repeated<8>([&](auto i) BMPGMDD_INLINE_LAMBDA { output(8 * half + i, halves[half][i]); });
    });
}
