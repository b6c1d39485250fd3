#include "hosts/plugin/vst3/instance.hpp"

#include <bit>

#include "hosts/plugin/adapter.hpp"
#include "hosts/plugin/vst3/parameters.hpp"

namespace tapegraph::plugin::vst3 {
namespace {

constexpr std::size_t text_units = 128;
constexpr std::int32_t no_id = -1;

v3_speaker_arrangement speakers_of(std::size_t channels) {
  return channels == 1 ? v3_speaker_arrangement{V3_SPEAKER_M} : UINT64_MAX >> (64 - channels);
}

std::size_t channels_in(v3_speaker_arrangement speakers) {
  return static_cast<std::size_t>(std::popcount(speakers));
}

Output channels_of(const v3_audio_bus_buffers* buses, std::int32_t count, std::size_t bus) {
  if (buses == nullptr || std::cmp_greater_equal(bus, count) ||
      buses[bus].channel_buffers_32 == nullptr)
    return {};
  return {buses[bus].channel_buffers_32,
          static_cast<std::size_t>(std::max(buses[bus].num_channels, 0))};
}

class Instance {
 public:
  static Instance& of(void* face) { return Face<Instance>::owner_of(face); }

  explicit Instance(Bundle bundle);

  v3_result query(const v3_tuid wanted, void** face) {
    static constexpr std::array<std::pair<const v3_tuid*, std::size_t>, 7> known{
        {{&v3_funknown_iid, 0},
         {&v3_plugin_base_iid, 0},
         {&v3_component_iid, 0},
         {&v3_audio_processor_iid, 1},
         {&v3_edit_controller_iid, 2},
         {&v3_unit_information_iid, 3},
         {&v3_process_context_requirements_iid, 4}}};
    *face = nullptr;
    for (const auto& [id, index] : known) {
      if (v3_tuid_match(*id, wanted)) *face = &faces_[index];
    }
    if (*face == nullptr) return V3_NO_INTERFACE;
    hold();
    return V3_OK;
  }

  std::uint32_t hold() { return ++holders_; }
  std::uint32_t release() {
    const std::uint32_t left = --holders_;
    if (left == 0) delete this;
    return left;
  }

  v3_result terminate() {
    set_active(0);
    return set_handler(nullptr);
  }

  // The component.

  [[nodiscard]] std::int32_t bus_count(std::int32_t media, std::int32_t direction) const {
    const bool is_known = media == V3_AUDIO && (direction == V3_INPUT || direction == V3_OUTPUT);
    return is_known ? static_cast<std::int32_t>(buses_of(direction).size()) : 0;
  }

  v3_result bus_info(std::int32_t media, std::int32_t direction, std::int32_t index,
                     v3_bus_info* info) const {
    if (index < 0 || index >= bus_count(media, direction)) return V3_INVALID_ARG;
    const auto bus = static_cast<std::size_t>(index);
    *info = {media,
             direction,
             std::popcount(buses_of(direction)[bus]),
             {},
             bus == 0 ? V3_MAIN : V3_AUX,
             bus == 0 ? std::uint32_t{V3_DEFAULT_ACTIVE} : 0};
    copy_wide(bus > 0                 ? effect_.bundle.side_chains[bus - 1]
              : direction == V3_INPUT ? "In"
                                      : "Out",
              info->bus_name);
    return V3_OK;
  }

  [[nodiscard]] v3_result activate_bus(std::int32_t media, std::int32_t direction,
                                       std::int32_t index, v3_bool /*is_active*/) const {
    return index >= 0 && index < bus_count(media, direction) ? V3_OK : V3_INVALID_ARG;
  }

  v3_result set_active(v3_bool is_active) {
    if (is_active != 0 && !is_active_) {
      effect_.prepare(rate_, wiring_);
      effect_.activate();
    }
    if (is_active == 0) effect_.deactivate();
    is_active_ = is_active != 0;
    return V3_OK;
  }

