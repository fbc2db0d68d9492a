#pragma once

#include "codes/encoder.h"
#include "decoders/decoder.h"

#include <functional>
#include <map>

namespace gr::bmpgmdd {

// The part of a stream that has arrived. A place is the index of a value in the stream.
struct SoftStream {
    uint64_t end;
    bool has_ended;
    // Returns contiguous values, which stay valid until the next call.
    std::function<SoftValues(uint64_t first, size_t count)> at;
};

// Returns the number of values that the last frame of a stream may lack. Filters and channel models
// drop the last few samples of a stream, and up to one row of erasures does no harm.
inline size_t most_missing_values(const Code& code) { return code.rows().n(); }

// Decodes the frames that would start at given places of a stream, and remembers the results.
//
// A query about a frame that has not arrived is answered as if the frame had failed, and so are all
// later queries of the same round. `awaited_end` then says when to repeat the round.
class Trials {
public:
    struct Result {
        FrameReport report;
        std::vector<uint8_t> bits;
    };

    // `decoder` must outlive the object.
    explicit Trials(const Decoder& decoder);

    // Begins a round of queries about the places from `first` on. `stream` must outlive the round.
    void begin(const SoftStream& stream, uint64_t first);

    // Returns the end of the values that the round needs, or 0 if all of them have arrived.
    uint64_t awaited_end() const { return awaited_end_; }

    bool has_arrived(uint64_t place);
    bool is_decoded(uint64_t place) const { return results_.count(place) > 0; }

    // Decodes those frames at `places` that have arrived, on all the decoder's threads. The places
    // must be in ascending order.
    void decode_ahead(const std::vector<uint64_t>& places);

    // The result is valid until the next call of any function.
    const Result& result(uint64_t place);

    // Applies `Decoder::decodes_as_easily` to the frame at `place`.
    bool decodes_as_easily(uint64_t place, const FrameReport& other);

    // Applies `better_fit` to two frames that are ok.
    int compare(uint64_t earlier, uint64_t later, bool compares_ends);

private:
    bool is_complete(uint64_t place) const;
    size_t values_from(uint64_t first, uint64_t end) const;
    std::vector<uint8_t> code_bits(uint64_t place);

    const Decoder& decoder_;
    size_t n_;
    std::unique_ptr<Encoder> encoder_;
    const SoftStream* stream_ = nullptr;
    uint64_t awaited_end_ = 0;
    std::map<uint64_t, Result> results_;
    const Result failure_{};
};

} // namespace gr::bmpgmdd
