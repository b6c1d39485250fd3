// As a DAW does, it gives each change to the processor at once, and to the controller only later.

#include <algorithm>
#include <bit>

#include "engine/platform/library.hpp"
#include "engine/platform/plugin_folders.hpp"
#include "hosts/plugin/vst3/interface.hpp"
#include "tests/plugins/host.hpp"

namespace tapegraph::test {
namespace {

/// An object of the host's, which starts with a pointer to its table. It is not counted.
template <class Interface, class Self>
struct Lent {
  struct Table {
    v3_funknown unknown{[](void*, const v3_tuid, void**) -> v3_result { return V3_NO_INTERFACE; },
                        [](void*) { return 1U; }, [](void*) { return 1U; }};
    Interface own = Self::functions();
  };
  static inline const Table shared{};
  const Table* table = &shared;

  static Self& of(void* self) { return *static_cast<Self*>(self); }
  Interface** face() { return reinterpret_cast<Interface**>(this); }
};

struct PointQueue : Lent<v3_param_value_queue, PointQueue> {
  v3_param_id id = 0;
  std::array<std::pair<std::int32_t, double>, 16> points{};
  std::size_t count = 0;

  static v3_param_value_queue functions() {
    return {[](void* self) { return of(self).id; },
            [](void* self) { return static_cast<std::int32_t>(of(self).count); },
            [](void* self, std::int32_t index, std::int32_t* frame, double* value) -> v3_result {
              std::tie(*frame, *value) = of(self).points.at(static_cast<std::size_t>(index));
              return V3_OK;
            },
            [](void* self, std::int32_t frame, double value, std::int32_t*) -> v3_result {
              of(self).count = 1;  // only the last matters to this host
              of(self).points[0] = {frame, value};
              return V3_OK;
            }};
  }
};

struct PointQueues : Lent<v3_param_changes, PointQueues> {
  std::array<PointQueue, 48> queues{};
  std::size_t count = 0;

  PointQueue& queue_of(v3_param_id id) {
    for (PointQueue& each : std::span(queues).first(count)) {
      if (each.id == id) return each;
    }
    queues.at(count).id = id;
    queues[count].count = 0;
    return queues[count++];
  }

  static v3_param_changes functions() {
    return {
        [](void* self) { return static_cast<std::int32_t>(of(self).count); },
        [](void* self, std::int32_t index) {
          return of(self).queues.at(static_cast<std::size_t>(index)).face();
        },
        [](void* self, v3_param_id* id, std::int32_t*) { return of(self).queue_of(*id).face(); }};
  }
};

struct StateStream : Lent<v3_bstream, StateStream> {
  std::string bytes;
  std::size_t at = 0;

  static v3_bstream functions() {
    return {[](void* self, void* to, std::int32_t size, std::int32_t* done) -> v3_result {
              const std::size_t count = of(self).bytes.copy(
                  static_cast<char*>(to), static_cast<std::size_t>(size), of(self).at);
              of(self).at += count;
              *done = static_cast<std::int32_t>(count);
              return count > 0 ? V3_OK : V3_FALSE;
            },
            [](void* self, void* from, std::int32_t size, std::int32_t* done) -> v3_result {
              of(self).bytes.append(static_cast<char*>(from),
                                    static_cast<std::size_t>(*done = size));
              return V3_OK;
            },
            nullptr, nullptr};
  }
};

struct RestartHandler : Lent<v3_component_handler, RestartHandler> {
  std::int32_t flags = 0;

  static v3_component_handler functions() {
    return {nullptr, nullptr, nullptr, [](void* self, std::int32_t news) -> v3_result {
              of(self).flags |= news;
              return V3_OK;
            }};
  }
};

/// An interface of the plug-in's, which is held as long as this lives.
template <class Interface>
struct Held {
  Interface** face = nullptr;

