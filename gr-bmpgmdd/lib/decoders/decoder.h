#pragma once

#include "decoders/input_scale.h"
#include "decoders/registry.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <mutex>

namespace gr::bmpgmdd {

struct FrameReport {
    bool ok;        // every row and column of the decision is a codeword
    int iterations; // 0 if the frame arrived as a codeword
    int corrected;  // decisions that differ from the channel's
};

// Decodes frames by any of the algorithms. Any number of threads may call it at once.
class Decoder {
public:
    // Throws std::invalid_argument, naming the option that is wrong.
    Decoder(const ProductCode& code, const decoder_options& options);
    ~Decoder();

    // Turns n floats or int8 a frame into k bits and a report. Only the ideal decoder takes `sent`.
    template <class Soft>
    void decode(const Soft* soft, size_t frames, uint8_t* bits, FrameReport* reports,
                const uint8_t* sent = nullptr) const;

    const ProductCode& code() const { return code_; }
    const AlgorithmEntry& algorithm() const { return algorithm_; }
    const char* simd_target() const { return kernels_.target; }

    // With the defaults filled in, and the weights as they are used.
    const decoder_options& options() const { return options_; }

private:
    struct Worker;

    std::unique_ptr<Worker> take_worker() const;
    void return_worker(std::unique_ptr<Worker> worker) const;

    template <class Soft>
    FrameReport decode_frame(Worker& worker, const Soft* soft, uint8_t* bits,
                             const uint8_t* sent) const;

    ProductCode code_;
    const AlgorithmEntry& algorithm_;
    decoder_options options_;
    Schedule schedule_;
    AutomaticScale automatic_scale_;
    const simd::Kernels& kernels_;
    std::shared_ptr<const Bdd> row_bdd_;
    std::shared_ptr<const Bdd> column_bdd_;

    mutable std::mutex mutex_;
    mutable std::vector<std::unique_ptr<Worker>> idle_workers_;
};

} // namespace gr::bmpgmdd
