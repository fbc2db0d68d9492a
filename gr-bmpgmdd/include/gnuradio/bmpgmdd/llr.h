#pragma once

#include <gnuradio/block.h>

#include <gnuradio/bmpgmdd/api.h>
#include <optional>

namespace gr::bmpgmdd {

//! Converts received symbols to exact log-likelihood ratios (LLRs). A positive LLR means 1.
//!
//! With `int8_output`, each LLR is a signed byte in units of 1/8, with a magnitude of at most 127.
//! With a `length_tag`, the block makes a separate estimate for each packet, and converts the tag's
//! value from symbols to LLRs. With `differential`, the symbols come from GNU Radio's differential
//! encoder, and may have any carrier phase.
class BMPGMDD_API llr_block : public virtual gr::block {
public:
    using sptr = std::shared_ptr<llr_block>;

    //! Sets the noise variance per sample. With std::nullopt, the block estimates both the variance
    //! and the signal's amplitude.
    virtual void set_noise_variance(std::optional<double> noise_variance) = 0;

    //! Returns the noise variance in use.
    virtual double noise_variance() const = 0;
    //! Returns the latest estimate of the signal's amplitude, or 1 if there is no estimate.
    virtual double amplitude() const = 0;
};

//! The LLR block for real symbols, such as BPSK, PAM, or FSK after a discriminator.
class BMPGMDD_API llr_ff : public llr_block {
public:
    using sptr = std::shared_ptr<llr_ff>;

    //! \param levels the symbol levels. Level i carries the bits of i, most significant first.
    //! \param remove_dc whether to estimate a DC offset and subtract it from the symbols
    static sptr make(std::optional<double> noise_variance = std::nullopt, bool int8_output = false,
                     const std::string& length_tag = "", bool differential = false,
                     const std::vector<float>& levels = {-1, 1}, bool remove_dc = false);
};

//! The LLR block for complex symbols. Point i carries the bits of i, most significant first.
class BMPGMDD_API llr_cf : public llr_block {
public:
    using sptr = std::shared_ptr<llr_cf>;

    //! \param gains whether a second input carries the channel's complex gain for each symbol
    //! \param pre_diff_code with `differential`, the number of points by which each label advances
    //! the symbol
    static sptr make(const std::vector<gr_complex>& points,
                     std::optional<double> noise_variance = std::nullopt, bool int8_output = false,
                     const std::string& length_tag = "", bool differential = false,
                     bool gains = false, const std::vector<int>& pre_diff_code = {});
};

} // namespace gr::bmpgmdd
