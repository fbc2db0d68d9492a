#pragma once

#include "decoders/zipper/block_reader.h"
#include "decoders/zipper/window.h"

namespace gr::bmpgmdd {

// Slides the window along a terminated chain, which is one frame.
class TerminatedDecoder : public FrameDecoder {
public:
    TerminatedDecoder(const DecoderKernels& kernels, const ZipperCode& code,
                      const std::shared_ptr<const Bdd>& bdd, const Plan& plan)
        : plan_(plan), window_(kernels, code, bdd, plan), reader_(kernels, window_.chain().code()) {
    }

    // The blocks are read as the window reaches them.
    void load(const SoftFrame& soft) override { soft_ = soft; }
    size_t codewords() const override { return SIZE_MAX; }

    // An attempt that is not a main attempt, or that has a limit on its iterations, gives up at the
    // first block that fails.
    FrameReport decode(size_t attempt, int most_iterations, const Outputs& outputs,
                       const uint8_t* sent) override;
    bool is_plausible(int crc_bits) override { return findings_.are_plausible(crc_bits); }

private:
    // Reports a visit to the tracer. `visits` counts the earlier visits to that step.
    void trace(const Outputs& outputs, const Window::Visit& visit, size_t visits);

    // Writes the outputs of a block that has left the window.
    void write_outputs(Step i, const Outputs& outputs, FrameReport& report);

    const Plan& plan_;
    Window window_;
    BlockReader reader_;
    SoftFrame soft_;
    Findings findings_;
};

} // namespace gr::bmpgmdd
