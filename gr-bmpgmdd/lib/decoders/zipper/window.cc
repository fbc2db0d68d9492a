#include "decoders/zipper/window.h"

namespace gr::bmpgmdd {

Window::Window(const DecoderKernels& kernels, const ZipperCode& code,
               const std::shared_ptr<const Bdd>& bdd, const Plan& plan)
    : delay_(window_delay(code, plan.attempts.front().schedule.iterations)),
      chain_((code.is_ofec() ? make_ofec_chain : make_staircase_chain)(kernels, code, bdd, delay_)),
      step_decoders_(plan.make_decoders([&](const Attempt& attempt) {
          return attempt.algorithm->make_step_decoder(kernels, code, attempt.schedule);
      })) {}

bool Window::visit(StepDecoder& decoder, Step i, int age) {
    if (chain_->is_solved(i)) {
        decoder.keep(chain_->step(i), age);
        return false;
    }
    chain_->open(i);
    decoder.decode(*chain_, i, age);
    return true;
}

} // namespace gr::bmpgmdd
