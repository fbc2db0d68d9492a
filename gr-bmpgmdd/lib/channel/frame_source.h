#pragma once

#include "channel/simulated_channel.h"
#include "codes/packet_encoder.h"

namespace gr::bmpgmdd {

// Generates random frames and passes them through a noisy channel. Frame i of a seed is the same in
// every object, so any split of a simulation gives the same counts. For an endless code, the frames
// that one object makes are the blocks of one stream, whatever their numbers. One object serves one
// thread.
class FrameSource {
public:
    // With `packet_bytes`, each "frame" is a coded packet of that length.
    FrameSource(const Code& code, ChannelModel model, uint64_t seed, size_t packet_bytes = 0);

    void make(uint64_t frame);
    void set_noise_variance(double variance) { channel_.set_noise_variance(variance); }

    // Replaces an LLR of the frame, to insert an error pattern. A positive `llr` agrees with the
    // sent bit, and a negative `llr` is an error.
    void insert_llr(size_t place, float llr) { llrs_[place] = sent_[place] != 0 ? llr : -llr; }

    // Returns the number of the frame's LLRs that have the wrong sign.
    size_t channel_errors();

    const PacketFormat* packet_format() const { return packets_ ? &packets_->format() : nullptr; }
    size_t n() const { return n_; }
    size_t k() const { return k_; }
    const uint8_t* info() const { return info_.get(); }
    const uint8_t* sent() const { return sent_.get(); }
    const float* llrs() const { return llrs_.get(); }

private:
    std::unique_ptr<PacketEncoder> packets_;
    size_t n_;
    size_t k_;
    std::unique_ptr<Encoder> encoder_;
    SimulatedChannel channel_;
    uint64_t seed_;
    simd::AlignedArray<uint8_t> info_;
    simd::AlignedArray<uint8_t> sent_;
    simd::AlignedArray<float> llrs_;
    simd::AlignedArray<uint8_t> decisions_;
};

} // namespace gr::bmpgmdd
