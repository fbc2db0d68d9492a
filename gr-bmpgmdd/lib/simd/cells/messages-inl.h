// Kernels on the messages between rows and columns, mu = w * decision + L.

// Returns a component's incoming pivots, in the order of its positions. If the pivots are permuted,
// the result is valid only until the next call.
class IncomingRows {
public:
    HWY_INLINE explicit IncomingRows(Incoming incoming) : incoming_(incoming) {}

    HWY_INLINE const uint8_t* operator[](size_t component) {
        if (!incoming_.is_permuted) {
            return incoming_.first;
        }
        const Full<uint8_t> d;
        const uint8_t* const row = incoming_.row_of(component);
        for (size_t at = 0; at < sizeof in_order_; at += hn::MaxLanes(d)) {
            hn::Store(with_lanes_xored(d, hn::LoadU(d, row + at), component % kRun), d,
                      in_order_ + at);
        }
        return in_order_;
    }

private:
    alignas(kBlock) uint8_t in_order_[Incoming::kPermutedLength];
    Incoming incoming_;
};

// Marks the overruled cells of a padded row, 64 to a word.
template <class Pivots>
HWY_INLINE void mark_overruled(const uint8_t* cells, Pivots pivots_at, size_t words,
                               uint64_t* marks) {
    using D = Full<uint8_t>;
    const D d;
    for (size_t word = 0; word < words; ++word, cells += 64) {
        uint64_t upheld = 0;
        unrolled<64 / kLanes<D>>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto value = hn::Load(d, cells + i * kLanes<D>);
            upheld |=
                bits_of(d, hn::Eq(hn::Max(value, pivots_at(64 * word + i * kLanes<D>)), value))
                << i * kLanes<D>;
        });
        marks[word] = ~upheld;
    }
}

constexpr size_t kMostMarks = 512;

// Writes place_of(word, bit) for each bit that is set, and clears the bit. The words must be padded
// with zeros to a multiple of kRankBatch.
template <class PlaceOf>
HWY_INLINE cell::Place* list_marks(uint64_t* marks, size_t count, PlaceOf place_of,
                                   cell::Place* end) {
    // Taking one bit from each word in turn leaves few branches to mispredict.
    uint16_t marked[kMostMarks + kRankBatch];
    for (size_t left = list_nonzero(marks, count, marked); left > 0;) {
        const size_t round = std::exchange(left, 0);
        for (size_t i = 0; i < round; ++i) {
            const size_t word = marked[i];
            const uint64_t bits = marks[word];
            *end++ = place_of(word, hwy::Num0BitsBelowLS1Bit_Nonzero64(bits));
            marks[word] = bits & (bits - 1);
            marked[left] = word;
            left += static_cast<size_t>(marks[word] != 0);
        }
    }
    return end;
}

size_t list_packed(uint64_t* marks, const cell::Place* firsts, size_t count, cell::Place* places) {
    static constexpr auto kOffsets = [] {
        std::array<uint16_t, 64> offsets{};
        for (size_t bit = 0; bit < offsets.size(); ++bit) {
            offsets[bit] = position_at(bit / 8, bit % 8);
        }
        return offsets;
    }();
    cell::Place* end = places;
    for (size_t first = 0; first < count; first += kMostMarks) {
        const auto place_of = [own = firsts + first](size_t mark,
                                                     size_t bit) BMPGMDD_INLINE_LAMBDA {
            return cell::Place{own[mark].component,
                               static_cast<uint16_t>(own[mark].position + kOffsets[bit])};
        };
        end = list_marks(marks + first, std::min(count - first, kMostMarks), place_of, end);
    }
    return end - places;
}

// pivots_of(row) returns a function that loads the row's pivots from a given position.
template <class Pivots>
HWY_INLINE size_t list_overruled(const Matrix& cells, const uint16_t* rows, size_t count,
                                 Pivots pivots_of, cell::Place* places) {
    const size_t words = padded(cells.columns()) / 64;
    const size_t row_shift = hwy::CeilLog2(words);
    cell::Place* end = places;
    for (size_t first = 0; first < count; first += kMostMarks >> row_shift) {
        const size_t listed = std::min(count - first, kMostMarks >> row_shift);
        uint64_t marks[kMostMarks];
        std::fill_n(marks, padded(listed << row_shift, kRankBatch), 0);
        for (size_t i = 0; i < listed; ++i) {
            const uint16_t row = rows[first + i];
            mark_overruled(cells[row], pivots_of(row), words, marks + (i << row_shift));
        }
        const auto place_of = [=](size_t word, size_t bit) BMPGMDD_INLINE_LAMBDA {
            const size_t position = (word & ((size_t{1} << row_shift) - 1)) * 64 + bit;
            return cell::Place{rows[first + (word >> row_shift)], static_cast<uint16_t>(position)};
        };
        end = list_marks(marks, listed << row_shift, place_of, end);
    }
    return end - places;
}

size_t overruled(const Matrix& cells, const uint8_t* pivots, const uint16_t* rows, size_t count,
                 cell::Place* places) {
    const auto pivots_of = [=](size_t row) BMPGMDD_INLINE_LAMBDA {
        return [pivot = pivots[row]](size_t)
                   BMPGMDD_INLINE_LAMBDA { return hn::Set(Full<uint8_t>(), pivot); };
    };
    return list_overruled(cells, rows, count, pivots_of, places);
}

size_t overruled_by_position(const Matrix& cells, Incoming incoming, const uint16_t* rows,
                             size_t count, cell::Place* places) {
    IncomingRows pivots(incoming);
    const auto pivots_of = [&](size_t row) BMPGMDD_INLINE_LAMBDA {
        return [own = pivots[row]](size_t at)
                   BMPGMDD_INLINE_LAMBDA { return hn::LoadU(Full<uint8_t>(), own + at); };
    };
    return list_overruled(cells, rows, count, pivots_of, places);
}
