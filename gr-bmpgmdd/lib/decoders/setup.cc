#include "decoders/setup.h"

#include "codes/require.h"
#include "decoders/options.h"

namespace gr::bmpgmdd {
namespace {

// Components that equal the rows share their tables.
std::vector<std::shared_ptr<const Bdd>> bdds_of(const Code& code) {
    std::vector<std::shared_ptr<const Bdd>> bdds;
    for (const Bch& component : code.components()) {
        bdds.push_back(!bdds.empty() && component == code.rows() ? bdds[0] : Bdd::make(component));
    }
    return bdds;
}

} // namespace

DecoderSetup::DecoderSetup(const Code& code, const decoder_options& options, Decisions input,
                           const SearchTuning& tuning)
    : code(code), options(resolve(code.unprotected(), options)), input(input),
      plan(plan_for(code, options, input, tuning)),
      automatic_scale(code.unprotected(), plan.gap_db), crc(code),
      scrambling(scrambling_sequence(code)), bdds(bdds_of(code)) {
    require(input == Decisions::kSoft || options.positive_bit == 1,
            "positive_bit has no meaning with hard_input, because the input is bits and not soft "
            "values; leave positive_bit at 1");
}

} // namespace gr::bmpgmdd
