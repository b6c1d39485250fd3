#include <atomic>
#include <cstring>

#include "engine/platform/library.hpp"
#include "hosts/plugin/clap/interface.hpp"
#include "tests/plugins/host.hpp"

namespace tapegraph::test {
namespace {

class ClapHost final : public PluginHost {
 public:
  ClapHost(const std::string& path, std::size_t channels)
      : library_(load_library(path)),
        entry_(platform::SharedLibrary{library_.get()}.find("clap_entry")) {
    insist(entry_->init(path.c_str()), "the entry failed");
    const auto* factory =
        static_cast<const clap_plugin_factory*>(entry_->get_factory(CLAP_PLUGIN_FACTORY_ID));
    insist(factory->get_plugin_count(factory) == 1 &&
               factory->get_plugin_descriptor(factory, 1) == nullptr &&
               factory->create_plugin(factory, &host_, "another") == nullptr,
           "the factory has more than one plug-in");
    plugin_.reset(
        factory->create_plugin(factory, &host_, factory->get_plugin_descriptor(factory, 0)->id));
    insist(plugin_ && plugin_->init(it()), "the plug-in could not be made");
    params_ = extension<clap_plugin_params>(CLAP_EXT_PARAMS);
    render_ = extension<clap_plugin_render>(CLAP_EXT_RENDER);
    for (std::uint32_t i = 0; i < params_->count(it()); ++i) {
      clap_param_info info{};
      insist(params_->get_info(it(), i, &info) && info.default_value >= info.min_value &&
                 info.default_value <= info.max_value,
             "a default is out of range");
      controls.push_back({info.name, info.id, info.min_value, info.max_value,
                          (info.flags & CLAP_PARAM_IS_READONLY) != 0,
                          (info.flags & CLAP_PARAM_IS_BYPASS) != 0});
    }
    choose_ports(channels);
  }

  ~ClapHost() override {
    if (is_active_) ClapHost::stop();
    plugin_.reset();
    entry_->deinit();
  }

  void start(double rate) override {
    wants_restart_ = false;
    may_change_latency_ = true;
    insist(plugin_->activate(it(), rate_ = rate, 1, 1 << 20), "it could not be activated");
    may_change_latency_ = false;
    is_active_ = plugin_->start_processing(it());
    insist(extension<clap_plugin_latency>(CLAP_EXT_LATENCY)->get(it()) == latency ||
               std::exchange(has_new_latency_, false),
           "the latency changed in silence");
    latency = extension<clap_plugin_latency>(CLAP_EXT_LATENCY)->get(it());
  }

  void stop() override {
    plugin_->stop_processing(it());
    plugin_->deactivate(it());
    is_active_ = false;
  }

  void reset() override { plugin_->reset(it()); }

  void process(Output in, Output out, std::uint32_t frames,
               std::span<const Point> points) override {
    if (std::exchange(was_bouncing_, is_bouncing) != is_bouncing)
      render_->set(it(), is_bouncing ? CLAP_RENDER_OFFLINE : 0);
    const auto buffer = [](Output channels) {
      return clap_audio_buffer{const_cast<float**>(channels.data()), nullptr,
                               static_cast<std::uint32_t>(channels.size()), 0, 0};
    };
    const std::array in_buffers{buffer(in.first(inputs)), buffer(in.subspan(inputs))};
    clap_audio_buffer out_buffer = buffer(out);
    clap_event_transport transport{};
    transport.flags = tempo > 0 ? std::uint32_t{CLAP_TRANSPORT_HAS_TEMPO} : 0;
    transport.tempo = tempo;
    points_ = points;
    const clap_process block{
        -1, frames,      &transport,  in_buffers.data(), &out_buffer, side_channels > 0 ? 2U : 1U,
        1,  &in_events_, &out_events_};
    if (frames == 0) return params_->flush(it(), &in_events_, &out_events_);
    insist(plugin_->process(it(), &block) != CLAP_PROCESS_ERROR, "the block failed");
  }

