#include "modem/tx/pulse_shaper.h"
#include "blocks/buffered_block.h"
#include "blocks/radio.h"

namespace gr::bmpgmdd {
namespace {

constexpr size_t kShapedAtOnce = 1 << 15;

class PulseShaperBlock : public BufferedBlock<gr_complex> {
public:
    PulseShaperBlock(const std::vector<float>& pulse, size_t phases, double sps)
        : gr::block("pulse_shaper", one_stream(sizeof(gr_complex)), one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)), shaper_(pulse, phases, sps),
          symbols_at_once_(kShapedAtOnce / shaper_.samples_in(1)) {
        set_frame(symbols_at_once_, shaper_.samples_in(symbols_at_once_), 2);
    }

private:
    // Consumes symbols from at most one burst. Only the first of these symbols, and the last symbol
    // of the burst, can have tags.
    size_t take(const gr_complex* symbols, size_t count) override {
        count = std::min(count, symbols_at_once_);
        for (const gr::tag_t& tag : input_tags(count)) {
            const size_t at = tag.offset - nitems_read(0);
            if (has_key(tag, kBurstEndTag)) {
                shape(symbols, at + 1);
                shape(Samples(shaper_.span()).data(), shaper_.span());
                tag_output(outbox_.size() - 1, kBurstEndTag);
                return at + 1;
            }
            if (at > 0) {
                count = at;
                break;
            }
            if (has_key(tag, kBurstStartTag)) {
                begin_burst(pmt::to_uint64(tag.value));
            } else {
                tag_output(0, tag.key, tag.value);
            }
        }
        shape(symbols, count);
        return count;
    }

    void begin_burst(uint64_t symbols) {
        shaper_.restart();
        tag_output(
            0, kBurstStartTag,
            pmt::from_uint64(symbols == 0 ? 0 : shaper_.samples_in(symbols + shaper_.span())));
    }

    void shape(const gr_complex* symbols, size_t count) {
        shaper_.push(symbols, count, outbox_.append<gr_complex>(shaper_.samples_for(count)));
    }

    PulseShaper shaper_;
    size_t symbols_at_once_;
};

} // namespace

gr::block_sptr pulse_shaper(const std::vector<float>& pulse, size_t phases, double sps) {
    return gnuradio::make_block_sptr<PulseShaperBlock>(pulse, phases, sps);
}

} // namespace gr::bmpgmdd
