#include "alignment/trials.h"

#include "alignment/soft_metric.h"

namespace gr::bmpgmdd {

Trials::Trials(const Decoder& decoder)
    : decoder_(decoder), n_(decoder.code().n()), encoder_(Encoder::make(decoder.code())) {}

void Trials::begin(const SoftStream& stream, uint64_t first) {
    stream_ = &stream;
    awaited_end_ = 0;
    results_.erase(results_.begin(), results_.lower_bound(first));
}

bool Trials::is_complete(uint64_t place) const {
    const size_t allowance = stream_->has_ended ? most_missing_values(decoder_.code()) : 0;
    return place < stream_->end && place + n_ <= stream_->end + allowance;
}

bool Trials::has_arrived(uint64_t place) {
    if (awaited_end_ == 0 && !stream_->has_ended && !is_complete(place)) {
        awaited_end_ = place + n_;
    }
    return awaited_end_ == 0 && is_complete(place);
}

size_t Trials::values_from(uint64_t first, uint64_t end) const {
    return std::min(end, stream_->end) - first;
}

void Trials::decode_ahead(const std::vector<uint64_t>& places) {
    std::vector<uint64_t> wanted;
    std::copy_if(places.begin(), places.end(), std::back_inserter(wanted),
                 [&](uint64_t place) { return is_complete(place) && !is_decoded(place); });
    if (wanted.empty()) {
        return;
    }
    // A tag on every value must not fill the memory with the bits of thousands of frames.
    while (results_.size() > 64 * static_cast<size_t>(decoder_.options().threads)) {
        results_.erase(std::prev(results_.end()));
    }
    const uint64_t first = wanted.front();
    const SoftValues values = stream_->at(first, values_from(first, wanted.back() + n_));
    std::vector<FrameJob> jobs;
    for (const uint64_t place : wanted) {
        std::vector<uint8_t>& bits = results_[place].bits;
        bits.resize(decoder_.code().k());
        jobs.push_back({values + (place - first), values_from(place, place + n_), bits.data()});
    }
    std::vector<FrameReport> reports(jobs.size());
    decoder_.decode(jobs, reports.data());
    for (size_t i = 0; i < jobs.size(); ++i) {
        results_[wanted[i]].report = reports[i];
    }
}

const Trials::Result& Trials::result(uint64_t place) {
    if (!has_arrived(place)) {
        return failure_;
    }
    if (!is_decoded(place)) {
        decode_ahead({place});
    }
    return results_[place];
}

bool Trials::decodes_as_easily(uint64_t place, const FrameReport& other) {
    if (!has_arrived(place)) {
        return false;
    }
    const size_t count = values_from(place, place + n_);
    return decoder_.decodes_as_easily({stream_->at(place, count), count, nullptr}, other);
}

std::vector<uint8_t> Trials::code_bits(uint64_t place) {
    std::vector<uint8_t> bits(n_);
    encoder_->encode(result(place).bits.data(), bits.data());
    return bits;
}

int Trials::compare(uint64_t earlier, uint64_t later, bool compares_ends) {
    const size_t count = values_from(earlier, later + n_);
    const bool is_hard = decoder_.input() == Decisions::kHard;
    const float sign = decoder_.options().positive_bit == 1 ? 1 : -1;
    std::vector<float> values(later + n_ - earlier);
    stream_->at(earlier, count).visit([&](const auto* given) {
        std::transform(given, given + count, values.begin(), [=](auto value) {
            return is_hard ? sign_of_bit(static_cast<int8_t>(value)) : sign * value;
        });
    });
    return better_fit(values, code_bits(earlier), code_bits(later), compares_ends);
}

} // namespace gr::bmpgmdd
