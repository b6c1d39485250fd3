#include "hosts/plugin/clap/instance.hpp"

#include <cmath>

#include "hosts/plugin/adapter.hpp"

namespace tapegraph::plugin::clap {
namespace {

using Source = HostParameter::Source;

// A host's knob is linear in a parameter's number. So that is the value itself only where the
// travel is linear, and else the position.
double number_of(const HostParameter& parameter, double value) {
  return parameter.travel.is_linear() ? value : parameter.travel.position_of(value);
}
double value_of(const HostParameter& parameter, double number) {
  if (parameter.is_stepped()) return parameter.within(std::trunc(number));
  return parameter.travel.is_linear() ? parameter.within(number) : parameter.value_at(number);
}

const char* port_type(std::size_t channels) {
  return channels == 1 ? CLAP_PORT_MONO : channels == 2 ? CLAP_PORT_STEREO : nullptr;
}

Output channels_of(const clap_audio_buffer* buses, std::uint32_t count, std::size_t bus) {
  if (bus >= count || buses[bus].data32 == nullptr) return {};
  return {buses[bus].data32, buses[bus].channel_count};
}

class Instance {
 public:
  static Instance& of(const clap_plugin* plugin) {
    return *static_cast<Instance*>(plugin->plugin_data);
  }

  Instance(Bundle bundle, const clap_host& host)
      : host_(host),
        effect_(std::move(bundle),
                [&host] {
                  host.request_callback(&host);
                  return true;
                }),
        wiring_(effect_.bundle.wirings.back()),
        sent_(effect_.parameters.size(), HUGE_VAL) {}

  clap_plugin plugin{};

  bool init() {
    const auto ask_for = [&]<class Extension>(const Extension*& extension, const char* id) {
      extension = static_cast<const Extension*>(host_.get_extension(&host_, id));
    };
    ask_for(host_latency_, CLAP_EXT_LATENCY);
    ask_for(host_tail_, CLAP_EXT_TAIL);
    ask_for(host_params_, CLAP_EXT_PARAMS);
    ask_for(host_presets_, CLAP_EXT_PRESET_LOAD);
    return true;
  }

  bool activate(double rate, std::uint32_t /*fewest_frames*/, std::uint32_t /*most_frames*/) {
    effect_.prepare(rate, wiring_);
    effect_.activate();
    if (latency_.exchange(effect_.latency()) != effect_.latency() && host_latency_ != nullptr)
      host_latency_->changed(&host_);
    wants_restart_ = false;
    return is_active_ = true;
  }

  void deactivate() {
    effect_.deactivate();
    is_active_ = false;
  }

  void reset() {
    if (is_active_) effect_.reset();
  }

  void on_main_thread() {
    effect_.service();
    tell_latency();
  }

  clap_process_status process(const clap_process* block) {
    if (!is_active_) return CLAP_PROCESS_ERROR;
    for (std::size_t bus = 0; bus <= effect_.bundle.side_chains.size(); ++bus)
      effect_.connect_input(
          bus, as_input(channels_of(block->audio_inputs, block->audio_inputs_count, bus)));
    effect_.connect_output(channels_of(block->audio_outputs, block->audio_outputs_count, 0));
    if (block->audio_outputs_count > 0) block->audio_outputs[0].constant_mask = 0;
    follow(block->transport);
    take_events(block->in_events, block->frames_count);
    if (effect_.end_block(block->frames_count) && block->out_events != nullptr)
      send_meters(*block->out_events, std::max(block->frames_count, 1U) - 1);
    tell_latency();
    if (const std::uint32_t now = tail(); std::exchange(tail_, now) != now && host_tail_ != nullptr)
      host_tail_->changed(&host_);
    return CLAP_PROCESS_CONTINUE;  // tape hisses
  }

  void flush(const clap_input_events* events, const clap_output_events* /*out*/) {
    take_events(events, 0);
    if (is_active_) effect_.end_block(0);
  }

  [[nodiscard]] std::uint32_t latency() const { return latency_; }
  [[nodiscard]] std::uint32_t tail() const { return effect_.tail(); }
  bool set_render_mode(std::int32_t mode) {
    effect_.set_bouncing(mode == CLAP_RENDER_OFFLINE);
    return true;
  }

  [[nodiscard]] std::uint32_t parameter_count() const {
    return static_cast<std::uint32_t>(effect_.parameters.size());
  }

  bool parameter_info(std::uint32_t index, clap_param_info* info) const {
    if (index >= parameter_count()) return false;
    const HostParameter& parameter = effect_.parameters[index];
    const bool is_linear = parameter.travel.is_linear();
    *info = {};
    info->id = id_of(parameter.name);
    copy_text(parameter.label, info->name);
    info->min_value = is_linear ? parameter.travel.low : 0;
    info->max_value = is_linear ? parameter.travel.high : 1;
    info->default_value = number_of(parameter, parameter.initial);
    info->flags =
        parameter.source == Source::meter ? CLAP_PARAM_IS_READONLY : CLAP_PARAM_IS_AUTOMATABLE;
    if (parameter.is_stepped()) info->flags |= CLAP_PARAM_IS_STEPPED;
    if (parameter.kind == Param::Kind::choice) info->flags |= CLAP_PARAM_IS_ENUM;
    if (parameter.name == own::bypass) info->flags |= CLAP_PARAM_IS_BYPASS;
    return true;
  }

