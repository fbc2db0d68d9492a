// A SoapySDR driver whose air is a file of complex floats: driver=file_radio,path=FILE.
// With overflow_at=SAMPLE it reports an overflow there and loses a thousand samples.
// It writes its settings to FILE.settings, and gives silence after the end of the file.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <chrono>
#include <complex>
#include <fstream>
#include <thread>

namespace {

using Sample = std::complex<float>;

class FileRadio : public SoapySDR::Device {
public:
    explicit FileRadio(const SoapySDR::Kwargs& args)
        : path_(args.at("path")),
          overflow_at_(args.count("overflow_at") != 0 ? std::stol(args.at("overflow_at")) : -1) {}

    std::string getDriverKey() const override { return "file_radio"; }
    size_t getNumChannels(int) const override { return 1; }
    std::vector<std::string> getStreamFormats(int, size_t) const override { return {"CF32"}; }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override {
        file_.open(path_,
                   std::ios::binary | (direction == SOAPY_SDR_TX ? std::ios::out : std::ios::in));
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override {
        std::ofstream(path_ + ".settings")
            << frequency_ << ' ' << rate_ << ' ' << gain_ << ' ' << antenna_;
        return 0;
    }

    int deactivateStream(SoapySDR::Stream*, int, long long) override { return 0; }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return kMtu; }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int&, long long,
                    long) override {
        count = std::min(count, kMtu);
        file_
            .write(static_cast<const char*>(buffers[0]),
                   static_cast<std::streamsize>(count * sizeof(Sample)))
            .flush();
        return static_cast<int>(count);
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                   long) override {
        if (overflow_at_ >= 0 && position_ >= overflow_at_) {
            overflow_at_ = -1;
            file_.ignore(1000 * sizeof(Sample));
            return SOAPY_SDR_OVERFLOW;
        }
        count = std::min(count, kMtu);
        std::fill_n(static_cast<Sample*>(buffers[0]), count, 0);
        if (!file_.read(static_cast<char*>(buffers[0]),
                        static_cast<std::streamsize>(count * sizeof(Sample)))) {
            std::this_thread::sleep_for(
                std::chrono::duration<double>(static_cast<double>(count) / rate_));
        }
        position_ += static_cast<long>(count);
        return static_cast<int>(count);
    }

    std::vector<std::string> listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int, size_t, const std::string& name) override { antenna_ = name; }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 60}; }
    void setGain(int, size_t, double gain) override { gain_ = gain; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{1e6, 6e9}}; }
    void setFrequency(int, size_t, double frequency, const SoapySDR::Kwargs&) override {
        frequency_ = frequency;
    }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e5, 2e7}}; }
    void setSampleRate(int, size_t, double rate) override { rate_ = rate; }
    double getSampleRate(int, size_t) const override { return rate_; }

private:
    static constexpr size_t kMtu = 1024;

    std::string path_;
    long overflow_at_;
    long position_ = 0;
    std::fstream file_;
    double frequency_ = 0;
    double rate_ = 1e6;
    double gain_ = 0;
    std::string antenna_ = "A";
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs& args) {
    return args.count("path") != 0 ? SoapySDR::KwargsList{args} : SoapySDR::KwargsList{};
}

SoapySDR::Device* make(const SoapySDR::Kwargs& args) { return new FileRadio(args); }

const SoapySDR::Registry kRegistry("file_radio", &find, &make, SOAPY_SDR_ABI_VERSION);

} // namespace
