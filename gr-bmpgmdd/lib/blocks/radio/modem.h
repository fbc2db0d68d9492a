// The stages inside the transmitter and the receiver. They are not installed as headers.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/bmpgmdd/framing.h>

#include <deque>
#include <mutex>
#include <utility>

namespace gr::bmpgmdd {

// The framer puts these on the first and the last frame of a burst, and the mapper on its first and
// last symbol. The first holds its length in frames or in symbols, or 0 if that is not yet known.
constexpr const char* kBurstStartTag = "burst_start";
constexpr const char* kBurstEndTag = "burst_end";

// On the framer's input. One marks the last byte that is at hand, which then goes out at once. The
// other marks the first byte of a pass of a file, and holds the file's identity.
constexpr const char* kFlushTag = "bmpgmdd_flush";
constexpr const char* kPassTag = "bmpgmdd_pass";

// On the symbols: where the band lies, in symbol rates.
constexpr const char* kBandTag = "band";

// On a frame's first LLR: its start in symbols, its Es/N0, and its carrier offset in symbol rates.
constexpr const char* kReportTag = "bmpgmdd_report";

// Those numbers for the latest frames, each followed by 1 if the frame was good.
class frame_reports {
public:
    using Report = std::vector<double>;

    void add(Report report) {
        const std::lock_guard lock(mutex_);
        reports_.push_back(std::move(report));
        if (reports_.size() > kMostKept) {
            reports_.pop_front();
        }
    }

    std::deque<Report> take() {
        const std::lock_guard lock(mutex_);
        return std::exchange(reports_, {});
    }

private:
    static constexpr size_t kMostKept = 1 << 14;

    std::mutex mutex_;
    std::deque<Report> reports_;
};

BMPGMDD_API std::shared_ptr<frame_reports> reports_of(const deframer& block);

// The code that goes between the framer and the mapper, or the synchroniser and the deframer.
BMPGMDD_API std::string code_on_air(const std::string& code, int air);

// Code bits in; scrambled symbols out, each frame after a sync word, each burst between idle ones.
BMPGMDD_API gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol, int air);

// The mapper's symbols in; samples out, with the tags by which SDR sinks start and end a burst. If
// it feeds a gr-soapy sink, it adds the silence that gets each burst, and the last one, on the air.
class BMPGMDD_API burst_shaper : public virtual gr::block {
public:
    using sptr = std::shared_ptr<burst_shaper>;

    // `pulse` has `phases` values a symbol.
    static sptr make(const std::vector<float>& pulse, size_t phases, double sps);

    // How often that sink's device must have run out of samples.
    virtual uint64_t underflows() const = 0;
};

// From 2 to 8 samples a symbol in; symbols out. `pulse` has `phases` values a sample.
BMPGMDD_API gr::block_sptr front_end(const std::vector<float>& pulse, size_t phases, double sps,
                                     double rolloff);

// Symbols in; whole frames of descrambled LLRs out, in the order of the newest air format. The port
// "symbols" has some of each frame.
class BMPGMDD_API frame_synchroniser : public virtual gr::block {
public:
    using sptr = std::shared_ptr<frame_synchroniser>;

    static sptr make(const std::string& code, int bits_per_symbol);

    virtual bool locked() const = 0;
    // Of the last frame: Es/N0, and the carrier offset in cycles a symbol.
    virtual double snr() const = 0;
    virtual double frequency() const = 0;
    // The mean over the frames of the error rate that their Es/N0 gives.
    virtual double expected_ber() const = 0;
};

} // namespace gr::bmpgmdd
