// It reads the plug-in's description with lilv. LV2 has no events, so it cuts a block at each
// point.
#include <fmt/format.h>
#include <lilv/lilv.h>
#include <lv2/presets/presets.h>
#include <lv2/units/units.h>
#include <lv2/worker/worker.h>

#include <atomic>
#include <map>
#include <sstream>

#include "tests/plugins/host.hpp"

namespace tapegraph::test {
namespace {

class Lv2Host final : public PluginHost {
 public:
  Lv2Host(const std::string& path, std::size_t channels, bool lends_worker)
      : lends_worker_(lends_worker) {
    lilv_world_load_bundle(world_.get(),
                           keep(lilv_new_file_uri(world_.get(), nullptr, (path + "/").c_str())));
    const LilvPlugins* all = lilv_world_get_all_plugins(world_.get());
    const std::string ending = channels == 1   ? ":mono"
                               : channels == 2 ? ":stereo"
                                               : fmt::format(":{}ch", channels);
    LILV_FOREACH(plugins, i, all) {
      const LilvPlugin* each = lilv_plugins_get(all, i);
      if (std::string_view(lilv_node_as_uri(lilv_plugin_get_uri(each))).ends_with(ending))
        plugin_ = each;
    }
    insist(plugin_ != nullptr, "the plug-in does not take those channels");
    const std::uint32_t count = lilv_plugin_get_num_ports(plugin_);
    values_.resize(count);
    std::vector<float> lows(count);
    std::vector<float> highs(count);
    lilv_plugin_get_port_ranges_float(plugin_, lows.data(), highs.data(), values_.data());
    for (std::uint32_t i = 0; i < count; ++i) add_port(i, lows[i], highs[i]);
    inputs = in_ports_.size() - side_channels;
    outputs = out_ports_.size();
  }

  ~Lv2Host() override {
    if (is_active_) lilv_instance_deactivate(instance_.get());
  }

  void start(double rate) override {
    if (std::exchange(rate_, rate) != rate) {
      const LV2_Feature feature{LV2_WORKER__schedule, &schedule_};
      const std::array<const LV2_Feature*, 2> features{lends_worker_ ? &feature : nullptr};
      instance_.reset(lilv_plugin_instantiate(plugin_, rate, features.data()));
      insist(instance_ != nullptr, "the plug-in could not be made");
      for (const std::uint32_t port : control_ports_)
        lilv_instance_connect_port(instance_.get(), port, &values_[port]);
    }
    lilv_instance_activate(instance_.get());
    is_active_ = true;
  }

  void stop() override {
    lilv_instance_deactivate(instance_.get());
    is_active_ = false;
  }

  void reset() override {
    stop();
    start(rate_);
  }

  void process(Output in, Output out, std::uint32_t frames,
               std::span<const Point> points) override {
    values_[free_wheeling_] = is_bouncing ? 1 : 0;
    if (tempo > 0 && tempo_ != 0) values_[tempo_] = static_cast<float>(tempo);
    std::uint32_t at = 0;
    const auto run_to = [&](std::uint32_t end) {
      for (std::size_t c = 0; c < in_ports_.size(); ++c)
        lilv_instance_connect_port(instance_.get(), in_ports_[c],
                                   c < in.size() ? in[c] + at : nullptr);
      for (std::size_t c = 0; c < out_ports_.size(); ++c)
        lilv_instance_connect_port(instance_.get(), out_ports_[c], out[c] + at);
      lilv_instance_run(instance_.get(), end - std::exchange(at, end));
    };
    for (const Point& point : points) {
      if (point.frame > at) run_to(point.frame);
      values_[point.id] = static_cast<float>(point.number);
    }
    run_to(frames);
    latency = static_cast<std::size_t>(values_[latency_]);
  }

  void idle() override {
    if (!has_work_.exchange(false)) return;
    const auto* worker = static_cast<const LV2_Worker_Interface*>(
        lilv_instance_get_extension_data(instance_.get(), LV2_WORKER__interface));
    worker->work(lilv_instance_get_handle(instance_.get()), nullptr, nullptr, 1, "");
  }

  void put(const Control& control, double number) override {
    values_[control.id] = static_cast<float>(number);
  }
  double get(const Control& control) override { return values_[control.id]; }

  double number_of(const Control& control, const std::string& text) override {
    for (const auto& [value, label] : labels_[control.id]) {
      if (label == text) return value;
    }
    return std::stod(text);
  }

  std::string text_of(const Control& control, double number) override {
    const auto found = labels_[control.id].find(static_cast<float>(number));
    return found != labels_[control.id].end() ? found->second
                                              : fmt::format("{:.4g}{}", number, units_[control.id]);
  }

  /// A host keeps the ports' values by their symbols.
  std::string save() override {
    std::string state;
    for (const Control& each : controls) {
      if (!each.is_output) state += fmt::format("{} {}\n", symbol_of(each.id), values_[each.id]);
    }
    return state;
  }

  bool load(const std::string& state) override {
    std::istringstream lines(state);
    std::string symbol;
    for (float value = 0; lines >> symbol >> value;) put_by_symbol(symbol, value);
    return true;
  }

  std::vector<std::string> presets() override {
    std::vector<std::string> names;
    for (const auto& [name, node] : preset_nodes()) names.push_back(name);
    return names;
  }