  bool parameter_value(clap_id id, double* number) const {
    const std::size_t index = effect_.index_of_id(id);
    if (index == parameter_count()) return false;
    *number = number_of(effect_.parameters[index], effect_.value(index));
    return true;
  }

  bool to_text(clap_id id, double number, char* text, std::uint32_t size) const {
    const std::size_t index = effect_.index_of_id(id);
    if (index == parameter_count()) return false;
    const HostParameter& parameter = effect_.parameters[index];
    std::string words = parameter.text_of(value_of(parameter, number));
    copy_text(trim(words.append(" ").append(parameter.range.unit.symbol)), {text, size});
    return true;
  }

  bool from_text(clap_id id, const char* text, double* number) const {
    const std::size_t index = effect_.index_of_id(id);
    if (index == parameter_count()) return false;
    const std::optional<double> value = effect_.parameters[index].value_of(text);
    if (value) *number = number_of(effect_.parameters[index], *value);
    return value.has_value();
  }

  [[nodiscard]] bool save(const clap_ostream* stream) const {
    return write_state(effect_.save(), [&](std::string_view rest) {
      return stream->write(stream, rest.data(), rest.size());
    });
  }

  bool load(const clap_istream* stream) {
    effect_.load(read_state(
        [&](std::span<char> part) { return stream->read(stream, part.data(), part.size()); }));
    tell_values();
    return true;
  }

  bool load_preset(std::uint32_t kind, const char* location, const char* key) {
    const std::vector<Preset>& presets = effect_.bundle.presets;
    const std::size_t index = index_of(presets, key != nullptr ? key : "");
    if (kind != CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN || index == presets.size()) return false;
    effect_.choose_preset(index + 1);
    tell_values();
    if (host_presets_ != nullptr) host_presets_->loaded(&host_, kind, location, key);
    return true;
  }

  [[nodiscard]] std::uint32_t port_count(bool is_input) const {
    return static_cast<std::uint32_t>(is_input ? 1 + effect_.bundle.side_chains.size() : 1);
  }

  bool port_info(std::uint32_t index, bool is_input, clap_audio_port_info* info) const {
    if (index >= port_count(is_input)) return false;
    const std::size_t channels = index > 0  ? wiring_.side
                                 : is_input ? wiring_.inputs
                                            : wiring_.outputs;
    const std::string name = index > 0  ? effect_.bundle.side_chains[index - 1]
                             : is_input ? "In"
                                        : "Out";
    *info = {};
    info->id = index > 0 ? id_of(name) : 0;
    copy_text(name, info->name);
    if (index == 0) info->flags = CLAP_AUDIO_PORT_IS_MAIN;
    info->channel_count = static_cast<std::uint32_t>(channels);
    info->port_type = port_type(channels);
    info->in_place_pair = index == 0 && wiring_.inputs == wiring_.outputs ? 0 : CLAP_INVALID_ID;
    return true;
  }

  [[nodiscard]] std::uint32_t wiring_count() const {
    return static_cast<std::uint32_t>(effect_.bundle.wirings.size());
  }

  bool wiring_info(std::uint32_t index, clap_audio_ports_config* info) const {
    if (index >= wiring_count()) return false;
    const Wiring& wiring = effect_.bundle.wirings[index];
    const auto inputs = static_cast<std::uint32_t>(wiring.inputs);
    const auto outputs = static_cast<std::uint32_t>(wiring.outputs);
    *info = {inputs, {},      port_count(true),  1, true, inputs, port_type(inputs),
             true,   outputs, port_type(outputs)};
    copy_text(wiring.name(), info->name);
    return true;
  }

  bool select_wiring(clap_id inputs) {
    const auto found = std::ranges::find(effect_.bundle.wirings, inputs, &Wiring::inputs);
    if (is_active_ || found == effect_.bundle.wirings.end()) return false;
    wiring_ = *found;
    return true;
  }

 private:
  void follow(const clap_event_transport* transport) {
    const bool has_tempo =
        transport != nullptr && (transport->flags & CLAP_TRANSPORT_HAS_TEMPO) != 0;
    effect_.set_tempo(has_tempo ? transport->tempo : 0);
  }

