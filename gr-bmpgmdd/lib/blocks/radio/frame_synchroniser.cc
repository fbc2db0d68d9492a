#include "blocks/buffered_block.h"
#include "blocks/radio/modem.h"
#include "codes/code_string.h"
#include "radio/frame_finder.h"

#include <atomic>

namespace gr::bmpgmdd {
namespace {

class FrameSynchroniser : public frame_synchroniser, public BufferedBlock<gr_complex> {
public:
    FrameSynchroniser(size_t n, int bits_per_symbol)
        : gr::block("frame_synchroniser", one_stream(sizeof(gr_complex)),
                    one_stream(sizeof(float))),
          BufferedBlock(sizeof(float)), n_(n), bits_per_symbol_(bits_per_symbol),
          finder_(n, bits_per_symbol) {
        set_frame(1, bits_per_symbol, 1 << 15);
        message_port_register_out(port_);
    }

    bool locked() const override { return locked_; }
    double snr() const override { return snr_; }
    double frequency() const override { return frequency_; }
    double expected_ber() const override { return expected_ber_; }

private:
    static constexpr size_t kShownSymbols = 1024;

    void reset() override {
        BufferedBlock::reset();
        finder_ = FrameFinder(n_, bits_per_symbol_);
        locked_ = false;
    }

    size_t take(const gr_complex* symbols, size_t count) override {
        finder_.push(symbols, count);
        while (finder_.next()) {
            finder_.write_llrs(outbox_.append<float>(n_));
            snr_ = 1 / finder_.estimate().noise_variance;
            frequency_ = finder_.estimate().frequency;
            const double ber = std::erfc(std::sqrt(snr_ / bits_per_symbol_)) / 2;
            expected_ber_ = expected_ber_ + (ber - expected_ber_) / static_cast<double>(++frames_);
            if (!pmt::is_null(message_subscribers(port_))) {
                const size_t shown = std::min(kShownSymbols, finder_.symbol_count());
                message_port_pub(port_, pmt::cons(pmt::make_dict(),
                                                  pmt::init_c32vector(shown, finder_.symbols())));
            }
        }
        locked_ = finder_.locked();
        return count;
    }

    const pmt::pmt_t port_ = pmt::intern("symbols");
    size_t n_;
    int bits_per_symbol_;
    FrameFinder finder_;
    uint64_t frames_ = 0;
    std::atomic<bool> locked_ = false;
    std::atomic<double> snr_ = 0, frequency_ = 0, expected_ber_ = 0;
};

} // namespace

frame_synchroniser::sptr frame_synchroniser::make(const std::string& code, int bits_per_symbol) {
    return gnuradio::make_block_sptr<FrameSynchroniser>(parse_code(code).n(), bits_per_symbol);
}

} // namespace gr::bmpgmdd