  v3_result load(v3_bstream** stream) {
    if (stream == nullptr) return V3_INVALID_ARG;
    effect_.load(read_state([&](std::span<char> part) {
      std::int32_t size = 0;  // at the end, some hosts fail and some give nothing
      v3_cpp_obj(stream)->read(stream, part.data(), static_cast<std::int32_t>(part.size()), &size);
      return std::max(size, 0);
    }));
    tell_news();
    return V3_OK;
  }

  v3_result save(v3_bstream** stream) const {
    if (stream == nullptr) return V3_INVALID_ARG;
    const auto write = [&](std::string_view rest) {
      std::int32_t size = 0;
      v3_cpp_obj(stream)->write(stream, const_cast<char*>(rest.data()),
                                static_cast<std::int32_t>(rest.size()), &size);
      return size;
    };
    return write_state(effect_.save(), write) ? V3_OK : V3_FALSE;
  }

  // The processor.

  v3_result arrange(v3_speaker_arrangement* inputs, std::int32_t input_count,
                    v3_speaker_arrangement* outputs, std::int32_t output_count) {
    if (is_active_ || input_count < 1 || std::cmp_greater(input_count, inputs_.size()) ||
        output_count != 1)
      return V3_FALSE;
    const auto found =
        std::ranges::find(effect_.bundle.wirings, channels_in(inputs[0]), &Wiring::inputs);
    if (found == effect_.bundle.wirings.end()) return V3_FALSE;
    wire(*found);  // if the outputs do not fit, this is the nearest
    if (found->outputs != channels_in(outputs[0])) return V3_FALSE;
    std::copy_n(inputs, input_count, inputs_.begin());  // a side chain takes any channels
    outputs_[0] = outputs[0];
    return V3_OK;
  }

  v3_result arrangement(std::int32_t direction, std::int32_t index,
                        v3_speaker_arrangement* speakers) const {
    if (index < 0 || index >= bus_count(V3_AUDIO, direction)) return V3_INVALID_ARG;
    *speakers = buses_of(direction)[static_cast<std::size_t>(index)];
    return V3_OK;
  }

  v3_result set_up(v3_process_setup* setup) {
    if (setup == nullptr || setup->symbolic_sample_size != V3_SAMPLE_32) return V3_INVALID_ARG;
    if (std::exchange(rate_, setup->sample_rate) == setup->sample_rate || !is_active_) return V3_OK;
    set_active(0);  // which the host should have done
    return set_active(1);
  }

  /// Hosts ask before they activate, too.
  std::uint32_t latency() {
    if (!is_active_) effect_.prepare(rate_, wiring_);
    return told_latency_ = effect_.latency();
  }

  std::uint32_t tail() {
    if (!is_active_) effect_.prepare(rate_, wiring_);
    return effect_.tail();
  }

  v3_result set_processing(v3_bool is_processing) {
    if (is_active_ && is_processing != 0) effect_.reset();
    return V3_OK;
  }

  v3_result process(v3_process_data* block) {
    if (block == nullptr || block->nframes < 0) return V3_INVALID_ARG;
    const bool can_run = is_active_ && block->symbolic_sample_size == V3_SAMPLE_32;
    if (!can_run) {
      parameters_.take(block->input_params, 0);
      return block->nframes == 0 ? V3_OK : V3_NOT_INITIALIZED;
    }
    const auto frames = static_cast<std::size_t>(block->nframes);
    effect_.set_bouncing(block->process_mode == V3_OFFLINE);
    for (std::size_t bus = 0; bus < inputs_.size(); ++bus)
      effect_.connect_input(bus, as_input(channels_of(block->inputs, block->num_input_buses, bus)));
    effect_.connect_output(channels_of(block->outputs, block->num_output_buses, 0));
    if (block->num_output_buses > 0 && block->outputs != nullptr)
      block->outputs[0].channel_silence_bitset = 0;
    const bool has_tempo =
        block->ctx != nullptr && (block->ctx->state & V3_PROCESS_CTX_TEMPO_VALID) != 0;
    if (frames > 0) effect_.set_tempo(has_tempo ? block->ctx->bpm : 0);
    parameters_.take(block->input_params, frames);
    parameters_.send(block->output_params, effect_.end_block(frames));
    return V3_OK;
  }

  // The controller.

