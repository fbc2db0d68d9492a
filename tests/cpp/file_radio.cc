// A SoapySDR driver that imitates real drivers, and uses a file of complex floats as its channel.
//
// The driver transmits in real time and only in complete buffers, from a queue that it discards on
// closing. It receives the file at full speed, and then silence in real time. It logs its events in
// FILE.log.
//
//   path=FILE
//   queue=N, buffer=N   in samples
//   ends_bursts=1       END_BURST pads the current buffer, as Pluto's driver does (HackRF's does
//   not) overflow_at=N       reports an overflow at that sample, and drops 1,000 samples
//   underflow_at=N      reports an underflow at that sample
//   fails=HOW           timeout, error, throw, hang or overflow
//   fails_at=WHEN       make, setup, activate, close, or the number of a sample
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <atomic>
#include <chrono>
#include <complex>
#include <condition_variable>
#include <deque>
#include <fstream>
#include <thread>

namespace {

using Sample = std::complex<float>;
using Clock = std::chrono::steady_clock;
using std::chrono::microseconds;

class FileRadio : public SoapySDR::Device {
public:
    explicit FileRadio(SoapySDR::Kwargs args)
        : args_(std::move(args)), buffer_size_(number("buffer", 4096)),
          overflow_at_(number("overflow_at", -1)), underflow_at_(number("underflow_at", -1)),
          dies_at_(number("fails_at", -1)), log_(args_.at("path") + ".log") {
        fail_if_at("make");
    }

    std::string getDriverKey() const override { return "file_radio"; }
    size_t getNumChannels(int) const override { return 1; }
    std::vector<std::string> getStreamFormats(int, size_t) const override { return {"CF32"}; }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return buffer_size_; }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override {
        fail_if_at("setup");
        sends_ = direction == SOAPY_SDR_TX;
        file_.open(text("path"), std::ios::binary | (sends_ ? std::ios::out : std::ios::in));
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override {
        log_ << frequency_ << ' ' << rate_ << ' ' << gain_ << ' ' << antenna_
             << (automatic_gain_ ? " automatic" : "") << std::endl;
        if (const int error = fail_if_at("activate"); error != 0) {
            dies_at_ = 0;
            return error;
        }
        is_open_ = true;
        if (sends_) {
            sender_ = std::thread([this] { send(); });
        }
        return 0;
    }

    int deactivateStream(SoapySDR::Stream*, int, long long) override { return 0; }

    void closeStream(SoapySDR::Stream*) override {
        fail_if_at("close");
        is_open_ = false;
        if (sender_.joinable()) {
            sender_.join();
        }
        queue_.clear();
        current_buffer_.clear();
        file_.close();
        log_ << "closed" << std::endl;
    }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int& flags,
                    long long, long timeout) override {
        if (is_dead() && text("fails") != "timeout") {
            return fail(timeout);
        }
        if (underflow_at_ >= 0 && position_ >= underflow_at_) {
            underflow_at_ = -1;
            return SOAPY_SDR_UNDERFLOW;
        }
        std::unique_lock lock(mutex_);
        const size_t room = std::max<size_t>(1, number("queue", 1 << 22) / buffer_size_);
        if (!changed_.wait_for(lock, microseconds(timeout), [&] { return queue_.size() < room; })) {
            return SOAPY_SDR_TIMEOUT;
        }
        const auto* samples = static_cast<const Sample*>(buffers[0]);
        const size_t taken = std::min(count, buffer_size_ - current_buffer_.size());
        current_buffer_.insert(current_buffer_.end(), samples, samples + taken);
        if ((flags & SOAPY_SDR_END_BURST) != 0 && taken == count) {
            log_ << "end of burst" << std::endl;
            current_buffer_.resize(number("ends_bursts", 0) != 0 ? buffer_size_
                                                                 : current_buffer_.size());
        }
        if (current_buffer_.size() == buffer_size_) {
            queue_.emplace_back().swap(current_buffer_);
            changed_.notify_all();
        }
        return static_cast<int>(taken);
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                   long timeout) override {
        if (is_dead()) {
            return fail(timeout);
        }
        if (overflow_at_ >= 0 && position_ >= overflow_at_) {
            overflow_at_ = -1;
            file_.ignore(1000 * sizeof(Sample));
            return SOAPY_SDR_OVERFLOW;
        }
        count = std::min(count, buffer_size_);
        std::fill_n(static_cast<Sample*>(buffers[0]), count, 0);
        if (!file_.read(static_cast<char*>(buffers[0]), bytes_in(count))) {
            std::this_thread::sleep_for(time_for(count));
        }
        position_ += static_cast<long>(count);
        return static_cast<int>(count);
    }

