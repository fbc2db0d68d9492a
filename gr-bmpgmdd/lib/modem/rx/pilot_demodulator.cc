#include "modem/rx/demodulator.h"

#include "modem/rx/equaliser.h"
#include "modem/rx/fine_cfo.h"
#include "modem/rx/soft_decisions.h"

namespace gr::bmpgmdd {
namespace {

using waveform::kGroup;
using waveform::kPilotPlace;

// Returns a group's trust, which is its weight in the estimates. A group with more power than most
// may contain a burst of noise, so it gets a lower weight.
float trust_in(float power) { return std::min(1.0F, 1.5F / power); }

// Scales a frame so that its median group has unit power, and returns each group's trust.
std::vector<float> level(Samples& frame) {
    const std::vector<float> powers = waveform::group_powers(frame, 1e-37F);
    const float median = median_of(powers);
    std::vector<float> trust(powers.size());
    for (size_t group = 0; group < powers.size(); ++group) {
        // A group that is 40 dB above the median carries no information, and could cause an
        // overflow.
        const float gain = powers[group] < 1e4F * median ? 1 / std::sqrt(median) : 0;
        std::for_each_n(&frame[group * kGroup], kGroup, [=](Sample& x) { x *= gain; });
        trust[group] = trust_in(std::min(powers[group], 1e4F * median) / median);
    }
    return trust;
}

class KnownSymbols {
public:
    KnownSymbols(const waveform::FrameShape& shape, std::vector<float> trust)
        : shape_(shape), trust_(std::move(trust)) {}

    // Measures the gain of each group after removing `cfo`, which is in cycles per symbol.
    GainMeasurements measure(const Samples& frame, double cfo = 0) const {
        GainMeasurements measured{Samples(trust_.size()), trust_};
        const auto restored = [&](size_t at) {
            return cfo == 0 ? frame[at] : frame[at] * turn(-cfo * static_cast<double>(at));
        };
        for (size_t i = 0; i < shape_.head().size(); ++i) {
            measured.values[i / kGroup] +=
                restored(i) * std::conj(shape_.head()[i]) / float{kGroup};
            measured.weights[i / kGroup] = kGroup * trust_[i / kGroup];
        }
        for (size_t group = shape_.head_groups(); group < trust_.size(); ++group) {
            measured.values[group] =
                restored(group * kGroup + kPilotPlace) * std::conj(shape_.pilot(group));
        }
        return measured;
    }

    std::vector<KnownSymbol> through(const Samples& gains) const {
        std::vector<KnownSymbol> known;
        for (size_t i = 0; i < shape_.head().size(); ++i) {
            known.push_back({i, shape_.head()[i] * gains[i / kGroup], trust_[i / kGroup]});
        }
        for (size_t group = shape_.head_groups(); group < trust_.size(); ++group) {
            known.push_back(
                {group * kGroup + kPilotPlace, shape_.pilot(group) * gains[group], trust_[group]});
        }
        return known;
    }

    float trust(size_t group) const { return trust_[group]; }

private:
    const waveform::FrameShape& shape_;
    std::vector<float> trust_;
};

// Returns the CFO at the end of the frame.
double remove_cfo(Samples& frame, const KnownSymbols& known, double rough, CfoPlace place) {
    Samples seen = known.measure(frame, rough).values;
    for (size_t group = 0; group < seen.size(); ++group) {
        seen[group] *= known.trust(group);
    }
    const size_t last = seen.size() - 1;
    const std::vector<double> track =
        track_cfo(std::move(seen), rough * kGroup, place == CfoPlace::kEnd ? last : 0);
    double cfo = 0;
    for (size_t group = 0; group <= last; ++group) {
        const size_t before = group - std::min<size_t>(group, 1);
        const size_t after = std::min(group + 1, last);
        cfo = (track[after] - track[before]) / static_cast<double>((after - before) * kGroup);
        mix(&frame[group * kGroup], kGroup, turn(cfo * kPilotPlace - track[group]), -cfo);
    }
    return cfo;
}

// Multipath degrades the first estimates of the gain, so the filter is fitted a second time, with
// the gains of the equalised frame.
GainTrack equalise(Samples& frame, const KnownSymbols& known) {
    GainTrack track = track_gain(known.measure(frame));
    Samples equalised;
    for (int round = 0; round < 2; ++round) {
        const Equaliser equaliser(frame, known.through(track.gains));
        if (!equaliser.is_needed()) {
            break;
        }
        equalised = equaliser.apply(frame);
        track = track_gain(known.measure(equalised));
    }
    if (!equalised.empty()) {
        frame = std::move(equalised);
    }
    return track;
}

} // namespace

Demodulated demodulate_by_pilots(const waveform::FrameShape& shape, Samples frame, double cfo,
                                 CfoPlace place, float* llrs) {
    const KnownSymbols known(shape, level(frame));
    cfo = remove_cfo(frame, known, cfo, place);
    GainTrack track = equalise(frame, known);
    SoftDecisions decisions(shape, frame, std::move(track), known.measure(frame));
    // With more bits per symbol, more decisions are uncertain and EM converges more slowly.
    for (int round = 0; round < (shape.bits_per_symbol() + 1) / 2; ++round) {
        decisions.refine();
    }
    decisions.write_llrs(llrs);
    return {decisions.snr(), decisions.snrs_of_parts(Demodulated::kPartSymbols), cfo,
            decisions.derotated(Demodulated::kShownSymbols)};
}

} // namespace gr::bmpgmdd
