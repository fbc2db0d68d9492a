#include "codes/code_string.h"

#include "codes/require.h"

#include <charconv>
#include <cstring>
#include <optional>
#include <strings.h>

namespace gr::bmpgmdd {
namespace {

// Returns the primitive polynomial that applies if a code string names none.
unsigned usual_polynomial(Layout::System system, int m) {
    if (system == Layout::System::kAff3ct && (m == 7 || m == 8)) {
        return m == 7 ? 0x83 : 0x171;
    }
    return GaloisField::default_polynomial(m);
}

struct DmrCode {
    const char* name;
    Layout::System system;
    int row_n, row_k, column_n, column_k;
};

// "dmr" is a prefix of all the other names, so the parser must try it last.
constexpr DmrCode kDmrCodes[] = {
    {"dmr-embedded-lc", Layout::System::kDmrEmbeddedLc, 16, 11, 8, 7},
    {"dmr-short-lc", Layout::System::kDmrShortLc, 17, 12, 4, 3},
    {"dmr-single-burst", Layout::System::kDmrSingleBurst, 16, 11, 2, 1},
    {"dmr", Layout::System::kDmr, 15, 11, 13, 9},
};

void check_depth(const ProductCode& code) {
    require(code.layout.system == Layout::System::kOwn && code.layout.known_zeros() == 0,
            "a three-dimensional code supports no layout but :interleaved or :columns, so remove "
            ":aff3ct, :b= and :q=");
    require(code.matrix_bits() <= ProductCode::kMaxBits, "a frame can have at most ",
            ProductCode::kMaxBits, " bits, but this three-dimensional code has ",
            code.matrix_bits(), ". Choose shorter components");
}

void check_zeros(const ProductCode& code) {
    const Layout& layout = code.layout;
    const int corner = code.corner_bits();
    require(layout.unsent_zeros <= code.rows.k(), "B must be at most the ", code.rows.k(),
            " information bits of a row, not ", layout.unsent_zeros,
            ". B is the number of unsent zeros, as in :b=9");
    require(layout.sent_zeros < corner - layout.unsent_zeros,
            "the zeros of B and Q (:b= and :q=) leave none of the ", corner,
            " information bits for data. Reduce B or Q");
    require(layout.known_zeros() == 0 || layout.system == Layout::System::kOwn,
            "the suffixes :b= and :q= select gr-fec's shortening, which cannot be combined with "
            ":aff3ct or a DMR code");
}

class Parser {
public:
    explicit Parser(const std::string& name) : name_(name) {}

    Code code() {
        // The suffixes end the string, but they are read first, since :aff3ct changes the
        // components' default polynomials.
        const size_t layout_start = at_ = std::min(name_.find(':'), name_.size());
        while (take(":")) {
            suffix();
        }
        expect(at_ == name_.size());
        at_ = 0;
        if (take("ofec")) {
            return ofec(layout_start);
        }
        const std::optional<ProductCode> named = dmr();
        const ProductCode code = named ? *named : product();
        skip_spaces();
        expect(at_ == layout_start);
        if (is_staircase_) {
            require(code.rows == code.columns && !code.depth && code.layout.is_plain(),
                    "a staircase code has one component and no layout suffix such as :interleaved. "
                    "Write it as in 256,239:staircase");
            return with_protection(
                ZipperCode::staircase(code.rows, blocks_or(ZipperCode::kDefaultStaircaseBlocks)));
        }
        require(!is_continuous_,
                "a product code has separate frames, so it cannot be :continuous. "
                "For an endless stream, write ofec:continuous or 256,239:staircase:continuous");
        if (code.depth) {
            check_depth(code);
        }
        require(code.layout.order != Layout::Order::kColumns ||
                    code.layout.system == Layout::System::kOwn,
                ":columns cannot be combined with :aff3ct or a DMR code, each of which has its own "
                "order of bits");
        check_zeros(code);
        return with_protection(code);
    }

private:
    // Reads the rest of an oFEC string. The suffixes start at index `end`, and have already been
    // read.
    Code ofec(size_t end) {
        require(!is_staircase_ && layout_.is_plain(),
                "oFEC has its own structure and bit order, so its only suffixes are :continuous, "
                ":crc16, :crc32 and :scrambled");
        blocks_ = take("=") ? std::optional(number()) : std::nullopt;
        skip_spaces();
        expect(at_ == end, "write ofec:continuous for an endless stream, or give a number of "
                           "blocks as in ofec=256");
        return with_protection(ZipperCode::ofec(blocks_or(ZipperCode::kDefaultOfecBlocks)));
    }

