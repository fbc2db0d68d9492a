#pragma once

#include "decoders/worker.h"
#include "decoders/zipper/stream_decoder.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <mutex>

namespace gr::bmpgmdd {

// Decodes frames by any of the algorithms. Any number of threads may call it concurrently.
class Decoder {
public:
    // Throws std::invalid_argument, naming the option that is wrong.
    Decoder(const Code& code, const decoder_options& options, Decisions input = Decisions::kSoft,
            const SearchTuning& tuning = {});

    // Turns n values per frame into k bits and a report. Only the ideal decoder accepts `sent`. For
    // an endless code, the frames are consecutive blocks of one stream, and all other decoding
    // methods throw std::invalid_argument.
    void decode(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                const uint8_t* sent = nullptr) const;

    // Works like `decode`, and also writes n decisions and n posterior LLRs for each frame. Throws
    // std::invalid_argument if the algorithm has no soft output.
    void decode_soft(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                     uint8_t* codewords, float* posteriors) const;

    // Works like `decode`, and also writes `half_iterations()` counts for each frame. `sent` is
    // required for every algorithm, but only the ideal decoder uses it to decode.
    void trace(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
               const uint8_t* sent, HalfIteration* counts) const;
    size_t half_iterations() const { return bmpgmdd::half_iterations(code(), setup_.plan); }

    // Works like `decode`, for frames that lie anywhere in memory.
    void decode(const std::vector<FrameJob>& jobs, FrameReport* reports) const;

    // Decodes a packet, or the rest of a packet from the start of any frame. A shortened frame also
    // has a report, and may write all its k bits.
    void decode_packet(const PacketFormat& format, SoftValues soft, size_t info_bits, uint8_t* bits,
                       FrameReport* reports) const;

    // Returns whether a frame decodes to a codeword with about the effort that `other` reports. For
    // a frame that does not, this test is far quicker than a full decoding. It writes no bits.
    bool decodes_as_easily(const FrameJob& job, const FrameReport& other) const;

    // Returns a decoder for an endless stream that arrives in pieces. The result must not outlive
    // this object.
    std::unique_ptr<StreamDecoder> new_stream() const;

    // Returns the number of frames that hold `info_bits` information bits.
    size_t frames_for(size_t info_bits) const { return (info_bits + code().k() - 1) / code().k(); }

    const Code& code() const { return setup_.code; }
    const AlgorithmEntry& algorithm() const { return algorithm_; }
    Decisions input() const { return setup_.input; }
    const char* simd_target() const { return setup_.kernels.target; }

    // Returns the options with the defaults filled in, and with the weights as they are used.
    const decoder_options& options() const { return setup_.options; }

private:
    // Calls decode_one(worker, job_at(frame), frame) for each frame, on the decoder's threads.
    template <class JobAt, class DecodeOne>
    void decode_each(size_t frames, JobAt job_at, DecodeOne decode_one) const;

    // Returns the `job_at` of `decode_each`, for frames that follow each other in memory.
    auto jobs_in(SoftValues soft, uint8_t* bits, const uint8_t* sent) const;
    std::unique_ptr<Worker> take_worker() const;
    void return_worker(std::unique_ptr<Worker> worker) const;

    DecoderSetup setup_;
    const AlgorithmEntry& algorithm_;

    mutable std::mutex mutex_;
    mutable std::vector<std::unique_ptr<Worker>> idle_workers_;
};

// Combines the reports of a packet's frames. The packet is ok or plausible only if all its frames
// are. It has the maximum of their iterations and the sum of their corrections.
FrameReport packet_report(const std::vector<FrameReport>& frames);

} // namespace gr::bmpgmdd