  void idle() override {
    if (wants_callback_.exchange(false)) plugin_->on_main_thread(it());
    insist(!has_breached_, "the plug-in called the host when it must not");
    if (!wants_restart_ || !is_active_) return;
    stop();
    start(rate_);
  }

  void put(const Control& control, double number) override {
    const Point point{0, control.id, number};
    points_ = {&point, 1};
    params_->flush(it(), &in_events_, &out_events_);
    points_ = {};
  }

  double get(const Control& control) override {
    double number = 0;
    insist(params_->get_value(it(), control.id, &number), "it has no such value");
    return number;
  }

  double number_of(const Control& control, const std::string& text) override {
    double number = 0;
    insist(params_->text_to_value(it(), control.id, text.c_str(), &number), "the text was refused");
    return number;
  }

  std::string text_of(const Control& control, double number) override {
    std::array<char, 64> text{};
    insist(params_->value_to_text(it(), control.id, number, text.data(), text.size()),
           "it has no text");
    return text.data();
  }

  // The streams take only a few bytes at a time, as they may.
  std::string save() override {
    std::string state;
    const clap_ostream stream{
        &state, [](const clap_ostream* self, const void* bytes, std::uint64_t size) {
          size = std::min<std::uint64_t>(size, 7);
          static_cast<std::string*>(self->ctx)->append(static_cast<const char*>(bytes), size);
          return static_cast<std::int64_t>(size);
        }};
    insist(extension<clap_plugin_state>(CLAP_EXT_STATE)->save(it(), &stream), "it could not save");
    return state;
  }

  bool load(const std::string& state) override {
    std::string_view rest = state;
    const clap_istream stream{&rest, [](const clap_istream* self, void* bytes, std::uint64_t size) {
                                auto& left = *static_cast<std::string_view*>(self->ctx);
                                size = left.copy(static_cast<char*>(bytes),
                                                 std::min<std::uint64_t>(size, 11));
                                left.remove_prefix(size);
                                return static_cast<std::int64_t>(size);
                              }};
    return extension<clap_plugin_state>(CLAP_EXT_STATE)->load(it(), &stream);
  }

  std::vector<std::string> presets() override {
    std::vector<std::string> names;
    const auto* factory = static_cast<const clap_preset_discovery_factory*>(
        entry_->get_factory(CLAP_PRESET_DISCOVERY_FACTORY_ID));
    if (factory == nullptr) return names;
    clap_preset_discovery_indexer indexer{};
    indexer.declare_location = [](const clap_preset_discovery_indexer*,
                                  const clap_preset_discovery_location* location) {
      return location->kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;
    };
    clap_preset_discovery_metadata_receiver receiver{};
    receiver.receiver_data = &names;
    receiver.begin_preset = [](const clap_preset_discovery_metadata_receiver* self, const char*,
                               const char* key) {
      static_cast<std::vector<std::string>*>(self->receiver_data)->emplace_back(key);
      return true;
    };
    receiver.add_plugin_id = [](const clap_preset_discovery_metadata_receiver*,
                                const clap_universal_plugin_id*) {};
    const auto* provider =
        factory->create(factory, &indexer, factory->get_descriptor(factory, 0)->id);
    insist(provider->init(provider) &&
               provider->get_metadata(provider, CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, nullptr,
                                      &receiver),
           "the presets could not be listed");
    provider->destroy(provider);
    return names;
  }

  void choose(const std::string& preset) override {
    insist(
        extension<clap_plugin_preset_load>(CLAP_EXT_PRESET_LOAD)
            ->from_location(it(), CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, nullptr, preset.c_str()),
        "the preset was refused");
  }

  std::optional<std::uint32_t> tail() override {
    const std::uint32_t now = extension<clap_plugin_tail>(CLAP_EXT_TAIL)->get(it());
    insist(now == tail_ || std::exchange(has_new_tail_, false), "the tail changed in silence");
    return tail_ = now;
  }

