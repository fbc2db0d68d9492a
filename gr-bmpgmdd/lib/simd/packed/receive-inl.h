// The first stage of BMP-Chase's search, with a component in each block.
//
// The message mu is in steps, is positive if it supports the cell's decision, and has 128 added. It
// is the average of the cell and a second term. This term is 127 + w if the crossing component
// *upholds* (agrees with) the decision, and 127 - w if it *opposes* the decision. An average cannot
// overflow, and the cell's lowest bit does not affect it, because the second term is odd.

// Longer components are received in chunks of this many positions.
constexpr size_t kChunk = 256;
static_assert(kChunk == Incoming::kPermutedLength);

// Within a chunk, the positions that are a multiple of kGroups apart form a *group*. Only the
// weakest bit of a group can be tested, which lets the first comparisons work on bytes.
constexpr size_t kGroups = 64;

// The low bytes of the keys, by run.
alignas(kBlock) constexpr auto kTimesFour = [] {
    std::array<std::array<uint8_t, kWidth>, kGroups / kRun> positions{};
    for (size_t i = 0; i < positions.size() * kWidth; ++i) {
        positions[i / kWidth][i % kWidth] =
            static_cast<uint8_t>(4 * (i / kWidth * kRun + i % kRun));
    }
    return positions;
}();

using ListsOfBatch = Sorted<WordTag, kShortlistDepth>[kRun];

// Returns the high byte of a key, which has the minimum of `Count` values of 128 + reliability, and
// the index of that minimum. Each doubling makes room for one bit of the index, and the first
// doubling also removes the 128.
template <size_t Count> HWY_INLINE ByteVec weakest_of_group(const ByteVec* values) {
    const auto twice = [](ByteVec x) BMPGMDD_INLINE_LAMBDA { return hn::Add(x, x); };
    const auto of_two = [&](size_t i) BMPGMDD_INLINE_LAMBDA {
        const auto first = hn::Min(twice(values[i]), bytes(2 * kMostReliability));
        return twice(i + 2 < Count ? hn::Min(first, hn::Or(twice(values[i + 2]), bytes(1)))
                                   : first);
    };
    return Count == 1 ? of_two(0) : hn::Min(of_two(0), hn::Or(of_two(1), bytes(1)));
}

// These turn the pivot of a weight w into 127 + w and 127 - w.
HWY_INLINE ByteVec upholding(ByteVec pivots) { return hn::Not(pivots); }
HWY_INLINE ByteVec opposing(ByteVec pivots) { return hn::Sub(pivots, bytes(1)); }

// The form of a side's incoming weights, which `Incoming` describes. `begin_pass` turns shared
// weights into messages once for all components.
enum class Weights { kNone, kShared, kPermuted };

// The permuted pivots of one vector of components.
class PermutedPivots {
public:
    HWY_INLINE PermutedPivots(Incoming incoming, const uint16_t* components)
        : order_(load_blocks(ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
              return kXoredLanes[components[block] % kRun].data();
          })) {
        repeated<kBlockCount>([&](auto block) BMPGMDD_INLINE_LAMBDA {
            rows_[block] = incoming.row_of(components[block]);
        });
    }

    HWY_INLINE ByteVec in_run(size_t run) const {
        const auto pivots = load_blocks(ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
            return rows_[block] + run * kRun;
        });
        return hn::TableLookupBytes(pivots, order_);
    }

private:
    ByteVec order_;
    const uint8_t* rows_[kBlockCount];
};

// Processes one vector of components, in a chunk of `Runs` runs. The runs are processed group by
// group, so that few values are live at a time.
template <size_t Runs, Weights Kind> class ChunkReceiver {
public:
    static constexpr size_t kWindows = (Runs + 7) / 8;

    // Shared weights are read from `messages`, and permuted weights from `pivots`. The
    // reliabilities are written to `table`.
    HWY_INLINE ChunkReceiver(const uint8_t* const* cells, uint8_t* const* words,
                             const uint8_t* messages, const PermutedPivots& pivots, uint8_t* table)
        : cells_(cells), messages_(messages), pivots_(pivots), table_(table),
          minus_one_(opaque_bytes(-1)) {
        repeated<kWindows>([&](auto window) BMPGMDD_INLINE_LAMBDA {
            opposed_[window] = load_blocks(ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                return words[block] + window * kRun;
            });
        });
        repeated<4>([&](auto i) BMPGMDD_INLINE_LAMBDA { signs_[i] = bytes(0); });
    }

    // Returns the smallest keys. The position in a key is the position in the chunk, times four.
    HWY_INLINE Sorted<WordTag, kShortlistDepth> shortlist() {
        const auto first = keys_of<0>();
        const auto two = merge<kShortlistDepth>(first, keys_of<1>());
        if constexpr (kKeyRuns == 2) {
            return two;
        } else {
            const auto third = keys_of<2>();
            return merge<kShortlistDepth>(two, merge<kShortlistDepth>(third, keys_of<3>()));
        }
    }

    // Returns the bits in which the hard decisions differ from the cells' decisions. `shortlist`
    // must be called first.
    HWY_INLINE ByteVec differences(size_t window) const {
        const auto lower = hn::ShiftRight<8 - kKeyRuns>(as_words(signs_[2 * window]));
        return hn::Or(as_bytes(lower), signs_[2 * window + 1]);
    }

