#include "blocks/buffered_block.h"
#include "blocks/modem.h"

namespace gr::bmpgmdd {
namespace {

class TrailingSilence : public BufferedBlock<gr_complex> {
public:
    explicit TrailingSilence(size_t samples)
        : gr::block("trailing_silence", one_stream(sizeof(gr_complex)),
                    one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)), samples_(samples) {
        set_frame(1, 1, 1 << 16);
    }

private:
    size_t take(const gr_complex* samples, size_t count) override {
        std::copy_n(samples, count, outbox_.append<gr_complex>(count));
        return count;
    }

    void flush() override { std::fill_n(outbox_.append<gr_complex>(samples_), samples_, 0); }

    size_t samples_;
};

} // namespace

gr::block_sptr trailing_silence(size_t samples) {
    return gnuradio::make_block_sptr<TrailingSilence>(samples);
}

} // namespace gr::bmpgmdd
