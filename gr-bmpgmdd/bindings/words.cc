// This file binds the encoder and the decoders of a single component code. They accept any number
// of words.
#include "arrays.h"
#include "codes/word_encoder.h"
#include "decoders/words/word_decoder.h"

#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::bmpgmdd {
namespace {

Array<uint8_t> codewords_for(const Bch& code, const Array<uint8_t>& info) {
    const size_t count = frames_in(info, code.k());
    Array<uint8_t> words = frames_of<uint8_t>(count, code.n());
    uint8_t* out = words.mutable_data();
    const py::gil_scoped_release unlocked;
    encode_words(code, info.data(), count, out);
    return words;
}

// Returns the codewords, and a flag for each word that is 1 if decoding succeeded.
py::tuple decode_words(const WordDecoder& decoder, const Array<uint8_t>& words,
                       const std::optional<Array<uint8_t>>& erasures) {
    const size_t count = frames_in(words, decoder.code().n());
    require(!erasures || erasures->size() == words.size(), "each bit needs one erasure flag");
    Array<uint8_t> codewords = frames_of<uint8_t>(count, decoder.code().n());
    Array<uint8_t> ok = vector_of<uint8_t>(count);
    uint8_t* out = codewords.mutable_data();
    uint8_t* flags = ok.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        decoder.decode(words.data(), erasures ? erasures->data() : nullptr, count, out, flags);
    }
    return py::make_tuple(codewords, ok);
}

Array<float> posteriors_of_words(const WordDecoder& decoder, const Array<float>& llrs,
                                 int test_bits) {
    const size_t count = frames_in(llrs, decoder.code().n());
    Array<float> posteriors = frames_of<float>(count, decoder.code().n());
    float* out = posteriors.mutable_data();
    const py::gil_scoped_release unlocked;
    decoder.decode_soft(llrs.data(), count, test_bits, out);
    return posteriors;
}

} // namespace

void bind_words(py::module_& module) {
    module.def("encode_words", &codewords_for);
    py::class_<WordDecoder>(module, "WordDecoder")
        .def(py::init<const Bch&>())
        .def("decode", &decode_words)
        .def("decode_soft", &posteriors_of_words);
}

} // namespace gr::bmpgmdd
