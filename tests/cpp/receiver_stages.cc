// Exposes the receiver's individual stages to the tests in tests/receiver.
#include "modem/rx/demodulator.h"
#include "modem/rx/equaliser.h"
#include "modem/rx/fine_cfo.h"
#include "modem/rx/frame_finder.h"
#include "modem/rx/front_end.h"
#include "modem/rx/soft_decisions.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::bmpgmdd;

namespace {

using Array = py::array_t<Sample, py::array::c_style | py::array::forcecast>;

Samples samples_of(const Array& values) { return {values.data(), values.data() + values.size()}; }

template <class T> py::array_t<T> array_of(const std::vector<T>& values) {
    return py::array_t<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

Transform numpy_fft(size_t size) {
    return
        [size, fft = py::module_::import("numpy.fft").attr("fft").cast<py::object>()](Sample* x) {
            std::copy_n(Array(fft(Array(static_cast<py::ssize_t>(size), x))).data(), size, x);
        };
}

auto cancel_spurs(const Array& input, double sps) {
    const size_t block = Spectrum::size_for(sps);
    Samples samples = samples_of(input);
    Spectrum spectrum(block, numpy_fft(block));
    SpurCanceller canceller(block);
    for (size_t first = 0; first + block <= samples.size(); first += block) {
        canceller.cancel(&samples[first]);
        spectrum.take(&samples[first]);
        canceller.watch(spectrum);
    }
    return array_of(samples);
}

// Returns the CFO and the spectral line for symbol timing after each block.
auto coarse_cfo(const Array& samples, double sps, double rolloff) {
    const size_t block = Spectrum::size_for(sps);
    Spectrum spectrum(block, numpy_fft(block));
    CoarseCfo estimator(block, sps, rolloff);
    std::vector<double> cfos;
    Samples lines;
    for (size_t first = 0; first + block <= static_cast<size_t>(samples.size()); first += block) {
        spectrum.take(samples.data() + first);
        lines.push_back(estimator.take(spectrum, 0).front());
        cfos.push_back(estimator.cfo());
    }
    return std::pair(array_of(cfos), array_of(lines));
}

// Returns the estimated clock offset after each block.
auto clock_offset(const Array& lines) {
    ClockOffset estimator(kBlockSymbols);
    std::vector<double> offsets;
    for (const Sample line : samples_of(lines)) {
        estimator.take({line});
        offsets.push_back(estimator.offset());
    }
    return array_of(offsets);
}

// Returns the time of every symbol, in samples.
auto symbol_times(const Array& lines, double sps) {
    const size_t block = Spectrum::size_for(sps);
    SymbolTiming timing(block, sps);
    std::vector<double> times;
    double start = -static_cast<double>(SymbolTiming::kReach * block);
    for (const Sample line : samples_of(lines)) {
        const SymbolTiming::Symbols symbols = timing.take(line, 0);
        for (size_t i = 0; i < symbols.count; ++i) {
            times.push_back(start + symbols.first + static_cast<double>(i) * symbols.period);
        }
        start += static_cast<double>(block);
    }
    return array_of(times);
}

auto front_end(const Array& samples, const std::vector<float>& pulse, size_t phases, double sps,
               double rolloff) {
    FrontEnd stage(pulse, phases, sps, rolloff, numpy_fft(Spectrum::size_for(sps)));
    Samples symbols;
    stage.push(samples.data(), samples.size(), symbols);
    stage.flush(symbols);
    return array_of(symbols);
}

// Returns the position, the CFO, the word's number and whether the word is inverted.
py::object find_sync_word(const Array& symbols) {
    if (const auto match = SyncDetector().find(symbols.data(), symbols.size())) {
        return py::make_tuple(match->position, match->cfo, static_cast<int>(match->word),
                              match->is_inverted);
    }
    return py::none();
}

// Returns the start and the symbols of each frame.
auto find_frames(const Array& symbols, size_t code_bits, int bits_per_symbol) {
    FrameFinder finder(code_bits, bits_per_symbol);
    finder.push(symbols.data(), symbols.size());
    finder.flush();
    py::list frames;
    while (const auto frame = finder.next()) {
        frames.append(py::make_tuple(frame->start, array_of(frame->symbols)));
    }
    return frames;
}

// Returns the code, the bits per symbol and the bytes per frame.
py::object read_mode(const Array& symbols, double cfo) {
    if (const auto mode = ModeReader().read(samples_of(symbols), cfo)) {
        return py::make_tuple(mode->code, mode->shape.bits_per_symbol(), mode->frame_bytes);
    }
    return py::none();
}

std::optional<Array> equalise(const Array& frame, const std::vector<size_t>& positions,
                              const Array& wanted) {
    std::vector<KnownSymbol> known;
    known.reserve(positions.size());
    for (const size_t position : positions) {
        known.push_back({position, wanted.at(position), 1});
    }
    const Equaliser equaliser(samples_of(frame), known);
    if (!equaliser.is_needed()) {
        return std::nullopt;
    }
    return array_of(equaliser.apply(samples_of(frame)));
}

// Returns the LLRs and the SNR, given initial estimates of each group's gain and of the noise.
auto decide_softly(const Array& symbols, size_t code_bits, int bits_per_symbol, const Array& gains,
                   float noise) {
    const waveform::FrameShape shape(code_bits, bits_per_symbol, 2);
    const Samples frame = samples_of(symbols);
    SoftDecisions decisions(shape, frame, {samples_of(gains), noise},
                            {samples_of(gains), std::vector<float>(gains.size(), 1)});
    decisions.refine();
    std::vector<float> llrs(code_bits);
    decisions.write_llrs(llrs.data());
    return std::pair(array_of(llrs), decisions.snr());
}

// Returns the LLRs, the SNR and the CFO.
auto demodulate(const Array& frame, size_t code_bits, int bits_per_symbol, int version,
                double cfo) {
    const waveform::FrameShape shape(code_bits, bits_per_symbol, version);
    std::vector<float> llrs(code_bits);
    const Demodulated found =
        version == 1
            ? demodulate_blindly(shape, samples_of(frame), cfo, llrs.data())
            : demodulate_by_pilots(shape, samples_of(frame), cfo, CfoPlace::kStart, llrs.data());
    return std::tuple(array_of(llrs), found.snr, found.cfo);
}

} // namespace

PYBIND11_MODULE(receiver_stages, module) {
    module.def("cancel_spurs", cancel_spurs);
    module.def("coarse_cfo", coarse_cfo);
    module.def("clock_offset", clock_offset);
    module.def("symbol_times", symbol_times);
    module.def("front_end", front_end);
    module.def("find_sync_word", find_sync_word);
    module.def("find_frames", find_frames);
    module.def("read_mode", read_mode);
    module.def("track_cfo", [](const Array& seen, double rough, size_t anchor) {
        return array_of(track_cfo(samples_of(seen), rough, anchor));
    });
    module.def("track_gain", [](const Array& values, std::vector<float> weights) {
        const GainTrack track = track_gain({samples_of(values), std::move(weights)});
        return std::pair(array_of(track.gains), track.error);
    });
    module.def("equalise", equalise);
    module.def("decide_softly", decide_softly);
    module.def("demodulate", demodulate);
}
