// Kernels on arrays with one bit per byte.

// Masks number their lanes from the least significant bit, but packed bytes start with the most
// significant bit.
template <class D> HWY_INLINE hn::Vec<D> reverse_eights(D d, hn::Vec<D> bytes) {
    alignas(16) static constexpr uint8_t kOrder[16] = {7,  6,  5,  4,  3,  2,  1, 0,
                                                       15, 14, 13, 12, 11, 10, 9, 8};
    return hn::TableLookupBytes(bytes, hn::LoadDup128(d, kOrder));
}

void pack(const uint8_t* bits, size_t bytes, uint8_t* packed) {
    const Full<uint8_t> d;
    constexpr size_t kStep = kLanes<Full<uint8_t>> / 8;
    size_t i = 0;
    for (; i + kStep <= bytes; i += kStep) {
        const auto lanes = reverse_eights(d, hn::LoadU(d, bits + 8 * i));
        const uint64_t word = bits_of(d, hn::TestBit(lanes, hn::Set(d, 1)));
        std::memcpy(packed + i, &word, kStep);
    }
    for (; i < bytes; ++i) {
        unsigned byte = 0;
        for (size_t bit = 0; bit < 8; ++bit) {
            byte = byte << 1 | (bits[8 * i + bit] & 1U);
        }
        packed[i] = static_cast<uint8_t>(byte);
    }
}

void unpack(const uint8_t* packed, size_t bytes, uint8_t* bits) {
    const Full<uint8_t> d;
    size_t i = 0;
    // LoadMaskBits may read eight bytes.
    for (; i + 8 <= bytes; i += kLanes<Full<uint8_t>> / 8) {
        const auto lanes = hn::IfThenElseZero(hn::LoadMaskBits(d, packed + i), hn::Set(d, 1));
        hn::StoreU(reverse_eights(d, lanes), d, bits + 8 * i);
    }
    for (i *= 8; i < 8 * bytes; ++i) {
        bits[i] = packed[i / 8] >> (7 - i % 8) & 1;
    }
}

size_t count_differences(const uint8_t* a, const uint8_t* b, size_t count) {
    using D = Full<uint8_t>;
    const D d;
    ByteSum<D> sum;
    size_t i = 0;
    for (; i + kLanes<D> <= count; i += kLanes<D>) {
        sum.add(hn::And(hn::Xor(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), hn::Set(d, 1)));
    }
    size_t total = sum.total();
    for (; i < count; ++i) {
        total += (a[i] ^ b[i]) & 1;
    }
    return total;
}

void copy_bits(const uint8_t* from, size_t from_stride, size_t rows, size_t columns, uint8_t* to,
               size_t to_stride) {
    copy_bits_with(Full<uint8_t>(), from, from_stride, rows, columns, to, to_stride);
}

template <class D, class V> HWY_INLINE hn::Vec<D> upper_halves(D d, V first, V second) {
    const hn::RebindToUnsigned<D> du;
    return hn::BitCast(d, hn::ConcatOdd(du, hn::BitCast(du, second), hn::BitCast(du, first)));
}

void slice(const float* values, size_t count, uint8_t* bits) {
    using D = Full<uint8_t>;
    constexpr size_t kQuarter = kLanes<D> / 4;
    const D d;
    const auto halves = [](const float* at) BMPGMDD_INLINE_LAMBDA {
        const hn::Repartition<float, D> df;
        return hn::BitCast(D(), upper_halves(hn::Repartition<int16_t, D>(), hn::LoadU(df, at),
                                             hn::LoadU(df, at + kQuarter)));
    };
    size_t i = 0;
    for (; i + kLanes<D> <= count; i += kLanes<D>) {
        const auto tops = hn::ConcatOdd(d, halves(values + i + 2 * kQuarter), halves(values + i));
        hn::StoreU(hn::ShiftRight<7>(hn::Not(tops)), d, bits + i);
    }
    for (; i < count; ++i) {
        bits[i] = std::signbit(values[i]) ? 0 : 1;
    }
}
