#include "engine/modules/foreign_type.hpp"

#include <algorithm>
#include <bit>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

const ForeignFunctions& foreign_of(const void* context) {
  return *static_cast<const ForeignFunctions*>(context);
}

const char* or_empty(const char* text) { return text != nullptr ? text : ""; }

/// The arguments of a call into a module, with room for its remarks.
struct ModuleCall {
  ModuleCall(const tapegraph_node_type& foreign, const Params& params,
             std::span<const std::size_t> input_channels)
      : type(foreign) {
    for (const Value& value : params.values()) {
      std::vector<double>& flat = matrices.emplace_back();
      for (const auto& row : value.rows) flat.insert(flat.end(), row.begin(), row.end());
      values.push_back({value.number, static_cast<uint32_t>(value.dimension), value.given,
                        flat.data(), value.rows.size(),
                        value.rows.empty() ? 0 : value.rows[0].size()});
    }
    setup.values = values.data();
    setup.input_channels = input_channels.data();
    setup.rate = params.rate();
    setup.host = this;
    setup.remark = [](void* host, uint32_t kind, const char* param, const char* text) noexcept {
      ModuleCall& self = *static_cast<ModuleCall*>(host);
      const std::span table(self.type.params, self.type.param_count);
      const std::size_t index =
          index_of(table, or_empty(param));  // the table's name outlives the call
      self.remarks.push_back(
          {static_cast<Remark::Kind>(std::min<uint32_t>(kind, TAPEGRAPH_REMARK_REFUSAL)),
           index < table.size() ? table[index].name : "", or_empty(text)});
    };
  }

  const tapegraph_node_type& type;
  std::deque<std::vector<double>> matrices;
  std::vector<tapegraph_value> values;
  tapegraph_setup setup{};
  std::vector<Remark> remarks;
};

class ForeignNode final : public Node {
 public:
  explicit ForeignNode(const ForeignFunctions& type)
      : type_(type),
        node_(
            nullptr, type.destroy != nullptr ? type.destroy : [](void* /*node*/) {}),
        in_(type.input_count),
        out_(type.output_count) {}

  void prepare(Setup& setup) override {
    tapegraph_setup& arguments = call_.emplace(type_, setup.params, setup.input_channels).setup;
    arguments.output_rate = setup.output_rate;
    arguments.channels = setup.channels;
    arguments.max_frames = setup.max_frames;
    arguments.seed = setup.seed;
    node_.reset(type_.prepare(type_.context, &arguments));
    setup.remarks = call_->remarks;
    const auto refuses = [](const Remark& remark) { return remark.kind == Remark::Kind::refusal; };
    if (!node_ && std::none_of(setup.remarks.begin(), setup.remarks.end(), refuses))
      setup.refuse({}, "its module could not make it");
    if (arguments.latency > limits::plan_bytes || arguments.reserved_floats > limits::plan_bytes
                                                                                  << 8)
      return setup.refuse({},
                          "its module gave a 'latency' or 'reserved_floats' that cannot be meant");
    if (!(arguments.settling_time >= 0 && arguments.settling_time <= limits::delay_seconds))
      return setup.refuse({}, "its module gave a 'settling_time' outside 0 to 60 s");
    const double tail = node_ && type_.tail != nullptr ? type_.tail->seconds(node_.get()) : -1;
    if (!(tail <= limits::tail_seconds))
      return setup.refuse({}, "its module gave a tail past 600 s");
    setup.tail = tail >= 0 ? tail : 2;
    setup.latency = arguments.latency;
    setup.settling_time = arguments.settling_time;
    setup.reservations.emplace_back(nullptr, arguments.reserved_floats);
  }

  void update(const Params& params) noexcept override {
    std::vector<tapegraph_value>& values = call_->values;
    for (std::size_t i = 0; i < values.size(); ++i) values[i].number = params.values()[i].number;
    if (type_.update != nullptr) type_.update(node_.get(), values.data(), params.glide());
  }

  void reset() noexcept override {
    if (type_.reset != nullptr) type_.reset(node_.get());
  }

  void process(const Block& block) noexcept override {
    for (std::size_t i = 0; i < in_.size(); ++i)
      in_[i] = {const_cast<float* const*>(block.in[i].data()), block.in[i].size()};
    for (std::size_t i = 0; i < out_.size(); ++i)
      out_[i] = {block.out[i].data(), block.out[i].size()};
    const tapegraph_block samples{in_.data(), out_.data(), block.frames, block.output_frames,
                                  block.position};
    type_.process(node_.get(), &samples);
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    if (type_.interventions == nullptr) return {};
    const char* what = nullptr;
    std::size_t size = 0;
    const std::uint64_t count = type_.interventions(node_.get(), &what, &size);
    return {count, what != nullptr ? std::string_view(what, size) : "it departed from its model"};
  }

