#include "codes/code_string.h"

#include "codes/require.h"

#include <charconv>
#include <cstring>
#include <strings.h>

namespace gr::bmpgmdd {
namespace {

class Parser {
public:
    explicit Parser(const std::string& name) : name_(name) {}

    ProductCode product() {
        const Bch rows = component();
        const bool has_columns = take("x") || take("\u00d7") || take("*");
        const Bch columns = has_columns ? component() : rows;
        if (!has_columns && !take("^2")) {
            take("\u00b2");
        }
        skip_spaces();
        expect(at_ == name_.size());
        return {rows, columns};
    }

private:
    Bch component() {
        const char* closing = take("(") ? ")" : take("[") ? "]" : nullptr;
        const int n = number();
        expect(take(","));
        const int k = number();
        const int d = take(",") ? number() : -1;
        const int shortening = take("-") ? number() : 0;
        const int polynomial = take("@") ? number(take("0x") ? 16 : 10) : 0;
        expect(closing == nullptr || take(closing));

        const Bch code(n, k, polynomial);
        require(d < 0 || d == code.d(), "the BCH code (", n, ",", k, ") has d = ", code.d(),
                ", not ", d);
        return code.shorten(shortening);
    }

    int number(int base = 10) {
        skip_spaces();
        int value = 0;
        const auto [end, error] =
            std::from_chars(name_.data() + at_, name_.data() + name_.size(), value, base);
        expect(error == std::errc() && value >= 0);
        at_ = end - name_.data();
        return value;
    }

    bool take(const char* token) {
        skip_spaces();
        const bool found = strncasecmp(name_.c_str() + at_, token, std::strlen(token)) == 0;
        at_ += found ? std::strlen(token) : 0;
        return found;
    }

    void skip_spaces() { at_ = std::min(name_.size(), name_.find_first_not_of(" \t\r\n", at_)); }

    void expect(bool understood) const {
        if (understood) {
            return;
        }
        std::string shown = name_.substr(0, 60);
        for (char& letter : shown) {
            letter = letter >= ' ' && letter <= '~' ? letter : '?';
        }
        throw std::invalid_argument(text("cannot read the code '", shown,
                                         "': write n,k as in 256,239, or rows x columns as in "
                                         "256,239x128,113"));
    }

    const std::string& name_;
    size_t at_ = 0;
};

} // namespace

ProductCode parse_code(const std::string& name) { return Parser(name).product(); }

} // namespace gr::bmpgmdd
