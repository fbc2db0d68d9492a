// Definitions shared by the kernels on packed words.

constexpr size_t kWidth = kLanes<ByteTag>;
constexpr size_t kBlockCount = kBlocks<ByteTag>;
constexpr size_t kBlockBits = hwy::CeilLog2(kBlockCount);
constexpr size_t kMaxWordBytes = kMaxLength / 8;

// Returns the number of vectors that a batch fills when it is handled by block.
HWY_INLINE size_t vectors_in(const Batch& batch) {
    return (batch.count + kBlockCount - 1) / kBlockCount;
}

// Calls body(component, block, i) for each component of a batch. `i` is both the component's vector
// (by block) and its lane within the block. The padding that repeats the last component is skipped.
template <class Body> HWY_INLINE void for_components(const Batch& batch, Body body) {
    const uint16_t* components = batch.components;
    const size_t count = batch.count;
    size_t i = 0;
    for (; i < count / kBlockCount; ++i, components += kBlockCount) {
        repeated<kBlockCount>(
            [&](auto block) BMPGMDD_INLINE_LAMBDA { body(size_t{components[block]}, block, i); });
    }
    for (size_t block = 0; block < count % kBlockCount; ++block) {
        body(size_t{components[block]}, block, i);
    }
}
