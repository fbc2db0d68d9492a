#pragma once

#include "codes/encoder.h"
#include "decoders/decoder.h"

#include <functional>
#include <map>

namespace gr::bmpgmdd {

// What has arrived of a stream. Places count values from its start.
struct SoftStream {
    uint64_t end;
    bool has_ended;
    // Gives some values in one piece, which stays valid until the next call.
    std::function<SoftValues(uint64_t first, size_t count)> at;
};

// The values that the last frame of a stream may lack. Filters and channel models swallow a
// stream's last few samples, and up to a row of erasures does no harm.
inline size_t most_missing_values(const Code& code) { return code.rows().n(); }

// Decodes the frames that would start at given places of a stream, and remembers the results.
//
// A question about a frame that has not arrived is answered as if the frame had failed, and so are
// all questions after it. `awaited_end` then says when to ask them again.
class Trials {
public:
    struct Result {
        FrameReport report;
        std::vector<uint8_t> bits;
    };

    // `decoder` must outlive this.
    explicit Trials(const Decoder& decoder);

    // Begins a round of questions about places from `first` on. `stream` must outlive the round.
    void begin(const SoftStream& stream, uint64_t first);

    // The end of the values that the round needs, or 0 if it had them all.
    uint64_t awaited_end() const { return awaited_end_; }

    bool has_arrived(uint64_t place);
    bool is_decoded(uint64_t place) const { return results_.count(place) > 0; }

    // Decodes the frames that have arrived at these rising places, on all the decoder's threads.
    void decode_ahead(const std::vector<uint64_t>& places);

    // The result is valid until the next call of any function.
    const Result& result(uint64_t place);

    // As `Decoder::decodes_as_easily`.
    bool decodes_as_easily(uint64_t place, const FrameReport& other);

    // As `better_fit`, for two frames that are ok.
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
