#pragma once

#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

// Prefetches the memory that this thread will need next: the output of the current frame, and then
// the input of the next frame. The compute-bound kernels fetch a few cache lines at a time, since a
// burst of fetches would stall them. Their line counts are tuned so that decoding one frame of the
// default code from bytes fetches nearly all of this memory.
class Lookahead {
public:
    // In a shared library, access to a thread-local variable is a function call, so each kernel
    // calls this function only once. If it were inlined, GCC would repeat the access inside the
    // kernel's loops.
    __attribute__((noinline)) static Lookahead& of_this_thread() {
        thread_local Lookahead lookahead;
        return lookahead;
    }

    // The bytes are never read, so they may be freed while the range is in use.
    struct Range {
        Range() = default;
        Range(const void* first, size_t size)
            : next(reinterpret_cast<uintptr_t>(first)), end(next + size) {}

        uintptr_t next = 0;
        uintptr_t end = 0;
    };
    void aim_at(Range first, Range second) {
        now_ = first;
        then_ = second;
    }

    __attribute__((always_inline)) void fetch(size_t lines) {
        if (now_.next >= now_.end) {
            if (then_.end != 0) {
                now_ = then_;
                then_.end = 0;
            }
            return;
        }
#pragma GCC unroll 16
        for (size_t line = 0; line < lines; ++line) {
            __builtin_prefetch(reinterpret_cast<const void*>(now_.next + line * kBlock), 0, 2);
        }
        now_.next += lines * kBlock;
    }

private:
    Range now_;
    Range then_;
};

} // namespace gr::bmpgmdd::simd