    // Returns the number of blocks in a terminated chain, or nothing for an endless stream.
    std::optional<int> blocks_or(int usual) const {
        require(!is_continuous_ || !blocks_,
                "a :continuous code has no end, so it cannot have a number of blocks. Remove "
                "either :continuous or =",
                blocks_.value_or(0));
        return is_continuous_ ? std::nullopt : std::optional(blocks_.value_or(usual));
    }

    Code with_protection(Code::Structure structure) const {
        const Code code(std::move(structure), protection_);
        require(code.k() > 0, "a CRC of ", protection_.crc_bits, " bits leaves none of the ",
                code.unprotected().k(),
                " information bits for data. Choose a larger code, or remove :crc",
                protection_.crc_bits);
        return code;
    }

    void suffix() {
        if (take("aff3ct")) {
            layout_.system = Layout::System::kAff3ct;
        } else if (take("staircase")) {
            is_staircase_ = true;
            blocks_ = take("=") ? std::optional(number()) : std::nullopt;
        } else if (take("continuous")) {
            is_continuous_ = true;
        } else if (take("interleaved")) {
            set_order(Layout::Order::kInterleaved);
        } else if (take("columns")) {
            set_order(Layout::Order::kColumns);
        } else if (take("scrambled")) {
            protection_.scrambled = true;
        } else if (take("crc")) {
            const int bits = take("16") ? 16 : take("32") ? 32 : 0;
            expect(bits > 0, "the CRC suffix must be crc16 or crc32");
            require(protection_.crc_bits == 0 || protection_.crc_bits == bits,
                    "a code can have only one CRC, so choose either :crc16 or :crc32");
            protection_.crc_bits = bits;
        } else {
            const bool is_unsent = take("b");
            expect(
                (is_unsent || take("q")) && take("="),
                "the suffix after a colon must be crc16, crc32, scrambled, interleaved, columns, "
                "aff3ct, staircase, continuous, or gr-fec's shortening as in b=9 or q=3");
            (is_unsent ? layout_.unsent_zeros : layout_.sent_zeros) = number();
        }
    }

    void set_order(Layout::Order order) {
        require(
            layout_.order == Layout::Order::kUsual || layout_.order == order,
            "a frame can have only one order of bits, so choose either :interleaved or :columns");
        layout_.order = order;
    }

    std::optional<ProductCode> dmr() {
        for (const DmrCode& code : kDmrCodes) {
            if (take(code.name)) {
                expect(!take("-"),
                       "the DMR codes are dmr, dmr-embedded-lc, dmr-short-lc and dmr-single-burst");
                require(
                    layout_.system == Layout::System::kOwn,
                    "a code cannot have both DMR's layout and AFF3CT's layout, so remove :aff3ct");
                layout_.system = code.system;
                return ProductCode{Bch(code.row_n, code.row_k), Bch(code.column_n, code.column_k),
                                   layout_};
            }
        }
        return std::nullopt;
    }

    ProductCode product() {
        const Bch rows = component();
        if (take("^3") || take("\u00b3")) {
            return {rows, rows, layout_, rows};
        }
        const bool is_squared = take("^2") || take("\u00b2");
        const Bch columns = !is_squared && take_times() ? component() : rows;
        const std::optional<Bch> depth = take_times() ? std::optional(component()) : std::nullopt;
        require(!take_times(),
                "a product code has two or three dimensions, so give at most three components");
        return {rows, columns, layout_, depth};
    }