  [[nodiscard]] std::int32_t parameter_count() const {
    return static_cast<std::int32_t>(parameters_.all().size());
  }

  v3_result parameter_info(std::int32_t index, v3_param_info* info) const {
    if (index < 0 || index >= parameter_count()) return V3_INVALID_ARG;
    *info = parameters_.info_of(parameters_.all()[static_cast<std::size_t>(index)]);
    return V3_OK;
  }

  v3_result to_text(v3_param_id id, double position, std::int16_t* text) const {
    const HostParameter* parameter = parameters_.find(id);
    if (parameter == nullptr) return V3_INVALID_ARG;
    copy_wide(parameter->text_of(parameter->value_at(position)), {text, text_units});
    return V3_OK;
  }

  v3_result from_text(v3_param_id id, std::int16_t* text, double* position) const {
    const HostParameter* parameter = parameters_.find(id);
    const std::optional<double> value =
        parameter != nullptr ? parameter->value_of(narrow(text)) : std::nullopt;
    if (value) *position = parameter->travel.position_of(*value);
    return value ? V3_OK : V3_FALSE;
  }

  [[nodiscard]] double to_value(v3_param_id id, double position) const {
    const HostParameter* parameter = parameters_.find(id);
    return parameter != nullptr ? parameter->value_at(position) : position;
  }

  [[nodiscard]] double to_position(v3_param_id id, double value) const {
    const HostParameter* parameter = parameters_.find(id);
    return parameter != nullptr ? parameter->travel.position_of(parameter->within(value)) : value;
  }

  [[nodiscard]] double position(v3_param_id id) const {
    const HostParameter* parameter = parameters_.find(id);
    return parameter != nullptr ? parameters_.position_of(*parameter) : 0;
  }

  v3_result set_position(v3_param_id id, double position) {
    parameters_.note(id, position);
    tell_news();
    return parameters_.find(id) != nullptr ? V3_OK : V3_INVALID_ARG;
  }

  v3_result set_handler(v3_component_handler** handler) {
    if (handler != nullptr) v3_cpp_obj_ref(handler);
    if (handler_ != nullptr) v3_cpp_obj_unref(handler_);
    handler_ = handler;
    main_thread_ = std::this_thread::get_id();
    return V3_OK;
  }

  // Its one unit, which has the list of presets.

  [[nodiscard]] std::int32_t list_count() const { return parameters_.preset() != nullptr ? 1 : 0; }

  v3_result unit_info(std::int32_t index, v3_unit_info* info) const {
    if (index != 0) return V3_INVALID_ARG;
    *info = {0, no_id, {}, list_id()};
    copy_wide("Root", info->name);
    return V3_OK;
  }

  v3_result list_info(std::int32_t index, v3_program_list_info* info) const {
    if (index != 0 || list_count() == 0) return V3_INVALID_ARG;
    *info = {list_id(), {}, static_cast<std::int32_t>(parameters_.preset()->choices.size())};
    copy_wide("Presets", info->name);
    return V3_OK;
  }

  v3_result preset_name(std::int32_t list, std::int32_t index, std::int16_t* name) const {
    if (list_count() == 0 || list != list_id() || index < 0 ||
        std::cmp_greater_equal(index, parameters_.preset()->choices.size()))
      return V3_INVALID_ARG;
    copy_wide(parameters_.preset()->text_of(index), {name, text_units});
    return V3_OK;
  }

 private:
  using Buses = std::vector<v3_speaker_arrangement>;

  [[nodiscard]] const Buses& buses_of(std::int32_t direction) const {
    return direction == V3_INPUT ? inputs_ : outputs_;
  }

  [[nodiscard]] std::int32_t list_id() const {
    return list_count() > 0 ? static_cast<std::int32_t>(id_of(parameters_.preset()->name)) : no_id;
  }

  void wire(const Wiring& wiring) {
    wiring_ = wiring;
    inputs_ = {speakers_of(wiring.inputs)};
    for (std::size_t i = 0; i < effect_.bundle.side_chains.size(); ++i)
      inputs_.push_back(speakers_of(wiring.side));
    outputs_ = {speakers_of(wiring.outputs)};
  }

