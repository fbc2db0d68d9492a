#pragma once

#include "decoders/components/bmp_chase.h"
#include "decoders/schedule.h"
#include "decoders/staircase/chain.h"

#include <optional>

namespace gr::bmpgmdd {

// The schedule of a staircase. A window of `iterations` steps slides along the chain. After each
// new block it makes some passes from the newest step to the oldest, and then gives out the oldest
// block.
//
// A step's age takes the place of the iteration: it picks the weight, and the oldest run iBDD.
// Between two visits to a step, each of its neighbours has had one. So a bit needs only its latest
// decision, which has the weight of the other component.
//
// A word that is a codeword is kept as it is. BMP-Chase needs its confidence, and so passes over
// only a step whose words all are.
class Window : public FrameDecoder {
public:
    Window(const simd::Kernels& kernels, const StaircaseCode& code,
           const std::shared_ptr<const Bdd>& bdd, const Schedule& schedule);

    FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) override;

private:
    // Returns whether there was anything to decode.
    bool visit(int i, int age);
    const Places& decode_components(int i, int age);
    int weight_at(int age) const;

    const simd::Kernels& kernels_;
    Schedule schedule_;
    Chain chain_;
    Components listed_;
    Places overruled_;
    // One of these two.
    std::unique_ptr<HardDecoder> hard_;
    std::optional<BmpChase> chase_;
};

} // namespace gr::bmpgmdd