    std::vector<std::string> listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int, size_t, const std::string& name) override { antenna_ = name; }
    bool hasGainMode(int direction, size_t) const override { return direction == SOAPY_SDR_RX; }
    void setGainMode(int, size_t, bool automatic) override { automatic_gain_ = automatic; }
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
    std::string text(const char* key) const { return args_.count(key) != 0 ? args_.at(key) : ""; }
    long number(const char* key, long otherwise) const {
        return std::isdigit(text(key).c_str()[0]) != 0 ? std::stol(text(key)) : otherwise;
    }
    static std::streamsize bytes_in(size_t samples) {
        return static_cast<std::streamsize>(samples * sizeof(Sample));
    }
    std::chrono::nanoseconds time_for(size_t samples) const {
        return std::chrono::nanoseconds(std::lround(1e9 * static_cast<double>(samples) / rate_));
    }

    bool is_dead() const { return dies_at_ >= 0 && position_ >= dies_at_; }
    int fail_if_at(const char* when) { return text("fails_at") == when ? fail(0) : 0; }

    int fail(long timeout) {
        const std::string how = text("fails");
        if (!has_failed_.exchange(true)) {
            log_ << "failed" << std::endl;
        }
        if (how == "throw") {
            throw std::runtime_error("Unable to create buffer!");
        }
        std::this_thread::sleep_for(microseconds(how == "hang"      ? 100'000'000
                                                 : how == "timeout" ? timeout
                                                                    : 100));
        return how == "error"      ? SOAPY_SDR_STREAM_ERROR
               : how == "overflow" ? SOAPY_SDR_OVERFLOW
                                   : SOAPY_SDR_TIMEOUT;
    }

    // A buffer is written to the file after its transmission time has passed.
    void send() {
        Clock::time_point due = Clock::now();
        while (is_open_ && !is_dead()) {
            std::unique_lock lock(mutex_);
            if (queue_.empty()) {
                changed_.wait_for(lock, microseconds(5000));
                due = Clock::now();
                continue;
            }
            lock.unlock();
            std::this_thread::sleep_until(due += time_for(buffer_size_));
            lock.lock();
            if (is_open_) {
                const auto* bytes = reinterpret_cast<const char*>(queue_.front().data());
                file_.write(bytes, bytes_in(buffer_size_)).flush();
                position_ += static_cast<long>(buffer_size_);
                queue_.pop_front();
                changed_.notify_all();
            }
        }
        if (is_dead() && !has_failed_.exchange(true)) {
            log_ << "failed" << std::endl;
        }
    }

    SoapySDR::Kwargs args_;
    size_t buffer_size_;
    long overflow_at_;
    long underflow_at_;
    long dies_at_;
    std::ofstream log_;
    std::fstream file_;
    bool sends_ = false;
    std::atomic<long> position_ = 0; // samples transmitted or received
    std::atomic<bool> is_open_ = false, has_failed_ = false;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Sample> current_buffer_;
    std::deque<std::vector<Sample>> queue_;
    std::thread sender_;

    double frequency_ = 0;
    double rate_ = 1e6;
    double gain_ = 0;
    bool automatic_gain_ = false;
    std::string antenna_ = "A";
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs& args) {
    return args.count("path") != 0 ? SoapySDR::KwargsList{args} : SoapySDR::KwargsList{};
}

SoapySDR::Device* make(const SoapySDR::Kwargs& args) { return new FileRadio(args); }

const SoapySDR::Registry kRegistry("file_radio", &find, &make, SOAPY_SDR_ABI_VERSION);

} // namespace