  Held() = default;
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;
  ~Held() {
    if (face != nullptr) v3_cpp_obj_unref(face);
  }
  Interface* operator->() const { return v3_cpp_obj(face); }
  operator void*() const { return face; }
};

class Vst3Host final : public PluginHost {
 public:
  Vst3Host(const std::string& path, std::size_t channels)
      : library_(load_library(
            path + "/" +
            platform::bundle_layout(".vst3", std::filesystem::path(path).stem().string(), "")
                .binary)) {
    if (const auto enter = symbol<bool(void*)>("ModuleEntry"))
      insist(enter(library_.get()), "the entry failed");
    factory_.face = symbol<v3_plugin_factory**()>("GetPluginFactory")();
    v3_class_info info{};
    ok(factory_->get_class_info(factory_, 0, &info));
    ok(factory_->create_instance(factory_, info.class_id, v3_component_iid,
                                 reinterpret_cast<void**>(&component_.face)));
    ok(v3_cpp_obj_initialize(component_.face, nullptr));
    ok(v3_cpp_obj_query_interface(component_.face, v3_audio_processor_iid, &processor_.face));
    ok(v3_cpp_obj_query_interface(component_.face, v3_edit_controller_iid, &controller_.face));
    ok(v3_cpp_obj_query_interface(controller_.face, v3_unit_information_iid, &units_.face));
    ok(controller_->set_component_handler(controller_, handler_.face()));
    for (std::int32_t i = 0; i < controller_->get_parameter_count(controller_); ++i) {
      v3_param_info& each = infos_.emplace_back();
      ok(controller_->get_parameter_info(controller_, i, &each));
      if ((each.flags & V3_PARAM_IS_HIDDEN) != 0) continue;
      controls.push_back({plugin::vst3::narrow(each.title), each.param_id, 0, 1,
                          (each.flags & V3_PARAM_READ_ONLY) != 0,
                          (each.flags & V3_PARAM_IS_BYPASS) != 0});
    }
    arrange(channels);
  }

  ~Vst3Host() override {
    if (is_active_) component_->set_active(component_, 0);
    v3_cpp_obj_terminate(component_.face);
  }

  void start(double rate) override {
    v3_process_setup setup{is_bouncing ? V3_OFFLINE : V3_REALTIME, V3_SAMPLE_32, 1 << 20,
                           rate_ = rate};
    ok(processor_->setup_processing(processor_, &setup));
    latency = processor_->get_latency_samples(processor_);
    ok(component_->set_active(component_, 1));
    ok(processor_->set_processing(processor_, 1));
    is_active_ = true;
  }

  void stop() override {
    ok(processor_->set_processing(processor_, 0));
    ok(component_->set_active(component_, 0));
    is_active_ = false;
  }

  void reset() override {
    ok(processor_->set_processing(processor_, 0));
    ok(processor_->set_processing(processor_, 1));
  }

  void process(Output in, Output out, std::uint32_t frames,
               std::span<const Point> points) override {
    for (const Point& point : points) {
      PointQueue& queue = in_points_.queue_of(point.id);
      queue.points.at(queue.count++) = {static_cast<std::int32_t>(point.frame), point.number};
    }
    const auto bus = [](Output channels) {
      v3_audio_bus_buffers buffers{static_cast<std::int32_t>(channels.size()), 0, {}};
      buffers.channel_buffers_32 =
          channels.empty() ? nullptr : const_cast<float**>(channels.data());
      return buffers;
    };
    std::array in_buses{bus(in.first(inputs)), bus(in.subspan(inputs))};
    v3_audio_bus_buffers out_bus = bus(out);
    v3_process_context context{};
    context.state = tempo > 0 ? std::uint32_t{V3_PROCESS_CTX_TEMPO_VALID} : 0;
    context.bpm = tempo;
    const std::int32_t buses = frames > 0 ? 1 : 0;  // a block of no frames only carries changes
    v3_process_data block{is_bouncing ? V3_OFFLINE : V3_REALTIME,
                          V3_SAMPLE_32,
                          static_cast<std::int32_t>(frames),
                          side_channels > 0 ? 2 * buses : buses,
                          buses,
                          in_buses.data(),
                          &out_bus,
                          in_points_.face(),
                          for_controller_.face(),
                          nullptr,
                          nullptr,
                          &context};
    ok(processor_->process(processor_, &block));
    for (const PointQueue& each :
         std::span(in_points_.queues).first(std::exchange(in_points_.count, 0)))
      PointQueue::functions().add_point(&for_controller_.queue_of(each.id), 0,
                                        each.points[each.count - 1].second, nullptr);
  }

  void idle() override {
    for (const PointQueue& each :
         std::span(for_controller_.queues).first(std::exchange(for_controller_.count, 0)))
      ok(controller_->set_parameter_normalised(controller_, each.id, each.points[0].second));
    if ((std::exchange(handler_.flags, 0) & V3_RESTART_LATENCY_CHANGED) == 0 || !is_active_) return;
    stop();
    start(rate_);
  }

  void put(const Control& control, double number) override {
    ok(controller_->set_parameter_normalised(controller_, control.id, number));
    PointQueue::functions().add_point(&in_points_.queue_of(control.id), 0, number, nullptr);
  }

