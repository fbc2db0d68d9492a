#pragma once

#include "decoders/frame_decoder.h"
#include "decoders/input_scale.h"
#include "decoders/plan.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <mutex>

namespace gr::bmpgmdd {

// Decodes frames by any of the algorithms. Any number of threads may call it at once.
class Decoder {
public:
    // Throws std::invalid_argument, naming the option that is wrong.
    Decoder(const Code& code, const decoder_options& options, Decisions input = Decisions::kSoft);

    // Turns n floats or int8 a frame into k bits and a report. Only the ideal decoder takes `sent`.
    template <class Soft>
    void decode(const Soft* soft, size_t frames, uint8_t* bits, FrameReport* reports,
                const uint8_t* sent = nullptr) const;

    // The same for a packet, or for its end from the start of any frame. A shortened frame has a
    // report too, and writes all its k bits.
    template <class Soft>
    void decode_packet(const PacketFormat& format, const Soft* soft, size_t info_bits,
                       uint8_t* bits, FrameReport* reports) const;

    // The frames that hold so many information bits.
    size_t frames_for(size_t info_bits) const { return (info_bits + code_.k() - 1) / code_.k(); }

    const Code& code() const { return code_; }
    const AlgorithmEntry& algorithm() const { return algorithm_; }
    const char* simd_target() const { return kernels_.target; }

    // With the defaults filled in, and the weights as they are used.
    const decoder_options& options() const { return options_; }

private:
    std::unique_ptr<FrameDecoder> make_worker() const;
    std::unique_ptr<FrameDecoder> make_schedule(const Plan& plan) const;
    std::unique_ptr<FrameDecoder> take_worker() const;
    void return_worker(std::unique_ptr<FrameDecoder> worker) const;

    // `frame` tells how it is shortened, and gets the rest here.
    template <class Soft>
    FrameReport decode_frame(FrameDecoder& worker, const Soft* soft, size_t count, SoftFrame frame,
                             uint8_t* bits, const uint8_t* sent) const;

    Code code_;
    const AlgorithmEntry& algorithm_;
    decoder_options options_;
    Decisions input_;
    Plan plan_;
    // On hard decisions a soft decoder picks its weakest bits blindly, and can lose a frame that
    // iBDD corrects. So iBDD gets the frames that it fails on.
    std::optional<Plan> ibdd_plan_;
    AutomaticScale automatic_scale_;
    const simd::Kernels& kernels_;
    std::shared_ptr<const Bdd> row_bdd_;
    std::shared_ptr<const Bdd> column_bdd_;

    mutable std::mutex mutex_;
    mutable std::vector<std::unique_ptr<FrameDecoder>> idle_workers_;
};

// One report for a packet: good only if all its frames are, with the most iterations that any
// took, and all their corrections.
FrameReport packet_report(const std::vector<FrameReport>& frames);

} // namespace gr::bmpgmdd
