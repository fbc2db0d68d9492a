// This file binds the inner loops of `bmpgmdd identify`.
#include "arrays.h"
#include "identification/codeword_counts.h"
#include "identification/word_evidence.h"

#include <pybind11/stl.h>

#include <cmath>

namespace py = pybind11;

namespace gr::bmpgmdd {
namespace {

// Returns a table of counts for each polynomial, followed by the tables for the inverted bits.
Array<uint32_t> codeword_counts(const std::vector<unsigned>& polynomials,
                                const Array<uint8_t>& bits) {
    require(!polynomials.empty(), "at least one polynomial is needed");
    const int m = std::ilogb(polynomials.front());
    require_range("the degree", m, GaloisField::kMinDegree, GaloisField::kMaxDegree);
    const size_t table_size = size_t{kMostCountedErrors} * kCountedKinds << m;
    Array<uint32_t> counts = frames_of<uint32_t>(2 * polynomials.size(), table_size);
    uint32_t* table = counts.mutable_data();
    const py::gil_scoped_release unlocked;
    std::fill_n(table, counts.size(), 0);
    for (const bool inverts : {false, true}) {
        for (const unsigned polynomial : polynomials) {
            count_codewords(GaloisField(m, polynomial), bits.data(), bits.size(), inverts, table);
            table += table_size;
        }
    }
    return counts;
}

Array<float> word_evidence(const Bch& code, const Array<float>& llrs) {
    Array<float> evidence = vector_of<float>(llrs.size());
    float* out = evidence.mutable_data();
    const py::gil_scoped_release unlocked;
    WordEvidence(code).find(llrs.data(), llrs.size(), out);
    return evidence;
}

} // namespace

void bind_identification(py::module_& module) {
    module.def("codeword_counts", &codeword_counts);
    module.def("word_evidence", &word_evidence);
}

} // namespace gr::bmpgmdd
