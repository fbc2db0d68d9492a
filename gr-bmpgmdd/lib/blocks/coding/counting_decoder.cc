#include "blocks/coding/counting_decoder.h"

#include "codes/code_string.h"
#include "codes/require.h"
#include "decoders/options.h"
#include "decoders/plausibility.h"

#include <algorithm>
#include <chrono>

namespace gr::bmpgmdd {

CountingDecoder::CountingDecoder(const DecoderSettings& settings, gr::logger_ptr logger)
    : decoder_(settings.code, settings.options,
               settings.hard_input ? Decisions::kHard : Decisions::kSoft),
      takes_bytes_(settings.value_size() == 1), hard_input_(settings.hard_input),
      drop_bad_(settings.drop_bad),
      logger_(std::move(logger)), keys_{pmt::intern("ok"), pmt::intern("iterations"),
                                        pmt::intern("corrected"), pmt::intern("plausible")} {
    refuse_genie(settings.options);
    require(!settings.int8_input || !settings.hard_input,
            "int8_input is for soft values and hard_input for bits; choose one");
    const int redundancy = settings.code.n() - settings.code.k();
    require(!drop_bad_ || redundancy >= kLeastRedundancy, "drop_bad would drop every frame: the ",
            redundancy, " parity bits of ", code_string(settings.code),
            " cannot tell one from noise");
    for (long number = 0; number < 256; ++number) {
        small_numbers_.push_back(pmt::from_long(number));
    }
}

template <class Decode>
void CountingDecoder::timed(const void* values, size_t count, Decode decode) {
    const auto started = std::chrono::steady_clock::now();
    if (takes_bytes_) {
        hint_at_type(static_cast<const int8_t*>(values), count);
        decode(static_cast<const int8_t*>(values));
    } else {
        decode(static_cast<const float*>(values));
    }
    counts.nanoseconds +=
        std::chrono::nanoseconds(std::chrono::steady_clock::now() - started).count();
}

void CountingDecoder::hint_at_type(const int8_t* bytes, size_t count) {
    constexpr size_t kEnough = 1024;
    if (has_hinted_) {
        return;
    }
    const int8_t* end = bytes + std::min(count, kEnough);
    // A correlator sets bit 1 as its flag.
    if (hard_input_ && std::any_of(bytes, end, [](int8_t byte) { return (byte & ~3) != 0; })) {
        has_hinted_ = true;
        logger_->warn("hard_input takes a bit a byte, and these bytes hold more: unpack them, or "
                      "set int8_input if they are soft values");
    } else if (!hard_input_ &&
               std::all_of(bytes, end, [](int8_t byte) { return (byte & ~1) == 0; }) &&
               std::count(bytes, end, 1) > 0) {
        has_hinted_ = true;
        logger_->warn("the input is only 0 and 1, and int8_input takes 0 for an erasure: for hard "
                      "decisions, set hard_input");
    }
}

void CountingDecoder::decode(const void* values, size_t frames, uint8_t* bits,
                             FrameReport* reports) {
    timed(values, frames * decoder_.code().n(),
          [&](const auto* soft) { decoder_.decode(soft, frames, bits, reports); });
}

void CountingDecoder::decode_packet(const PacketFormat& format, const void* values,
                                    size_t info_bits, uint8_t* bits,
                                    std::vector<FrameReport>& reports) {
    const size_t earlier = reports.size();
    reports.resize(earlier + decoder_.frames_for(info_bits));
    timed(values, info_bits, [&](const auto* soft) {
        decoder_.decode_packet(format, soft, info_bits, bits, reports.data() + earlier);
    });
}

void CountingDecoder::count(const FrameReport& frame) {
    ++counts.frames;
    counts.iterations += frame.iterations;
    counts.corrected += frame.corrected;
    if (!frame.ok) {
        ++counts.failed;
    }
}

bool CountingDecoder::accept(const FrameReport& frame) {
    count(frame);
    if (drop_bad_ && !frame.plausible) {
        ++counts.frames_dropped;
        return false;
    }
    return true;
}

bool CountingDecoder::accept_packet(const std::vector<FrameReport>& frames) {
    for (const FrameReport& frame : frames) {
        count(frame);
    }
    if (drop_bad_ && !packet_report(frames).plausible) {
        counts.frames_dropped += frames.size();
        ++counts.packets_dropped;
        return false;
    }
    return true;
}

auto CountingDecoder::fields(const FrameReport& report) const -> std::array<Field, 4> {
    const auto number = [&](size_t value) {
        return value < small_numbers_.size() ? small_numbers_[value]
                                             : pmt::from_long(static_cast<long>(value));
    };
    return {Field{keys_[0], pmt::from_bool(report.ok)}, Field{keys_[1], number(report.iterations)},
            Field{keys_[2], number(report.corrected)},
            Field{keys_[3], pmt::from_bool(report.plausible)}};
}

pmt::pmt_t CountingDecoder::with_fields(pmt::pmt_t dictionary, const FrameReport& report) const {
    for (const auto& [key, value] : fields(report)) {
        dictionary = pmt::dict_add(dictionary, key, value);
    }
    return dictionary;
}

} // namespace gr::bmpgmdd
