#pragma once

#include "codes/encoder.h"

namespace gr::bmpgmdd {

std::unique_ptr<Encoder> make_zipper_encoder(const ZipperCode& code);

} // namespace gr::bmpgmdd