private:
    static constexpr size_t kKeyRuns = std::min(Runs, kGroups / kRun);
    static constexpr size_t kDepth = Runs / kKeyRuns;

    template <size_t Run> HWY_INLINE ByteVec message() const {
        if constexpr (Kind == Weights::kPermuted) {
            return upholding(pivots_.in_run(Run));
        } else {
            const auto is_opposed =
                as_signed(hn::ShiftLeft<7 - Run % 8>(as_words(opposed_[Run / 8])));
            const uint8_t* const messages = messages_ + 2 * Run * kWidth;
            return if_negative(is_opposed, load(messages + kWidth), load(messages));
        }
    }

    // Returns 128 + the reliability, which is the one's complement of a negative mu.
    template <size_t Run> HWY_INLINE ByteVec receive_run() {
        const auto cell = load_blocks(ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
            return cells_[block] + Run * kRun;
        });
        if constexpr (Kind == Weights::kNone) {
            return hn::AverageRound(cell, bytes(127));
        }
        const auto mu = hn::AverageRound(cell, message<Run>());
        const auto is_overturned = ones_if_greater(as_signed(mu), as_signed(minus_one_));
        // Averaging with a flag shifts the earlier bits down, and puts the new bit above them.
        signs_[Run / kKeyRuns] = hn::AverageRound(signs_[Run / kKeyRuns], is_overturned);
        keep_in_register(signs_[Run / kKeyRuns]);
        return hn::Xor(mu, is_overturned);
    }

    template <size_t KeyRun> HWY_INLINE Sorted<WordTag, 2> keys_of() {
        ByteVec values[4];
        unrolled<kDepth>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            constexpr size_t kNumber = i * kKeyRuns + KeyRun;
            store(values[i] = receive_run<kNumber>(), table_ + kNumber * kWidth);
        });
        const auto high = weakest_of_group<kDepth>(values);
        const auto low = load(kTimesFour[KeyRun].data());
        const auto a = widened<false>(high, low);
        const auto b = widened<true>(high, low);
        return {{hn::Min(a, b), hn::Max(a, b)}};
    }

    const uint8_t* const* cells_;
    const uint8_t* messages_;
    const PermutedPivots& pivots_;
    uint8_t* table_;
    ByteVec minus_one_;
    ByteVec opposed_[kWindows];
    ByteVec signs_[4]; // each has the signs of `kKeyRuns` runs in its top bits
};

// Processes the chunk that starts at position `start`, for all components of a batch. Their words
// are written to `hard`, by window.
template <size_t Runs, Weights Kind>
void receive_chunk(const Pass& pass, Batch& batch, size_t start, ByteVec (*hard)[kRun],
                   ListsOfBatch& lists) {
    using Receiver = ChunkReceiver<Runs, Kind>;
    const uint8_t* const all_cells = pass.cells[0] + start;
    const size_t stride = pass.cells.stride();
    uint8_t* const all_words = pass.differences[0] + start / 8;
    const size_t pitch = pass.differences.pitch();
    const uint16_t* components = batch.components;
    const size_t table_size = batch.table_size();
    uint8_t* table = batch.reliabilities + start / kRun * kWidth;
    const uint8_t* const messages = batch.messages + 2 * start / kRun * kWidth;
    Lookahead& lookahead = *batch.lookahead;
    for (size_t i = 0, end = vectors_in(batch); i < end;
         ++i, components += kBlockCount, table += table_size) {
        lookahead.fetch(kBlockCount * Runs / 8);
        const uint8_t* cells[kBlockCount];
        uint8_t* words[kBlockCount];
        repeated<kBlockCount>([&](auto block) BMPGMDD_INLINE_LAMBDA {
            cells[block] = all_cells + components[block] * stride;
            words[block] = all_words + components[block] * pitch;
            prefetch<Runs / 4>(reinterpret_cast<uintptr_t>(all_cells) +
                               components[block + kBlockCount] * stride);
        });
        const PermutedPivots pivots(pass.incoming, components);
        Receiver receiver(cells, words, messages, pivots, table);
        assign(receiver.shortlist(), lists[i]);
        repeated<Kind != Weights::kNone ? Receiver::kWindows : 0>(
            [&](auto window) BMPGMDD_INLINE_LAMBDA {
                store_blocks(hard[window][i] = receiver.differences(window), ByteTag(),
                             [&](size_t block)
                                 BMPGMDD_INLINE_LAMBDA { return words[block] + window * kRun; });
            });
    }
}