  double get(const Control& control) override {
    return controller_->get_parameter_normalised(controller_, control.id);
  }

  double number_of(const Control& control, const std::string& text) override {
    v3_str_128 wide{};
    plugin::vst3::copy_wide(text, wide);
    double number = 0;
    ok(controller_->get_parameter_value_for_string(controller_, control.id, wide, &number));
    return static_cast<float>(number);  // as many hosts keep it
  }

  std::string text_of(const Control& control, double number) override {
    v3_str_128 wide{};
    ok(controller_->get_parameter_string_for_value(controller_, control.id, number, wide));
    const std::string unit = plugin::vst3::narrow(
        std::ranges::find(infos_, control.id, &v3_param_info::param_id)->units);
    return plugin::vst3::narrow(wide) + (unit.empty() ? "" : " " + unit);
  }

  std::string save() override {
    StateStream stream;
    ok(component_->get_state(component_, stream.face()));
    return stream.bytes;
  }

  bool load(const std::string& state) override {
    StateStream stream{{}, state};
    in_points_.count = for_controller_.count = 0;
    if (component_->set_state(component_, stream.face()) != V3_OK) return false;
    stream.at = 0;
    return controller_->set_component_state(controller_, stream.face()) == V3_OK;
  }

  std::vector<std::string> presets() override {
    std::vector<std::string> names;
    v3_unit_info root{};
    v3_program_list_info list{};
    ok(units_->get_unit_info(units_, 0, &root));
    if (units_->get_program_list_info(units_, 0, &list) != V3_OK) return names;
    insist(root.program_list_id == list.id &&
               control("Preset").id == static_cast<v3_param_id>(list.id),
           "the list of presets belongs to nothing");
    for (std::int32_t i = 1; i < list.programCount; ++i) {
      v3_str_128 name{};
      ok(units_->get_program_name(units_, list.id, i, name));
      names.push_back(plugin::vst3::narrow(name));
    }
    return names;
  }

  void choose(const std::string& preset) override {
    in_points_.count = for_controller_.count = 0;
    set("Preset", preset);
  }

  std::optional<std::uint32_t> tail() override { return processor_->get_tail_samples(processor_); }

 private:
  static void ok(v3_result result) { insist(result == V3_OK, "a call failed"); }
  template <class Function>
  Function* symbol(const char* name) const {
    return platform::SharedLibrary{library_.get()}.find(name);
  }

  /// If the plug-in refuses, it offers the nearest that it has.
  void arrange(std::size_t channels) {
    const std::int32_t buses = component_->get_bus_count(component_, V3_AUDIO, V3_INPUT);
    v3_speaker_arrangement out =
        channels == 1 ? std::uint64_t{V3_SPEAKER_M} : (std::uint64_t{1} << channels) - 1;
    std::vector in(static_cast<std::size_t>(buses), out);
    if (processor_->set_bus_arrangements(processor_, in.data(), buses, &out, 1) != V3_OK) {
      ok(processor_->get_bus_arrangement(processor_, V3_OUTPUT, 0, &out));
      insist(processor_->set_bus_arrangements(processor_, in.data(), buses, &out, 1) == V3_OK,
             "the plug-in does not take those channels");
    }
    const auto channels_of = [&](std::int32_t direction, std::int32_t index) {
      v3_bus_info info{};
      component_->get_bus_info(component_, V3_AUDIO, direction, index, &info);
      component_->activate_bus(component_, V3_AUDIO, direction, index, 1);
      insist(info.bus_type == (info.channel_count > 0 && index > 0 ? V3_AUX : V3_MAIN),
             "a bus has the wrong type");
      return static_cast<std::size_t>(info.channel_count);
    };
    inputs = channels_of(V3_INPUT, 0);
    side_channels = channels_of(V3_INPUT, 1);
    outputs = channels_of(V3_OUTPUT, 0);
  }

  std::shared_ptr<void> library_;
  RestartHandler handler_;
  Held<v3_plugin_factory> factory_;
  Held<v3_component> component_;
  Held<v3_audio_processor> processor_;
  Held<v3_edit_controller> controller_;
  Held<v3_unit_information> units_;
  std::vector<v3_param_info> infos_;
  PointQueues in_points_;
  PointQueues for_controller_;
  double rate_ = 0;
  bool is_active_ = false;
};

}  // namespace

std::unique_ptr<PluginHost> open_vst3(const std::string& path, std::size_t channels) {
  return std::make_unique<Vst3Host>(path, channels);
}

}  // namespace tapegraph::test
