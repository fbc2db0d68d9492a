#pragma once

#include <iostream>
#include <random>
#include <string>

namespace checks {

inline int passed = 0;
inline int failed = 0;
inline std::string context;
inline std::mt19937 random(1);

inline void expect(bool passes, const std::string& behaviour) {
    ++(passes ? passed : failed);
    if (!passes) {
        std::cout << "FAILED: " << behaviour << " (" << context << ")\n";
    }
}

inline unsigned below(size_t limit) { return random() % limit; }

void kernels_match_their_plain_statements();
void decoders_agree_on_every_target();
void word_decoders_agree_on_every_target();
void parsers_survive_any_input();

} // namespace checks