template <Weights Kind> auto receiver_for(size_t length) {
    return length <= 32    ? receive_chunk<2, Kind>
           : length <= 64  ? receive_chunk<4, Kind>
           : length <= 128 ? receive_chunk<8, Kind>
           : length <= 192 ? receive_chunk<12, Kind>
                           : receive_chunk<16, Kind>;
}

// Adds the chunk's start to the positions in its keys, and merges the keys with those of the
// earlier chunks.
HWY_INLINE void add_chunk(const ListsOfBatch& chunk, size_t start, ListsOfBatch& lists) {
    for (size_t i = 0; i < kRun; ++i) {
        Sorted<WordTag, kShortlistDepth> own;
        repeated<kShortlistDepth>([&](auto rank) BMPGMDD_INLINE_LAMBDA {
            const auto key = chunk[i].keys[rank];
            own.keys[rank] = hn::Or3(hn::And(key, words(0xFC00)), words(static_cast<int>(start)),
                                     hn::And(hn::ShiftRight<2>(key), words(0xFF)));
        });
        assign(start == 0 ? own : merge<kShortlistDepth>(own, lists[i]), lists[i]);
    }
}

HWY_INLINE void find_syndromes_of_differences(const Pass& pass, const ByteVec (*hard)[kRun],
                                              Batch& batch) {
    ByteVec word[kMaxWordBytes];
    for (size_t window = 0; window < pass.differences.windows(); ++window) {
        transpose_blocks(
            ByteTag(), [&](size_t i) BMPGMDD_INLINE_LAMBDA { return hard[window][i]; },
            [&](size_t i, ByteVec lanes)
                BMPGMDD_INLINE_LAMBDA { word[window * kRun + i] = lanes; });
    }
    ByteVec planes[kMaxPlanes];
    find_syndromes(pass.syndrome_map, word, pass.differences.length(), planes);
    for (size_t i = 0; i < pass.syndrome_map.planes; ++i) {
        store(planes[i], batch.syndromes[i]);
    }
}

size_t begin_pass(const Pass& pass, Batch& batch) {
    const size_t length = pass.differences.length();
    batch.block_bits = kBlockBits;
    batch.runs = padded(length) / kRun;
    batch.lookahead = &Lookahead::of_this_thread();
    if (!pass.has_messages) {
        std::memset(batch.syndromes, 0, sizeof batch.syndromes);
        return kWidth;
    }
    const auto in_run = load_in_each_block(kLaneNumbers<uint8_t>.data());
    for (size_t run = 0, at = 0; run < batch.runs && !pass.incoming.is_permuted;
         ++run, at += kRun) {
        auto pivots = load_in_each_block(pass.incoming.first + at);
        // Padding gets a weight of zero, regardless of the bytes that follow the pivots.
        if (at + kRun > length) {
            const auto is_padding =
                ones_if_at_least(in_run, bytes(static_cast<int>(std::max(length, at) - at)));
            pivots = select(is_padding, bytes(cell::pivot(0)), pivots);
        }
        store(upholding(pivots), batch.messages + 2 * run * kWidth);
        store(opposing(pivots), batch.messages + (2 * run + 1) * kWidth);
    }
    return kWidth;
}

void receive(const Pass& pass, const Confidence& confidence, Batch& batch) {
    const size_t length = pass.differences.length();
    ByteVec hard[kMaxLength / kWindow][kRun];
    ListsOfBatch lists;
    for (size_t start = 0; start < length; start += kChunk) {
        const auto receive_next = !pass.has_messages ? receiver_for<Weights::kNone>(length - start)
                                  : pass.incoming.is_permuted
                                      ? receive_chunk<kChunk / kRun, Weights::kPermuted>
                                      : receiver_for<Weights::kShared>(length - start);
        ListsOfBatch chunk;
        receive_next(pass, batch, start, hard + start / kWindow, length > kChunk ? chunk : lists);
        if (length > kChunk) {
            add_chunk(chunk, start, lists);
        }
    }
    if (pass.has_messages) {
        find_syndromes_of_differences(pass, hard, batch);
    }
    // Networks compile slowly, so only the sizes that matter for speed are instantiated.
    const auto choose = pass.test_bits <= 4   ? choose_test_bits<4>
                        : pass.test_bits == 5 ? choose_test_bits<5>
                                              : choose_test_bits<kMaxTestBits>;
    choose(lists, confidence, pass.test_bits, length > kChunk ? 0 : 2, batch);
}
