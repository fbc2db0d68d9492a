#pragma once

#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

// The memory that this thread will need next: the output of the frame in hand, and then the input
// of the following one. The kernels that are busy with arithmetic fetch it into the cache a few
// lines at a time, since a burst of fetches would stall them. The kernels' line counts are tuned
// so that decoding a frame of the default code from bytes fetches nearly all of that memory.
class Lookahead {
public:
    // In a shared library this is a call, so a kernel makes it only once. If it were inlined, GCC
    // would repeat that call inside the kernel's loops.
    __attribute__((noinline)) static Lookahead& of_this_thread() {
        thread_local Lookahead lookahead;
        return lookahead;
    }

    // The bytes are never read, so they need not outlive this.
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