  void take_events(const clap_input_events* events, std::uint32_t frames) {
    const std::uint32_t count = events != nullptr ? events->size(events) : 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      const clap_event_header* event = events->get(events, i);
      if (event == nullptr || event->space_id != CLAP_CORE_EVENT_SPACE_ID) continue;
      if (frames > 0) effect_.run_to(std::min(event->time, frames));
      if (event->type == CLAP_EVENT_TRANSPORT && is_active_)
        follow(reinterpret_cast<const clap_event_transport*>(event));
      if (event->type != CLAP_EVENT_PARAM_VALUE) continue;
      const auto* change = reinterpret_cast<const clap_event_param_value*>(event);
      if (const std::size_t index = effect_.index_of_id(change->param_id);
          index < parameter_count())
        effect_.set(index, value_of(effect_.parameters[index], change->value));
    }
  }

  void send_meters(const clap_output_events& out, std::uint32_t frame) {
    for (std::size_t i = 0; i < sent_.size(); ++i) {
      const HostParameter& parameter = effect_.parameters[i];
      const double level = effect_.value(i);
      if (parameter.source != Source::meter || std::exchange(sent_[i], level) == level) continue;
      const clap_event_param_value event{{sizeof event, frame, CLAP_CORE_EVENT_SPACE_ID,
                                          CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_DONT_RECORD},
                                         id_of(parameter.name),
                                         nullptr,
                                         -1,
                                         -1,
                                         -1,
                                         -1,
                                         level};
      out.try_push(&out, &event.header);
    }
  }

  /// The latency that the host knows may change only in `activate`.
  void tell_latency() {
    if (is_active_ && effect_.latency() != latency_ && !wants_restart_.exchange(true))
      host_.request_restart(&host_);
  }

  void tell_values() {
    if (host_params_ != nullptr) host_params_->rescan(&host_, CLAP_PARAM_RESCAN_VALUES);
    tell_latency();
  }

  const clap_host& host_;
  const clap_host_latency* host_latency_ = nullptr;
  const clap_host_tail* host_tail_ = nullptr;
  const clap_host_params* host_params_ = nullptr;
  const clap_host_preset_load* host_presets_ = nullptr;
  Effect effect_;
  Wiring wiring_;
  bool is_active_ = false;
  std::atomic<std::uint32_t> latency_ = 0;
  std::atomic<bool> wants_restart_ = false;
  std::uint32_t tail_ = 0;
  std::vector<double> sent_;  // by parameter
};

const void* find_extension(const clap_plugin* /*plugin*/, const char* id) {
  static constexpr clap_plugin_params params{
      entry<&Instance::parameter_count>, entry<&Instance::parameter_info>,
      entry<&Instance::parameter_value>, entry<&Instance::to_text>,
      entry<&Instance::from_text>,       entry<&Instance::flush>};
  static constexpr clap_plugin_audio_ports ports{entry<&Instance::port_count>,
                                                 entry<&Instance::port_info>};
  static constexpr clap_plugin_audio_ports_config wirings{entry<&Instance::wiring_count>,
                                                          entry<&Instance::wiring_info>,
                                                          entry<&Instance::select_wiring>};
  static constexpr clap_plugin_state state{entry<&Instance::save>, entry<&Instance::load>};
  static constexpr clap_plugin_preset_load presets{entry<&Instance::load_preset>};
  static constexpr clap_plugin_latency latency{entry<&Instance::latency>};
  static constexpr clap_plugin_tail tail{entry<&Instance::tail>};
  static constexpr clap_plugin_render render{[](const clap_plugin*) { return false; },
                                             entry<&Instance::set_render_mode>};
  for (const auto& [name, table] : std::initializer_list<std::pair<std::string_view, const void*>>{
           {CLAP_EXT_PARAMS, &params},
           {CLAP_EXT_AUDIO_PORTS, &ports},
           {CLAP_EXT_AUDIO_PORTS_CONFIG, &wirings},
           {CLAP_EXT_STATE, &state},
           {CLAP_EXT_PRESET_LOAD, &presets},
           {CLAP_EXT_PRESET_LOAD_COMPAT, &presets},
           {CLAP_EXT_LATENCY, &latency},
           {CLAP_EXT_TAIL, &tail},
           {CLAP_EXT_RENDER, &render}}) {
    if (name == id) return table;
  }
  return nullptr;
}

}  // namespace

const clap_plugin* make_instance(Bundle bundle, const clap_plugin_descriptor& descriptor,
                                 const clap_host& host) {
  auto* instance = new Instance(std::move(bundle), host);
  instance->plugin = {&descriptor,
                      instance,
                      entry<&Instance::init>,
                      [](const clap_plugin* plugin) { delete &Instance::of(plugin); },
                      entry<&Instance::activate>,
                      entry<&Instance::deactivate>,
                      [](const clap_plugin*) { return true; },
                      [](const clap_plugin*) {},
                      entry<&Instance::reset>,
                      entry<&Instance::process, CLAP_PROCESS_ERROR>,
                      find_extension,
                      entry<&Instance::on_main_thread>};
  return &instance->plugin;
}

}  // namespace tapegraph::plugin::clap
