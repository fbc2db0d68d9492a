// iBDD with scaled reliability (Sheikh, Graell i Amat and Liva, "Binary Message Passing Decoding of
// Product-Like Codes").
#include "decoders/registry.h"
#include "decoders/scaled_reliability.h"

namespace gr::bmpgmdd {
namespace {

class IbddSr : public ScaledReliability {
public:
    using ScaledReliability::ScaledReliability;

private:
    void decode_components(Side& side) override { bdd_.run(side); }
};

} // namespace

std::unique_ptr<Algorithm> make_ibdd_sr(Grid& grid, const Schedule& schedule) {
    return std::make_unique<IbddSr>(grid, schedule);
}

} // namespace gr::bmpgmdd