 private:
  static ClapHost& of(const clap_host* host) { return *static_cast<ClapHost*>(host->host_data); }
  [[nodiscard]] const clap_plugin* it() const { return plugin_.get(); }
  template <class Extension>
  const Extension* extension(const char* id) const {
    return static_cast<const Extension*>(plugin_->get_extension(it(), id));
  }

  static const void* own_extension(const clap_host* /*host*/, const char* id) {
    static constexpr clap_host_latency latency{[](const clap_host* host) {
      of(host).has_new_latency_ = true;
      if (!of(host).may_change_latency_) of(host).has_breached_ = true;
    }};
    static constexpr clap_host_tail tail{
        [](const clap_host* host) { of(host).has_new_tail_ = true; }};
    if (std::strcmp(id, CLAP_EXT_LATENCY) == 0) return &latency;
    return std::strcmp(id, CLAP_EXT_TAIL) == 0 ? &tail : nullptr;
  }

  void choose_ports(std::size_t channels) {
    const auto* configs = extension<clap_plugin_audio_ports_config>(CLAP_EXT_AUDIO_PORTS_CONFIG);
    clap_audio_ports_config config{};
    for (std::uint32_t i = 0; config.main_input_channel_count != channels; ++i)
      insist(configs->get(it(), i, &config), "the plug-in does not take those channels");
    insist(configs->select(it(), config.id), "its own channels were refused");
    const auto* ports = extension<clap_plugin_audio_ports>(CLAP_EXT_AUDIO_PORTS);
    const auto channels_of = [&](std::uint32_t index, bool is_input) {
      clap_audio_port_info info{};
      return ports->get(it(), index, is_input, &info) ? info.channel_count : 0;
    };
    inputs = channels_of(0, true);
    side_channels = channels_of(1, true);
    outputs = channels_of(0, false);
  }

  static const clap_event_header* event_at(const clap_input_events* list, std::uint32_t index) {
    auto& self = *static_cast<ClapHost*>(list->ctx);
    const Point& point = self.points_[index];
    self.event_ = {
        {sizeof self.event_, point.frame, CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE, 0},
        point.id,
        nullptr,
        -1,
        -1,
        -1,
        -1,
        point.number};
    return &self.event_.header;
  }

  std::shared_ptr<void> library_;
  const clap_plugin_entry* entry_;
  clap_host host_{CLAP_VERSION_INIT,
                  this,
                  "tests",
                  "",
                  "",
                  "1",
                  own_extension,
                  [](const clap_host* host) { of(host).wants_restart_ = true; },
                  [](const clap_host*) {},
                  [](const clap_host* host) { of(host).wants_callback_ = true; }};
  std::unique_ptr<const clap_plugin, void (*)(const clap_plugin*)> plugin_{
      nullptr, [](const clap_plugin* plugin) { plugin->destroy(plugin); }};
  const clap_plugin_params* params_ = nullptr;
  const clap_plugin_render* render_ = nullptr;
  std::span<const Point> points_;
  clap_event_param_value event_{};
  clap_input_events in_events_{
      this,
      [](const clap_input_events* list) {
        return static_cast<std::uint32_t>(static_cast<ClapHost*>(list->ctx)->points_.size());
      },
      event_at};
  clap_output_events out_events_{
      this, [](const clap_output_events*, const clap_event_header*) { return true; }};
  double rate_ = 0;
  std::uint32_t tail_ = 0;
  std::atomic<bool> wants_restart_ = false;
  std::atomic<bool> wants_callback_ = false;
  bool is_active_ = false;
  bool was_bouncing_ = false;
  bool may_change_latency_ = false;
  bool has_new_latency_ = false;
  bool has_new_tail_ = false;
  bool has_breached_ = false;
};

}  // namespace

std::unique_ptr<PluginHost> open_clap(const std::string& path, std::size_t channels) {
  return std::make_unique<ClapHost>(path, channels);
}

}  // namespace tapegraph::test
