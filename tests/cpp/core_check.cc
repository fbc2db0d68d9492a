// Checks of the core that need no Python, so that they also run cross-built and under sanitizers.
#include "checks.h"

int main() {
    checks::kernels_match_their_plain_statements();
    checks::decoders_agree_on_every_target();
    checks::word_decoders_agree_on_every_target();
    checks::parsers_survive_any_input();
    std::cout << "core: " << checks::passed << " passed, " << checks::failed << " failed\n";
    return checks::failed == 0 ? 0 : 1;
}
