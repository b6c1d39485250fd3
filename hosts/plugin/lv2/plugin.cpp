// The binary of every LV2 plug-in. It learns which machine it is from the folder that it has been
// copied into.
#include <fmt/format.h>
#include <lv2/core/lv2.h>
#include <lv2/core/lv2_util.h>
#include <lv2/worker/worker.h>

#include <cmath>
#include <deque>

#include "engine/text/quantity.hpp"
#include "hosts/plugin/adapter.hpp"
#include "hosts/plugin/lv2/ports.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph::plugin::lv2 {
namespace {

/// The decimal that was meant by a float, so that 0.1 on a port is 0.1 on the command line.
double decimal_of(float value) {
  std::array<char, 32> text{};
  std::string_view digits(text.data(),
                          fmt::format_to_n(text.data(), text.size(), "{}", value).size);
  return *take_number(digits);
}

class Plugin {
 public:
  static Plugin& of(LV2_Handle handle) { return *static_cast<Plugin*>(handle); }

  Plugin(std::string_view uri, double rate, const LV2_Worker_Schedule* worker)
      : effect_(Bundle::load(own_binary().parent_path().string(), builtin_nodes()),
                asking(worker)) {
    const std::vector<Wiring>& wirings = effect_.bundle.wirings;
    const auto wiring = std::ranges::find(wirings, uri.substr(uri.rfind(':') + 1), &Wiring::name);
    if (wiring == wirings.end())
      throw UsageError("the plug-in has been exported again with other channels");
    effect_.prepare(rate, *wiring);
    ports_ = ports_of(effect_.bundle, effect_.parameters, *wiring);
    data_.resize(ports_.size());
    for (const Port& port : ports_) {
      const bool is_control = port.kind == Port::Kind::parameter;
      seen_.push_back(
          is_control && !is_enabling(port) ? static_cast<float>(effect_.value(port.index)) : 1);
    }
    if (worker == nullptr) maker_ = std::this_thread::get_id();
  }

  void connect(std::uint32_t port, void* data) {
    if (port < data_.size()) data_[port] = static_cast<float*>(data);
  }

  void activate() {
    effect_.activate();
    is_first_ = true;
  }
  void deactivate() { effect_.deactivate(); }

  void run(std::uint32_t frames) {
    // A program that makes and runs a plug-in on one thread, and lends it no worker, is working
    // through a file. Those, such as lv2apply and ffmpeg, never say that they are free-wheeling.
    bool is_bouncing = is_first_ && maker_ == std::this_thread::get_id();
    is_first_ = is_first_ && frames == 0;
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      const Port& port = ports_[i];
      if (port.kind == Port::Kind::input && port.index == 0) {
        effect_.connect_input(port.bus, as_input(bus_from(i)));
      } else if (port.kind == Port::Kind::output && port.index == 0) {
        effect_.connect_output(bus_from(i));
      } else if (port.kind == Port::Kind::free_wheeling && data_[i] != nullptr) {
        is_bouncing = is_bouncing || *data_[i] > 0;
      } else if (port.kind == Port::Kind::parameter && data_[i] != nullptr && !is_meter(port)) {
        read_control(port, *data_[i], seen_[i]);
      }
    }
    effect_.set_bouncing(is_bouncing);
    effect_.end_block(frames);
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      const Port& port = ports_[i];
      if (data_[i] == nullptr) continue;
      if (port.kind == Port::Kind::latency) *data_[i] = static_cast<float>(effect_.latency());
      if (port.kind == Port::Kind::unused_meter) *data_[i] = 0;
      if (is_meter(port)) *data_[i] = static_cast<float>(effect_.value(port.index));
    }
  }

  LV2_Worker_Status work(LV2_Worker_Respond_Function /*respond*/,
                         LV2_Worker_Respond_Handle /*handle*/, std::uint32_t /*size*/,
                         const void* /*data*/) {
    effect_.service();
    return LV2_WORKER_SUCCESS;
  }

 private:
  static Effect::Ask asking(const LV2_Worker_Schedule* worker) {
    if (worker == nullptr) return {};
    return [worker] { return worker->schedule_work(worker->handle, 1, "") == LV2_WORKER_SUCCESS; };
  }

  [[nodiscard]] bool is_enabling(const Port& port) const {
    return effect_.parameters[port.index].name == own::bypass;
  }
  [[nodiscard]] bool is_meter(const Port& port) const {
    return port.kind == Port::Kind::parameter &&
           effect_.parameters[port.index].source == HostParameter::Source::meter;
  }

  /// The channels that start at that port.
  [[nodiscard]] Output bus_from(std::size_t first) const {
    std::size_t end = first + 1;
    while (end < ports_.size() && ports_[end].kind == ports_[first].kind && ports_[end].index > 0)
      ++end;
    return std::span(data_).subspan(first, end - first);
  }

  void read_control(const Port& port, float value, float& seen) {
    if (!std::isfinite(value) || std::exchange(seen, value) == value) return;
    const double initial = effect_.parameters[port.index].initial;
    if (is_enabling(port)) return effect_.set(port.index, value > 0 ? 0 : 1);
    effect_.set(port.index, value == static_cast<float>(initial) ? initial : decimal_of(value));
  }

  Effect effect_;
  std::vector<Port> ports_;
  std::vector<float*> data_;  // by port
  std::vector<float> seen_;   // likewise
  std::thread::id maker_;
  bool is_first_ = true;
};

LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate, const char* /*folder*/,
                       const LV2_Feature* const* features) try {
  return new Plugin(
      descriptor->URI, rate,
      static_cast<const LV2_Worker_Schedule*>(lv2_features_data(features, LV2_WORKER__schedule)));
} catch (const std::exception& error) {
  complain(error);
  return nullptr;
}

const void* extension_data(const char* uri) {
  static constexpr LV2_Worker_Interface worker{
      entry<&Plugin::work, LV2_WORKER_ERR_UNKNOWN>,
      [](LV2_Handle, std::uint32_t, const void*) { return LV2_WORKER_SUCCESS; }, nullptr};
  return std::string_view(uri) == LV2_WORKER__interface ? &worker : nullptr;
}

struct Descriptors {
  Descriptors() {
    const Bundle bundle = Bundle::read(own_binary().parent_path().string());
    for (const Wiring& wiring : bundle.wirings) {
      all.push_back({uris.emplace_back(bundle.uri + ":" + wiring.name()).c_str(), instantiate,
                     entry<&Plugin::connect>, entry<&Plugin::activate>, entry<&Plugin::run>,
                     entry<&Plugin::deactivate>,
                     [](LV2_Handle handle) { delete &Plugin::of(handle); }, extension_data});
    }
  }

  std::deque<std::string> uris;
  std::vector<LV2_Descriptor> all;
};

}  // namespace
}  // namespace tapegraph::plugin::lv2

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) try {
  static const tapegraph::plugin::lv2::Descriptors descriptors;
  return index < descriptors.all.size() ? &descriptors.all[index] : nullptr;
} catch (const std::exception& error) {
  tapegraph::plugin::complain(error);
  return nullptr;
}
