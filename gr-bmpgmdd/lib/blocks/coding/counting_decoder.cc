#include "blocks/coding/counting_decoder.h"

#include "decoders/options.h"

namespace gr::bmpgmdd {

CountingDecoder::CountingDecoder(const DecoderSettings& settings, gr::logger_ptr logger)
    : decoder_(settings.parsed_code, settings.options,
               settings.input == input_format::hard_bits ? Decisions::kHard : Decisions::kSoft),
      takes_bytes_(settings.value_size() == 1), drop_bad_(settings.implausible == bad_frames::drop),
      logger_(std::move(logger)),
      inspector_(decoder_.input()), keys_{pmt::intern("ok"), pmt::intern("iterations"),
                                          pmt::intern("corrected"), pmt::intern("plausible")} {
    for (const std::string& warning : unused_options(decoder_.code(), settings.options)) {
        logger_->warn("{}", warning);
    }
    if (settings.packs_across_gaps()) {
        logger_->warn("packed_output shifts all later bytes after a missing frame, because the {} "
                      "bits of a frame are not a whole number of bytes. Turn packed_output off, "
                      "or choose a code whose k is a multiple of 8",
                      decoder_.code().k());
    }
    for (long number = 0; number < 256; ++number) {
        small_numbers_.push_back(pmt::from_long(number));
    }
}

SoftValues CountingDecoder::values_of(const void* items, size_t count) {
    if (!takes_bytes_) {
        return static_cast<const float*>(items);
    }
    const auto* bytes = static_cast<const int8_t*>(items);
    if (const char* advice = inspector_.inspect(bytes, count)) {
        logger_->warn("{}", advice);
    }
    return bytes;
}

void CountingDecoder::decode_packet(const PacketFormat& format, const void* values,
                                    size_t info_bits, uint8_t* bits,
                                    std::vector<FrameReport>& reports) {
    const size_t earlier = reports.size();
    reports.resize(earlier + decoder_.frames_for(info_bits));
    const SoftValues soft = values_of(values, info_bits);
    timed([&] { decoder_.decode_packet(format, soft, info_bits, bits, reports.data() + earlier); });
}

bool CountingDecoder::accept(const FrameReport* frames, size_t count) {
    bool is_dropped = false;
    for (const FrameReport* frame = frames; frame != frames + count; ++frame) {
        ++counts.frames;
        counts.iterations += frame->iterations;
        counts.corrected += frame->corrected;
        if (!frame->ok) {
            ++counts.failed;
        }
        advise(*frame);
        is_dropped |= drop_bad_ && !frame->plausible;
    }
    if (is_dropped) {
        counts.frames_dropped += count;
    }
    return !is_dropped;
}

void CountingDecoder::advise(const FrameReport& frame) {
    if (!frame.ok && !advice_on_failure.empty()) {
        logger_->warn("{}", advice_on_failure);
        advice_on_failure.clear();
    }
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
