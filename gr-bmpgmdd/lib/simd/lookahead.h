#pragma once

#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

// The input that this thread will decode next. The kernels that are busy with arithmetic fetch it
// into the cache, a few lines at a time, since a burst of fetches would stall them.
class Lookahead {
public:
    static Lookahead& of_this_thread() {
        thread_local Lookahead lookahead;
        return lookahead;
    }

    // The bytes are never read, so they need not outlive this.
    void aim_at(const void* first, size_t size) {
        next_ = reinterpret_cast<uintptr_t>(first);
        end_ = next_ + size;
    }

    void fetch(size_t lines) {
        if (next_ < end_) {
            for (size_t line = 0; line < lines; ++line) {
                __builtin_prefetch(reinterpret_cast<const void*>(next_ + line * kBlock), 0, 2);
            }
            next_ += lines * kBlock;
        }
    }

private:
    uintptr_t next_ = 0;
    uintptr_t end_ = 0;
};

} // namespace gr::bmpgmdd::simd
