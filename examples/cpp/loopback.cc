// Encodes a frame and decodes it again, in a C++ flowgraph.
#include <gnuradio/blocks/add_const_ff.h>
#include <gnuradio/blocks/char_to_float.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/bmpgmdd/product_decoder.h>
#include <gnuradio/bmpgmdd/product_encoder.h>
#include <gnuradio/top_block.h>

#include <iostream>

int main() {
    std::vector<uint8_t> info(57 * 57 - 32);
    for (size_t i = 0; i < info.size(); i += 3) {
        info[i] = 1;
    }
    gr::bmpgmdd::decoder_config config;
    config.code = "64,57:crc32:scrambled";
    config.options.algorithm = "bmp-chase";
    config.implausible = gr::bmpgmdd::bad_frames::drop;

    const auto sink = gr::blocks::vector_sink_b::make();
    const std::vector<gr::basic_block_sptr> chain = {
        gr::blocks::vector_source_b::make(info),    gr::bmpgmdd::product_encoder::make(config.code),
        gr::blocks::char_to_float::make(),          gr::blocks::add_const_ff::make(-0.5F),
        gr::bmpgmdd::product_decoder::make(config), sink};
    const auto graph = gr::make_top_block("loopback");
    for (size_t i = 0; i + 1 < chain.size(); ++i) {
        graph->connect(chain[i], 0, chain[i + 1], 0);
    }
    graph->run();

    const bool intact = sink->data() == info;
    std::cout << (intact ? "the data arrived\n" : "the data was damaged\n");
    return intact ? 0 : 1;
}