    bool take_times() { return take("x") || take("\u00d7") || take("*"); }

    Bch component() {
        const char* closing = take("(") ? ")" : take("[") ? "]" : nullptr;
        const int n = number();
        expect(take(","));
        const int k = number();
        const int d = take(",") ? number() : -1;
        const int shortening = take("-") ? number() : 0;
        const int named = take("@") ? number(take("0x") ? 16 : 10) : 0;
        expect(closing == nullptr || take(closing));

        Bch code(n, k, named);
        if (named == 0 && code.t() > 0) {
            code = Bch(n, k, usual_polynomial(layout_.system, code.field().m()));
        }
        require(d < 0 || d == code.d(), "the BCH code (", n, ",", k,
                ") has the distance d = ", code.d(), ", not ", d, ". Correct d, or omit it");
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

    void expect(bool understood,
                const char* advice =
                    "write n,k of the component code, as in 256,239. For a different code in each "
                    "dimension, write rows x columns [x depth], as in 256,239x128,113") const {
        if (understood) {
            return;
        }
        std::string shown = name_.substr(0, 60);
        for (char& letter : shown) {
            letter = letter >= ' ' && letter <= '~' ? letter : '?';
        }
        throw std::invalid_argument(text("cannot read the code '", shown, "': ", advice));
    }

    const std::string& name_;
    size_t at_ = 0;
    Layout layout_;
    Protection protection_;
    bool is_staircase_ = false;
    bool is_continuous_ = false;
    std::optional<int> blocks_;
};

std::string zipper_name(const ZipperCode& code) {
    return code.is_ofec() ? "ofec" : code.component().str() + ":staircase";
}

std::string structure_string(const Code& given) {
    if (const ZipperCode* chain = given.zipper()) {
        const std::optional<int> blocks = chain->blocks();
        return zipper_name(*chain) + (blocks ? text("=", *blocks) : ":continuous");
    }
    const ProductCode& code = *given.product();
    const Layout& layout = code.layout;
    const auto name_of = [&](const Bch& component) {
        return component.str(usual_polynomial(layout.system, component.field().m()));
    };
    std::string name = name_of(code.rows);
    name += code.rows == code.columns && !code.depth ? "" : "x" + name_of(code.columns);
    name += code.depth ? "x" + name_of(*code.depth) : "";
    name += layout.system == Layout::System::kAff3ct ? ":aff3ct" : "";
    for (const DmrCode& dmr : kDmrCodes) {
        name = layout.system == dmr.system ? dmr.name : name;
    }
    name += layout.unsent_zeros > 0 ? text(":b=", layout.unsent_zeros) : "";
    name += layout.sent_zeros > 0 ? text(":q=", layout.sent_zeros) : "";
    name += layout.order == Layout::Order::kColumns ? ":columns" : "";
    return name + (layout.order == Layout::Order::kInterleaved ? ":interleaved" : "");
}

} // namespace

Code parse_code(const std::string& name) { return Parser(name).code(); }

std::string code_string(const Code& code) {
    const auto [crc_bits, scrambled] = code.protection();
    return structure_string(code) + (crc_bits > 0 ? text(":crc", crc_bits) : "") +
           (scrambled ? ":scrambled" : "");
}

const Code& require_terminated(const Code& code, std::string_view user) {
    if (code.is_continuous()) {
        const ZipperCode chain = *parse_code(zipper_name(*code.zipper())).zipper();
        throw std::invalid_argument(
            text(user, " needs frames that can be decoded separately, and ", code_string(code),
                 " is one endless stream. Use a terminated chain instead, such as ",
                 code_string(Code(chain, code.protection()))));
    }
    return code;
}

} // namespace gr::bmpgmdd
