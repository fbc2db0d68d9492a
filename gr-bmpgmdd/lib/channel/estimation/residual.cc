#include "channel/estimation/residual.h"

#include "channel/estimation/level.h"
#include "simd/kernels.h"

#include <cmath>

namespace gr::bmpgmdd {

Residual& Residual::operator+=(const Residual& more) {
    return *this = {count + more.count, power + more.power, correlation + more.correlation,
                    energy + more.energy, log_likelihood + more.log_likelihood};
}

double Residual::noise_at(double amplitude, double point_energy) const {
    const double size = amplitude * std::sqrt(point_energy);
    return std::max(1e-6 * power, power - 2 * size * correlation + size * size * energy) / count;
}

Channel Residual::best_channel(double point_energy) const {
    return split_power(power / count, correlation * correlation / energy / count,
                       point_energy * energy / count);
}

bool Residual::is_usable() const {
    return energy > 0 && power > 0 && std::isfinite(power + correlation);
}

Residual residual_of(const Constellation& constellation, const simd::Symbol* symbols, size_t count,
                     Channel channel, const simd::Priors* priors) {
    constexpr size_t kRun = 8192; // that the kernel sums at a time
    const simd::Demapping demapping = constellation.demapping(channel);
    const double gain = demapping.gain;
    Residual all;
    for (size_t first = 0; first < count; first += kRun) {
        const simd::Expectations run = simd::kernels().expectations(
            symbols + first, std::min(kRun, count - first), demapping, priors);
        all += {run.count, run.power / (gain * gain), run.correlation / gain, run.energy,
                run.log_likelihood};
    }
    if (priors != nullptr) {
        all.log_likelihood -= all.count * std::log(M_PI * channel.noise_variance) +
                              all.power / channel.noise_variance;
    }
    return all;
}

} // namespace gr::bmpgmdd
