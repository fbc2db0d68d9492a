#pragma once

#include "decoders/worker.h"
#include "decoders/zipper/stream_decoder.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <mutex>

namespace gr::bmpgmdd {

// Decodes frames by any of the algorithms. Any number of threads may call it at once.
class Decoder {
public:
    // Throws std::invalid_argument, naming the option that is wrong.
    Decoder(const Code& code, const decoder_options& options, Decisions input = Decisions::kSoft,
            const SearchTuning& tuning = {});

    // Turns n values a frame into k bits and a report. Only the ideal decoder takes `sent`. For an
    // endless code, the frames are consecutive blocks of one stream, and all other methods that
    // decode throw std::invalid_argument.
    void decode(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                const uint8_t* sent = nullptr) const;

    // As `decode`, and also writes n decisions and n posterior LLRs for each frame. Throws
    // std::invalid_argument if the algorithm has no soft output.
    void decode_soft(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                     uint8_t* codewords, float* posteriors) const;

    // As `decode`, and also writes `half_iterations()` counts for each frame. Every algorithm takes
    // `sent` here, and only the ideal decoder sees it.
    void trace(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
               const uint8_t* sent, HalfIteration* counts) const;
    size_t half_iterations() const { return bmpgmdd::half_iterations(code(), setup_.plan); }

    // The same as `decode`, for frames that lie anywhere.
    void decode(const std::vector<FrameJob>& jobs, FrameReport* reports) const;

    // The same for a packet, or for its end from the start of any frame. A shortened frame has a
    // report too, and may write all its k bits.
    void decode_packet(const PacketFormat& format, SoftValues soft, size_t info_bits, uint8_t* bits,
                       FrameReport* reports) const;

    // Whether a frame gives a codeword with about the effort that another one took. For a frame
    // that does not, this is far quicker than decoding it. It writes no bits.
    bool decodes_as_easily(const FrameJob& job, const FrameReport& other) const;

    // Returns a decoder for an endless stream that arrives in pieces. It must not outlive this one.
    std::unique_ptr<StreamDecoder> new_stream() const;

    // The frames that hold so many information bits.
    size_t frames_for(size_t info_bits) const { return (info_bits + code().k() - 1) / code().k(); }

    const Code& code() const { return setup_.code; }
    const AlgorithmEntry& algorithm() const { return algorithm_; }
    Decisions input() const { return setup_.input; }
    const char* simd_target() const { return setup_.kernels.target; }

    // With the defaults filled in, and the weights as they are used.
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

// One report for a packet: good only if all its frames are, with the most iterations that any
// took, and all their corrections.
FrameReport packet_report(const std::vector<FrameReport>& frames);

} // namespace gr::bmpgmdd
