#include "blocks/devices/sink_kind.h"

#include <map>

namespace gr::bmpgmdd {

SinkKind kind_of(gr::block& sink) {
    static const std::map<std::string, SinkKind> kByName = {
        {"null_sink", SinkKind::kNull},
        {"fmcomms2_sink", SinkKind::kIio},
        {"fmcomms5_sink", SinkKind::kIio},
        {"device_sink", SinkKind::kIio},
        {"usrp_sink", SinkKind::kUhd},
        // These are the blocks inside gr-osmosdr's sink.
        {"hackrf_sink_c", SinkKind::kOsmosdrHackRf},
        {"bladerf_sink_c", SinkKind::kOtherDevice},
        {"freesrp_sink_c", SinkKind::kOtherDevice},
        {"redpitaya_sink_c", SinkKind::kOtherDevice},
        {"soapy_sink_c", SinkKind::kOtherDevice},
        {"xtrx_sink_c", SinkKind::kOtherDevice},
    };
    const std::string name = sink.name();
    if (name == "sink" && sink.has_msg_port(pmt::intern("cmd"))) {
        return SinkKind::kSoapy;
    }
    if (name.rfind("audio_", 0) == 0) {
        return SinkKind::kOtherDevice;
    }
    const auto found = kByName.find(name);
    return found != kByName.end() ? found->second : SinkKind::kOther;
}

} // namespace gr::bmpgmdd
