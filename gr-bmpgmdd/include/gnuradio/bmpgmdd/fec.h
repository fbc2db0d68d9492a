#pragma once

#include <gnuradio/bmpgmdd/api.h>
#include <gnuradio/bmpgmdd/decoder_options.h>
#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>

namespace gr::bmpgmdd {

//! These functions return encoder and decoder definitions for gr-fec's own blocks. Each packet must
//! be a whole number of frames.
BMPGMDD_API gr::fec::generic_encoder::sptr fec_encoder(const std::string& code);
BMPGMDD_API gr::fec::generic_decoder::sptr fec_decoder(const std::string& code,
                                                       const decoder_options& options = {});

} // namespace gr::bmpgmdd
