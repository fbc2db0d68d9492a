#include "decoders/zipper/block_reader.h"

#include "codes/zipper_layout.h"
#include "decoders/plausibility.h"

namespace gr::bmpgmdd {
namespace {

// The test for replaced lines limits the false alarms of a frame by a union bound over all its rows
// and columns. A stream has no fixed number of lines, so it uses the number of the longest
// terminated chain.
size_t lines_in_frame(const ZipperCode& code) {
    const Step steps = code.is_continuous() ? ZipperCode::kMostBits / code.n() : code.last_step();
    return steps * (code.words() + code.half());
}

} // namespace

bool Findings::are_plausible(int crc_bits) const {
    return evidence + crc_bits >= kPlausibleEvidence && (crc_bits > 0 || !has_replaced_line);
}

BlockReader::BlockReader(const DecoderKernels& kernels, const ZipperCode& code)
    : kernels_(kernels), code_(code),
      replaced_lines_(code.words(), code.half(), lines_in_frame(code)) {}

int BlockReader::read(Step i, simd::Rows block, uint8_t* bits) {
    step_ = i;
    block_ = block;
    // This only counts the corrections, since the information bits have an order of their own.
    kernels_.read_decisions(block, 0, 1, nullptr, replaced_lines_.corrections);
    if (const std::optional<size_t> first = first_info_bit(code_, i)) {
        write_info(kernels_, code_, block, bits + *first);
    }
    return static_cast<int>(replaced_lines_.corrections.total);
}

void BlockReader::judge(bool is_hard, Findings& findings) {
    const auto every = [&](size_t step) { return block_.every(step); };
    findings.evidence += evidence_sampled_first(kernels_, every, block_.count, sample_step(block_),
                                                code_.words() * code_.parity_width());
    const size_t sent = code_.sent_part(step_).width;
    const Received received{block_.count, sent, block_.count * sent, is_hard};
    findings.has_replaced_line |=
        replaced_lines_.are_possible(received) && replaced_lines_.are_in(block_, received);
}

} // namespace gr::bmpgmdd
