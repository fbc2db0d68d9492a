#include "blocks/buffered_block.h"
#include "blocks/radio/modem.h"
#include "radio/symbol_clock.h"

namespace gr::bmpgmdd {
namespace {

class SymbolTiming : public BufferedBlock<gr_complex> {
public:
    SymbolTiming()
        : gr::block("symbol_timing", one_stream(sizeof(gr_complex)),
                    one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)) {
        set_frame(SymbolClock::kSamplesPerSymbol, 1, 1 << 14);
    }

private:
    void reset() override {
        BufferedBlock::reset();
        clock_ = SymbolClock();
    }

    size_t take(const gr_complex* samples, size_t count) override {
        clock_.push(samples, count, symbols_);
        pass_on();
        return count;
    }

    bool flush() override {
        clock_.flush(symbols_);
        pass_on();
        return true;
    }

    void pass_on() {
        std::copy(symbols_.begin(), symbols_.end(), outbox_.append<gr_complex>(symbols_.size()));
        symbols_.clear();
    }

    SymbolClock clock_;
    std::vector<gr_complex> symbols_;
};

} // namespace

gr::block_sptr symbol_timing() { return gnuradio::make_block_sptr<SymbolTiming>(); }

} // namespace gr::bmpgmdd
