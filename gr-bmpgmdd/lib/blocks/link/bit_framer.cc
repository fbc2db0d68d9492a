#include "blocks/link/framer.h"
#include "codes/code_string.h"
#include "codes/require.h"
#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {
namespace {

// The public framer, which outputs the information bits of each frame.
class BitFramer : public Framer {
public:
    BitFramer(const Code& code, int version, Source source)
        : gr::block("framer", input_for(source), one_stream(1)), Framer(code, version, source, 1),
          k_(code.k()) {
        set_frame(link::capacity(code), k_, 4);
    }

private:
    void write(const std::vector<uint8_t>& frame) override {
        auto* bits = outbox_.append<uint8_t>(k_);
        simd::code_kernels().unpack(frame.data(), frame.size(), bits);
        std::fill(bits + 8 * frame.size(), bits + k_, 0);
    }

    size_t k_;
};

} // namespace

framer::sptr framer::make(const std::string& code, payload_source source, uint64_t test_frames,
                          int air, std::optional<uint32_t> identity) {
    require(air != 3, "air=3 needs a transmitter block, because frame format 3 signals each "
                      "frame's length in the waveform and a framer outputs only information bits. "
                      "Use bmpgmdd.transmitter, or set air=2");
    require_range("air", air, 1, 2);
    return gnuradio::make_block_sptr<BitFramer>(parse_code(code), air,
                                                Framer::Source{source, test_frames, identity});
}

} // namespace gr::bmpgmdd