  void take_over(ForeignNode& twin) noexcept {
    if (type_.taking != nullptr) return type_.taking->take_over(node_.get(), twin.node_.get());
    if (type_.copy_state != nullptr) type_.copy_state(node_.get(), twin.node_.get());
  }

 private:
  const ForeignFunctions& type_;
  std::unique_ptr<void, void (*)(void*)> node_;
  std::optional<ModuleCall> call_;
  std::vector<tapegraph_samples> in_;
  std::vector<tapegraph_samples> out_;
};

void call_layout(Layout& layout) {
  ModuleCall call(foreign_of(layout.context), layout.params, layout.input_channels);
  tapegraph_setup& arguments = call.setup;
  arguments.host_rate = layout.host_rate;
  arguments.host_channels = layout.host_channels;
  arguments.output_channels = layout.output_channels.data();
  call.type.layout(call.type.context, &arguments);
  if (arguments.output_factor > limits::oversampling ||
      std::popcount(arguments.output_factor) > 1) {
    layout.error = "its module asks for a rate that is no power of two up to 128x";
  } else {
    layout.output_factor = arguments.output_factor;
  }
  for (std::size_t& channels : layout.output_channels)
    channels = std::max<std::size_t>(channels, 1);
  for (const Remark& remark : call.remarks)
    std::tie(layout.error_param, layout.error) = std::tie(remark.param, remark.text);
}

Range range_of(const tapegraph_range& range) {
  return {{or_empty(range.unit), static_cast<Dimension>(range.dimension), range.scale},
          range.min,
          range.max};
}

std::vector<Port> ports_of(std::span<const tapegraph_port> ports) {
  std::vector<Port> result;
  for (const tapegraph_port& port : ports) {
    result.push_back({port.name, static_cast<Signal>(port.signal), or_empty(port.help),
                      port.optional != 0, static_cast<Port::Channels>(port.channels)});
  }
  return result;
}

}  // namespace

ForeignFunctions::ForeignFunctions(const tapegraph_node_type& type,
                                   decltype(&tapegraph_module_extension) extension)
    : tapegraph_node_type(type) {
  if (extension == nullptr) return;
  taking = static_cast<const tapegraph_take_over*>(extension(&type, TAPEGRAPH_EXTENSION_TAKE_OVER));
  tail = static_cast<const tapegraph_tail*>(extension(&type, TAPEGRAPH_EXTENSION_TAIL));
}

ForeignType::ForeignType(const ForeignFunctions& foreign, std::string origin)
    : functions_(foreign),
      origin_(std::move(origin)),
      inputs_(ports_of({foreign.inputs, foreign.input_count})),
      outputs_(ports_of({foreign.outputs, foreign.output_count})) {
  for (const tapegraph_param& given : std::span(foreign.params, foreign.param_count)) {
    const auto& choices = choices_.emplace_back(given.choices, given.choices + given.choice_count);
    Param& param = params_.emplace_back(
        number(given.name, range_of(given.range), given.initial, or_empty(given.help)));
    param.kind = static_cast<Param::Kind>(given.kind);
    param.choices = choices;
    param.is_fixed = given.fixed != 0;
    param.is_optional = given.optional != 0;
    if (given.other_range.unit != nullptr) param.other_range = range_of(given.other_range);
    if (param.kind == Param::Kind::toggle) param.range = toggle({}, false, {}).range;
    if (param.kind == Param::Kind::choice) param.range = choice({}, choices, {}).range;
  }
  const NodeType::Factory factory{
      .create = [](const NodeType& type) -> std::unique_ptr<Node> {
        return std::make_unique<ForeignNode>(foreign_of(type.context));
      },
      .take_over =
          [](Node& to, Node& from) {
            static_cast<ForeignNode&>(to).take_over(static_cast<ForeignNode&>(from));
          }};
  type_ = {.name = foreign.name,
           .stage = or_empty(foreign.stage),
           .help = or_empty(foreign.help),
           .inputs = inputs_,
           .outputs = outputs_,
           .params = params_,
           .factory = factory,
           .layout = foreign.layout != nullptr ? call_layout : nullptr,
           .context = &functions_,
           .origin = origin_};
}

}  // namespace tapegraph
