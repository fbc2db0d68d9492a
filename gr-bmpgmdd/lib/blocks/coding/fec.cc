// This file implements the encoder and decoder definitions for gr-fec's blocks.
//
// gr-fec tells a definition the size of each packet, and then calls the definition once. gr-fec
// checks the size against its buffers only if the definition accepts that size. So these
// definitions accept every size, and make sure that they access nothing beyond the packet.
#include <gnuradio/bmpgmdd/fec.h>

#include "blocks/coding/advisable.h"
#include "blocks/coding/counting_decoder.h"
#include "codes/code_string.h"
#include "codes/encoder.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

constexpr const char* kUser = "gr-fec's interface";

// The type of gr-fec's input is `void*` up to GNU Radio 3.10.10, and `const void*` in later
// versions.
template <class Base, class First> First first_argument(void (Base::*)(First, void*));
using Input = decltype(first_argument(&gr::fec::generic_encoder::generic_work));

// Up to GNU Radio 3.10.9, gr-fec truncates size * rate, so the rate must not be below the true
// quotient.
double quotient_rounded_up(int dividend, int divisor) {
    const double quotient = static_cast<double>(dividend) / divisor;
    return std::fma(quotient, divisor, -dividend) < 0 ? std::nextafter(quotient, HUGE_VAL)
                                                      : quotient;
}

class FecEncoder : public gr::fec::generic_encoder {
public:
    explicit FecEncoder(const Code& code)
        : generic_encoder("bmpgmdd_encoder"), encoder_(Encoder::make(code)), k_(code.k()),
          n_(code.n()), bits_(k_) {}

    double rate() override { return quotient_rounded_up(n_, k_); }
    int get_input_size() override { return bits_; }
    int get_output_size() override { return frames() * n_; }

    bool set_frame_size(unsigned int bits) override {
        bits_ = static_cast<int>(bits);
        return true;
    }

    void generic_work(Input input, void* output) override {
        // Padding the frame is not safe, because the packed encoder's buffer holds only mtu * rate.
        if (frames() == 0) {
            d_logger->error(
                "dropped a packet of {} bits, because its length must be a whole number of frames "
                "of {} bits. For packets of any length, use bmpgmdd.pdu_encoder.",
                bits_, k_);
        }
        for (ptrdiff_t i = 0; i < frames(); ++i) {
            encoder_->encode(static_cast<const uint8_t*>(input) + i * k_,
                             static_cast<uint8_t*>(output) + i * n_);
        }
    }

private:
    int frames() const { return bits_ % k_ == 0 ? bits_ / k_ : 0; }

    std::unique_ptr<Encoder> encoder_;
    int k_;
    int n_;
    int bits_;
};

class FecDecoder : public gr::fec::generic_decoder, public Advisable {
public:
    explicit FecDecoder(const DecoderSettings& settings)
        : generic_decoder("bmpgmdd_decoder"), decoder_(settings, d_logger),
          k_(settings.parsed_code.k()), n_(settings.parsed_code.n()), bits_(k_) {}

    double rate() override { return quotient_rounded_up(k_, n_); }
    int get_input_size() override { return frames() * n_; }
    int get_output_size() override { return frames() * k_; }
    float get_iterations() override { return iterations_; }
    void advise_on_failure(const std::string& advice) override {
        decoder_.advice_on_failure = advice;
    }

    bool set_frame_size(unsigned int bits) override {
        bits_ = static_cast<int>(bits);
        return true;
    }

    void generic_work(Input input, void* output) override {
        if (bits_ % k_ != 0 || bits_ == 0) {
            d_logger->error("a packet's length is not a whole number of frames of {} soft values, "
                            "so the remaining values were not decoded. For packets of any length, "
                            "use bmpgmdd.pdu_encoder and bmpgmdd.pdu_decoder.",
                            n_);
        }
        auto* bits = static_cast<uint8_t*>(output);
        reports_.resize(frames());
        decoder_.decoder().decode(static_cast<const float*>(input), frames(), bits,
                                  reports_.data());
        iterations_ = 0;
        for (const FrameReport& report : reports_) {
            iterations_ += static_cast<float>(report.iterations) / static_cast<float>(frames());
            decoder_.advise(report);
        }
    }

private:
    int frames() const { return bits_ / k_; }

    CountingDecoder decoder_;
    int k_;
    int n_;
    int bits_;
    std::vector<FrameReport> reports_;
    float iterations_ = 0;
};

} // namespace

gr::fec::generic_encoder::sptr fec_encoder(const std::string& code) {
    return std::make_shared<FecEncoder>(require_terminated(parse_code(code), kUser));
}

gr::fec::generic_decoder::sptr fec_decoder(const std::string& code,
                                           const decoder_options& options) {
    const DecoderSettings settings({code, options});
    require_terminated(settings.parsed_code, kUser);
    return std::make_shared<FecDecoder>(settings);
}

} // namespace gr::bmpgmdd
