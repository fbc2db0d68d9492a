#pragma once

#include <gnuradio/block.h>

#include <gnuradio/bmpgmdd/api.h>
#include <optional>

namespace gr::bmpgmdd {

//! Symbols in, exact LLRs out. A positive LLR means 1.
//! With `int8_output`, each is a signed byte that counts eighths, up to 127.
//! With a `length_tag`, each packet has an estimate of its own, and its tag comes out in LLRs.
//! With `differential`, the symbols are from GNU Radio's differential encoder, at any phase.
class BMPGMDD_API llr_block : public virtual gr::block {
public:
    using sptr = std::shared_ptr<llr_block>;

    //! The variance of one sample. With none, it is estimated along with the amplitude.
    virtual void set_noise_variance(std::optional<double> noise_variance) = 0;

    //! The variance in use.
    virtual double noise_variance() const = 0;
    //! The last amplitude that a signal showed, or 1.
    virtual double amplitude() const = 0;
};

//! For real symbols, such as BPSK, PAM, or FSK behind a discriminator.
class BMPGMDD_API llr_ff : public llr_block {
public:
    using sptr = std::shared_ptr<llr_ff>;

    //! \param levels level i carries the bits of i, the most significant first
    //! \param remove_dc estimate a DC offset, and subtract it from the symbols
    static sptr make(std::optional<double> noise_variance = std::nullopt, bool int8_output = false,
                     const std::string& length_tag = "", bool differential = false,
                     const std::vector<float>& levels = {-1, 1}, bool remove_dc = false);
};

//! For complex symbols. Point i carries the bits of i, the most significant first.
class BMPGMDD_API llr_cf : public llr_block {
public:
    using sptr = std::shared_ptr<llr_cf>;

    //! \param gains a second input has what the channel multiplied each symbol by
    //! \param pre_diff_code with `differential`, the number of points by which each label steps on
    static sptr make(const std::vector<gr_complex>& points,
                     std::optional<double> noise_variance = std::nullopt, bool int8_output = false,
                     const std::string& length_tag = "", bool differential = false,
                     bool gains = false, const std::vector<int>& pre_diff_code = {});
};

} // namespace gr::bmpgmdd
