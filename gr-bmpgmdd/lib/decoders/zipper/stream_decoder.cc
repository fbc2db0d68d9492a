#include "decoders/zipper/stream_decoder.h"

#include "decoders/plausibility.h"
#include "simd/lookahead.h"

namespace gr::bmpgmdd {

StreamDecoder::StreamDecoder(const DecoderSetup& setup)
    : setup_(setup), input_(setup),
      window_(setup.kernels, *setup.code.zipper(), setup.bdds[0], setup.plan),
      reader_(setup.kernels, *setup.code.zipper()), complete_{setup.code.zipper()->reach() + 1,
                                                              kNoStep},
      records_(window_.delay() + 1),
      with_crc_(setup.crc.width() > 0 ? setup.code.unprotected().k() : 0) {}

size_t StreamDecoder::push(SoftValues values, size_t blocks, uint8_t* bits, FrameReport* reports) {
    const size_t n = setup_.code.n();
    const size_t k = setup_.code.k();
    simd::Lookahead& lookahead = simd::Lookahead::of_this_thread();
    size_t given = 0;
    for (size_t i = 0; i < blocks; ++i) {
        (values + (i + 1) * n).visit([&](const auto* next) {
            lookahead.aim_at({bits + given * k, k}, {next, i + 1 < blocks ? n * sizeof *next : 0});
        });
        load(values + i * n);
        given += slide(bits + given * k, reports + given);
    }
    return given;
}

size_t StreamDecoder::finish(uint8_t* bits, FrameReport* reports) {
    size_t given = 0;
    while (newest_ < complete_.last + window_.delay()) {
        given += slide(bits + given * setup_.code.k(), reports + given);
    }
    return given;
}

void StreamDecoder::load(SoftValues values) {
    const Step i = ++complete_.last;
    input_.take({values, static_cast<size_t>(setup_.code.n()), nullptr});
    window_.chain().load(i, input_.soft);
    record(i) = {input_.is_erased(), is_silence(input_.soft.values, input_.count()), 0};
}

size_t StreamDecoder::slide(uint8_t* bits, FrameReport* report) {
    window_.sweep(setup_.plan.attempts.front(), ++newest_, complete_,
                  [&](const Window::Visit& visit) {
                      if (visit.decoder != nullptr) {
                          record(visit.step).iterations = visit.age + 1;
                      }
                  });
    const Step leaving = newest_ - window_.delay();
    if (leaving < 1) {
        return 0;
    }
    *report = write_outputs(leaving, bits);
    return 1;
}

FrameReport StreamDecoder::write_outputs(Step i, uint8_t* bits) {
    Chain& chain = window_.chain();
    const size_t k = setup_.code.k();
    uint8_t* const all_bits = with_crc_.empty() ? bits : with_crc_.data();
    FrameReport report{false, record(i).iterations, reader_.read(i, chain.block(i), all_bits)};
    if (all_bits != bits) {
        std::copy_n(all_bits, k, bits);
    }
    const int reach = chain.code().reach();
    last_unsolved_ = is_solved(i) ? last_unsolved_ : i;
    bool are_solved = i - last_unsolved_ > reach;
    for (Step later = i + 1; are_solved && later <= i + reach; ++later) {
        are_solved = is_solved(later);
    }
    // Erasures read as zeros, which are a codeword.
    report.ok = are_solved && !record(i).is_erased && setup_.crc.passes(all_bits, k);
    if (report.ok) {
        Findings findings;
        reader_.judge(input_.soft.is_hard, findings);
        report.plausible =
            findings.are_plausible(setup_.code.protection().crc_bits) && !record(i).is_silence;
    }
    return report;
}

bool StreamDecoder::is_solved(Step i) {
    return complete_.first <= i && i <= complete_.last && window_.chain().is_solved(i);
}

} // namespace gr::bmpgmdd