  void choose(const std::string& name) override {
    const LilvNode* preset = preset_nodes().at(name);
    lilv_world_load_resource(world_.get(), preset);
    for (const LilvNode* port :
         each_of(lilv_world_find_nodes(world_.get(), preset, uri(LV2_CORE__port), nullptr))) {
      put_by_symbol(lilv_node_as_string(property(port, LV2_CORE__symbol)),
                    lilv_node_as_float(property(port, LV2_PRESETS__value)));
    }
  }

  std::optional<std::uint32_t> tail() override { return {}; }

 private:
  const LilvNode* keep(LilvNode* node) { return nodes_.emplace_back(node, lilv_node_free).get(); }
  const LilvNode* uri(const char* text) { return keep(lilv_new_uri(world_.get(), text)); }
  const LilvNode* property(const LilvNode* node, const char* name) {
    return keep(lilv_world_get(world_.get(), node, uri(name), nullptr));
  }
  std::vector<const LilvNode*> each_of(LilvNodes* nodes) {
    std::vector<const LilvNode*> all;
    LILV_FOREACH(nodes, i, nodes)
    all.push_back(keep(lilv_node_duplicate(lilv_nodes_get(nodes, i))));
    lilv_nodes_free(nodes);
    return all;
  }

  std::map<std::string, const LilvNode*> preset_nodes() {
    std::map<std::string, const LilvNode*> all;
    for (const LilvNode* node : each_of(lilv_plugin_get_related(plugin_, uri(LV2_PRESETS__Preset))))
      all[lilv_node_as_string(property(node, LILV_NS_RDFS "label"))] = node;
    return all;
  }

  [[nodiscard]] std::string symbol_of(std::uint32_t index) const {
    return lilv_node_as_string(
        lilv_port_get_symbol(plugin_, lilv_plugin_get_port_by_index(plugin_, index)));
  }

  void put_by_symbol(const std::string& symbol, float value) {
    for (const Control& each : controls) {
      if (symbol_of(each.id) == symbol) values_[each.id] = value;
    }
  }

  void add_port(std::uint32_t index, float low, float high) {
    const LilvPort* port = lilv_plugin_get_port_by_index(plugin_, index);
    const bool is_output = lilv_port_is_a(plugin_, port, uri(LV2_CORE__OutputPort));
    if (lilv_port_is_a(plugin_, port, uri(LV2_CORE__AudioPort))) {
      (is_output ? out_ports_ : in_ports_).push_back(index);
      if (lilv_port_has_property(plugin_, port, uri(LV2_CORE_PREFIX "isSideChain")))
        ++side_channels;
      return;
    }
    control_ports_.push_back(index);
    const auto last_word = [&](const char* name) {
      const LilvNode* node = keep(lilv_port_get(plugin_, port, uri(name)));
      if (node != nullptr && lilv_node_is_blank(node)) node = property(node, LV2_UNITS__symbol);
      const std::string text = node != nullptr ? lilv_node_as_string(node) : "";
      return text.substr(text.find('#') + 1);
    };
    const std::string designation = last_word(LV2_CORE__designation);
    if (designation == "latency") latency_ = index;
    if (designation == "freeWheeling") free_wheeling_ = index;
    if (designation == "beatsPerMinute") tempo_ = index;
    if (lilv_port_has_property(plugin_, port, uri("http://lv2plug.in/ns/ext/port-props#notOnGUI")))
      return;
    const bool is_bypass = designation == "enabled";
    controls.push_back(
        {is_bypass ? "bypass" : lilv_node_as_string(keep(lilv_port_get_name(plugin_, port))), index,
         low, high, is_output, is_bypass});
    if (is_bypass) labels_[index] = {{0, "on"}, {1, "off"}};
    if (const std::string unit = last_word(LV2_UNITS__unit); !unit.empty())
      units_[index] = " " + (unit == "db" ? "dB" : unit);
    LilvScalePoints* points = lilv_port_get_scale_points(plugin_, port);
    LILV_FOREACH(scale_points, i, points) {
      const LilvScalePoint* point = lilv_scale_points_get(points, i);
      labels_[index][lilv_node_as_float(lilv_scale_point_get_value(point))] =
          lilv_node_as_string(lilv_scale_point_get_label(point));
    }
    lilv_scale_points_free(points);
  }

  std::unique_ptr<LilvWorld, void (*)(LilvWorld*)> world_{lilv_world_new(), lilv_world_free};
  std::vector<std::shared_ptr<LilvNode>> nodes_;
  const LilvPlugin* plugin_ = nullptr;
  bool lends_worker_;
  std::atomic<bool> has_work_ = false;
  LV2_Worker_Schedule schedule_{this, [](void* self, std::uint32_t, const void*) {
                                  static_cast<Lv2Host*>(self)->has_work_ = true;
                                  return LV2_WORKER_SUCCESS;
                                }};
  std::unique_ptr<LilvInstance, void (*)(LilvInstance*)> instance_{nullptr, lilv_instance_free};
  double rate_ = 0;
  bool is_active_ = false;
  std::vector<float> values_;  // by port
  std::vector<std::uint32_t> in_ports_;
  std::vector<std::uint32_t> out_ports_;
  std::vector<std::uint32_t> control_ports_;
  std::uint32_t latency_ = 0;
  std::uint32_t free_wheeling_ = 0;
  std::uint32_t tempo_ = 0;
  std::map<std::uint32_t, std::map<float, std::string>> labels_;
  std::map<std::uint32_t, std::string> units_;
};

}  // namespace

std::unique_ptr<PluginHost> open_lv2(const std::string& path, std::size_t channels,
                                     bool lends_worker) {
  return std::make_unique<Lv2Host>(path, channels, lends_worker);
}

}  // namespace tapegraph::test
