#include "decoders/zipper/window.h"

namespace gr::bmpgmdd {

Window::Window(const DecoderKernels& kernels, const ZipperCode& code,
               const std::shared_ptr<const Bdd>& bdd, const Plan& plan)
    : last_age_(plan.attempts.front().schedule.iterations - 1),
      delay_(window_delay(code, last_age_ + 1)),
      chain_((code.is_ofec() ? make_ofec_chain : make_staircase_chain)(kernels, code, bdd, delay_)),
      step_decoders_(plan.make_decoders([&](const Attempt& attempt) {
          return attempt.algorithm->make_step_decoder(kernels, code, attempt.schedule);
      })) {}

bool Window::visit(StepDecoder& decoder, Step i, int age) {
    if (chain_->is_solved(i)) {
        decoder.keep(chain_->step(i), age);
        return false;
    }
    // A word whose parity has no second check is often miscorrected. If that word were decoded at
    // the last age, the words that cross it could not undo the miscorrection.
    const ZipperCode& code = chain_->code();
    if (age == last_age_ && !code.is_continuous() && !code.has_checked_parity(i)) {
        return false;
    }
    chain_->open(i);
    decoder.decode(*chain_, i, age);
    return true;
}

} // namespace gr::bmpgmdd
