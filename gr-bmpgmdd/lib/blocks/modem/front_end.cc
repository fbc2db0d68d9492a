#include "modem/rx/front_end.h"
#include "blocks/buffered_block.h"
#include "blocks/radio.h"

#include <gnuradio/fft/fft.h>

#include <fftw3.h>

namespace gr::bmpgmdd {
namespace {

// GNU Radio's own FFT class throws if it cannot write its wisdom file, as in a service that has no
// home directory. So this function calls FFTW directly, and shares only GNU Radio's planner lock.
Transform make_transform(size_t size) {
    const std::lock_guard lock(gr::fft::planner::mutex());
    fftwf_complex* const from = fftwf_alloc_complex(2 * size);
    const std::shared_ptr<void> memory(from, fftwf_free);
    const std::shared_ptr<fftwf_plan_s> plan(
        fftwf_plan_dft_1d(static_cast<int>(size), from, from + size, FFTW_FORWARD, FFTW_ESTIMATE),
        [](fftwf_plan made) {
            const std::lock_guard again(gr::fft::planner::mutex());
            fftwf_destroy_plan(made);
        });
    return [=](Sample* block) {
        auto* const values = static_cast<Sample*>(memory.get());
        std::copy_n(block, size, values);
        fftwf_execute(plan.get());
        std::copy_n(values + size, size, block);
    };
}

class FrontEndBlock : public BufferedBlock<gr_complex> {
public:
    FrontEndBlock(const std::vector<float>& pulse, size_t phases, double sps, double rolloff)
        : gr::block("front_end", one_stream(sizeof(gr_complex)), one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)),
          fresh_(pulse, phases, sps, rolloff, make_transform(Spectrum::size_for(sps))),
          front_end_(fresh_) {
        set_frame(std::lround(sps), 1, 1 << 16);
    }

private:
    void reset() override {
        BufferedBlock::reset();
        front_end_ = fresh_;
        tagged_cfo_ = tagged_clock_offset_ = 0;
    }

    size_t take(const gr_complex* samples, size_t count) override {
        count = std::min<size_t>(count, 1 << 15);
        // The samples are pushed in short runs, so that a burst's CFO is tagged before its frame
        // ends.
        for (size_t first = 0; first < count; first += 512) {
            front_end_.push(samples + first, std::min<size_t>(512, count - first), symbols_);
            pass_on();
        }
        return count;
    }

    bool flush() override {
        front_end_.flush(symbols_);
        pass_on();
        return true;
    }

    void pass_on() {
        std::copy(symbols_.begin(), symbols_.end(), outbox_.append<gr_complex>(symbols_.size()));
        tag_change(kCoarseCfoTag, front_end_.cfo(), 0.1, tagged_cfo_);
        tag_change(kClockOffsetTag, front_end_.clock_offset(), 1e-5, tagged_clock_offset_);
        symbols_.clear();
    }

    void tag_change(const char* key, double value, double least_change, double& tagged) {
        if (!symbols_.empty() && std::abs(value - tagged) > least_change) {
            tagged = value;
            tag_output(outbox_.size() - 1, key, pmt::from_double(value));
        }
    }

    FrontEnd fresh_;
    FrontEnd front_end_;
    Samples symbols_;
    double tagged_cfo_ = 0;
    double tagged_clock_offset_ = 0;
};

} // namespace

gr::block_sptr front_end(const std::vector<float>& pulse, size_t phases, double sps,
                         double rolloff) {
    return gnuradio::make_block_sptr<FrontEndBlock>(pulse, phases, sps, rolloff);
}

} // namespace gr::bmpgmdd