  /// A preset's values, and the latency if it is not the one that the host was last given.
  void tell_news() {
    if (std::this_thread::get_id() != main_thread_ || handler_ == nullptr) return;
    std::int32_t news = parameters_.take_news() ? V3_RESTART_PARAM_VALUES_CHANGED : 0;
    if (const std::uint32_t now = effect_.latency();
        is_active_ && told_latency_.exchange(now) != now)
      news |= V3_RESTART_LATENCY_CHANGED;
    if (news != 0) v3_cpp_obj(handler_)->restart_component(handler_, news);
  }

  std::array<Face<Instance>, 5> faces_;
  std::atomic<std::uint32_t> holders_ = 1;
  Effect effect_;
  Parameters parameters_{effect_};
  Wiring wiring_;
  Buses inputs_;
  Buses outputs_;
  double rate_ = 48000;
  std::atomic<bool> is_active_ = false;
  std::atomic<std::uint32_t> told_latency_ = 0;
  v3_component_handler** handler_ = nullptr;
  std::thread::id main_thread_;
};

template <auto method>
constexpr auto call = entry<method, V3_FALSE>;
template <auto result>
constexpr auto always = [](auto... /*arguments*/) { return static_cast<v3_result>(result); };

constexpr v3_funknown unknown{call<&Instance::query>, entry<&Instance::hold>,
                              entry<&Instance::release>};
constexpr v3_plugin_base base{always<V3_OK>, call<&Instance::terminate>};

constexpr v3_component_cpp component{
    unknown,
    base,
    {always<V3_FALSE>, always<V3_NOT_IMPLEMENTED>, entry<&Instance::bus_count>,
     call<&Instance::bus_info>, always<V3_NOT_IMPLEMENTED>, call<&Instance::activate_bus>,
     call<&Instance::set_active>, call<&Instance::load>, call<&Instance::save>}};

constexpr v3_audio_processor_cpp processor{
    unknown,
    {call<&Instance::arrange>, call<&Instance::arrangement>,
     [](void*, std::int32_t size) -> v3_result { return size == V3_SAMPLE_32 ? V3_OK : V3_FALSE; },
     entry<&Instance::latency>, call<&Instance::set_up>, call<&Instance::set_processing>,
     call<&Instance::process>, entry<&Instance::tail>}};

// The component's state is all that there is, and the controller has it already.
constexpr v3_edit_controller_cpp controller{
    unknown,
    base,
    {always<V3_OK>, always<V3_OK>, always<V3_OK>, entry<&Instance::parameter_count>,
     call<&Instance::parameter_info>, call<&Instance::to_text>, call<&Instance::from_text>,
     entry<&Instance::to_value>, entry<&Instance::to_position>, entry<&Instance::position>,
     call<&Instance::set_position>, call<&Instance::set_handler>,
     [](void*, const char*) -> v3_plugin_view** { return nullptr; }}};

constexpr v3_unit_information_cpp units{
    unknown,
    {always<1>, call<&Instance::unit_info>, entry<&Instance::list_count>,
     call<&Instance::list_info>, call<&Instance::preset_name>, always<V3_FALSE>, always<V3_FALSE>,
     always<V3_FALSE>, always<0>, always<V3_OK>, always<V3_FALSE>, always<V3_NOT_IMPLEMENTED>}};

constexpr v3_process_context_requirements_cpp requirements{
    unknown, {[](void*) -> std::uint32_t { return V3_PROCESS_CTX_NEED_TEMPO; }}};

Instance::Instance(Bundle bundle)
    : faces_{{{&component, this},
              {&processor, this},
              {&controller, this},
              {&units, this},
              {&requirements, this}}},
      effect_(std::move(bundle)) {
  wire(effect_.bundle.wirings.back());
}

}  // namespace

v3_result make_instance(Bundle bundle, const v3_tuid wanted, void** face) {
  auto* instance = new Instance(std::move(bundle));
  const v3_result result = instance->query(wanted, face);
  instance->release();
  return result;
}

}  // namespace tapegraph::plugin::vst3
