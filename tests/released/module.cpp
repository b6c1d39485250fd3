// A module that uses all of interface 1.
#include <tapegraph/module.hpp>

namespace {

using namespace tapegraph;

/// The members' numbers cross the boundary, so modules that are already built rely on them.
template <class... Members>
constexpr bool numbered_in_order(Members... members) {
  int next = 0;
  return ((static_cast<int>(members) == next++) && ...);
}
static_assert(numbered_in_order(Dimension::none, Dimension::level, Dimension::frequency,
                                Dimension::time, Dimension::length, Dimension::speed,
                                Dimension::field, Dimension::current, Dimension::voltage,
                                Dimension::angle, Dimension::multiple));
static_assert(numbered_in_order(Signal::any, Signal::audio, Signal::field, Signal::magnetisation,
                                Signal::control));
static_assert(numbered_in_order(Param::Kind::number, Param::Kind::integer, Param::Kind::toggle,
                                Param::Kind::choice, Param::Kind::matrix));
static_assert(numbered_in_order(Port::Channels::shared, Port::Channels::one, Port::Channels::own));
static_assert(numbered_in_order(Remark::Kind::note, Remark::Kind::warning, Remark::Kind::refusal));

enum class Share : std::uint8_t { whole, half };
constexpr std::array<std::string_view, 2> shares{"whole", "half"};

constexpr std::array table{
    number("ratio", {unit::percent, 0, 100}, 50, "A ratio"),
    number("level", {unit::db, -60, 0}, -6, "A level"),
    number("frequency", {unit::khz, 0, 20}, 1, "A frequency").or_in({unit::times, 0, 1}),
    number("time", {unit::ms, 0, 10}, 1, "A time").fixed(),
    number("length", {unit::um, 0, 10}, 2, "A length").optional(),
    number("speed", {unit::ips, 0, 30}, 15, "A speed"),
    number("field", {unit::ka_per_m, 0, 100}, 27, "A field"),
    number("current", {unit::ma, 0, 100}, 30, "A current"),
    number("voltage", {unit::volt, 0, 10}, 1, "A voltage"),
    number("angle", {unit::degree, 0, 90}, 45, "An angle"),
    integer("count", 1, 8, 2, "A count"),
    toggle("noisy", false, "A switch").fading(),
    choice("share", shares, "A choice"),
    matrix("weights", {unit::none, -1, 1}, "A matrix"),
};

constexpr std::array inputs{
    Port{"in", Signal::audio, "The main input"},
    Port{"control", Signal::control, "One channel", true, Port::Channels::one},
    Port{"field", Signal::field, "Any channels", true, Port::Channels::own},
};
constexpr std::array outputs{Port{"out"}, Port{"flux", Signal::magnetisation}};

void layout(Layout& layout) {
  layout.output_channels[1] = layout.params.count("count");
  if (layout.params.count("count") < 8) return;
  layout.error_param = "count";
  layout.error = "eight are too many";
}

/// Delays by `time`, which it declares as latency, and scales by all the other values.
class Sampler final : public Node {
 public:
  void prepare(Setup& setup) override {
    setup.latency = frames_ = static_cast<std::size_t>(setup.params["time"] * setup.rate);
    setup.settling_time = 0.001;
    setup.reserve(past_, frames_ * setup.channels);
    seed_ = setup.seed;
    setup.note("holds " + std::to_string(frames_) + " frames");
    if (setup.params.given("length")) setup.warn("length", "a length was given");
    if (frames_ == 0) setup.refuse({}, "it needs some time");
  }

  void update(const Params& params) noexcept override {
    double gain = params["ratio"] * from_db(params["level"]) * std::sin(params["angle"]) +
                  params["length"] * 1e4 + params["speed"] * params["current"] * params["voltage"] +
                  params["frequency"] / params.rate() + params["field"] * 1e-6;
    for (const auto& row : params.value("weights").rows) gain *= row.back();
    gain_.aim(params.as<Share>("share") == Share::half ? gain / 2 : gain, params.glide());
    noise_ = params.on("noisy") ? 0.01F : 0;
  }

  void reset() noexcept override {
    std::fill(past_.begin(), past_.end(), 0.0F);
    random_ = Random(seed_, 1);
    at_ = blocks_ = 0;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    copy(block.in[0], out, block.frames);
    clear(block.out[1], block.output_frames);
    for (std::size_t i = 0; i < block.frames; ++i, at_ = (at_ + 1) % frames_) {
      const float hiss = block.started() ? noise_ * random_.normal() : 0;
      for (std::size_t c = 0; c < out.size(); ++c) {
        const float late = std::exchange(past_[c * frames_ + at_], as_input(out)[c][i]);
        out[c][i] = static_cast<float>(gain_[i]) * late + hiss;
      }
    }
    gain_.advance(block.frames);
    ++blocks_;
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    return {noise_ > 0 && blocks_ > 0 ? 3U : 0U, "it made a noise"};
  }

 private:
  std::vector<float> past_;
  std::size_t frames_ = 0;
  std::size_t at_ = 0;
  std::size_t blocks_ = 0;
  std::uint64_t seed_ = 0;
  Random random_;
  Ramp gain_;
  float noise_ = 0;
};

constexpr NodeType sampler{
    "sampler",           "test", "Uses every part of the interface", inputs, outputs, table,
    factory_of<Sampler>, layout};

}  // namespace

TAPEGRAPH_MODULE(sampler)
