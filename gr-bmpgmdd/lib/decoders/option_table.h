#pragma once

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// Calls visit(name, value) for each option, with its least and most if it has a range. The list is
// written by tools/write_options.py.
template <class Visit> void for_each_option(decoder_options& options, Visit visit) {
    visit("algorithm", options.algorithm);
    visit("iterations", options.iterations, 1, 1000);
    visit("tail", options.tail, 0, 1000);
    visit("weights", options.weights);
    visit("llr_scale", options.llr_scale, 1e-30, 1e+30);
    visit("positive_bit", options.positive_bit, 0, 1);
    visit("threads", options.threads, 1, 256);
    visit("test_bits", options.test_bits, 1, 10);
    visit("passes", options.passes, 1, 100);
    visit("post_process", options.post_process);
}

} // namespace gr::bmpgmdd
