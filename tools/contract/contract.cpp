#include "tools/contract/contract.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/live_plan.hpp"
#include "engine/platform/programs/heap.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "tapegraph/engine/random.hpp"
#include "tools/contract/test_graph.hpp"
#include "tools/signal/meters.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::contract {
namespace {

constexpr double rate = 48000;

Setting setting(const Param& param, double number, const Unit& unit) {
  return {std::string(param.name),
          format_value(param, {number * unit.scale, unit.dimension, true, {}})};
}

std::string describe(const Settings& settings) {
  std::vector<std::string> texts(settings.size());
  std::ranges::transform(settings, texts.begin(), &Setting::text);
  return texts.empty() ? "defaults"
                       : list_of(std::vector<std::string_view>(texts.begin(), texts.end()), "and");
}

/// The defaults, and then each other choice and switch position in turn.
std::vector<Settings> modes_of(const NodeType& type) {
  std::vector<Settings> modes(1);
  for (const Param& param : type.params) {
    if (param.kind != Param::Kind::choice && param.kind != Param::Kind::toggle) continue;
    for (int value = 0; value <= param.range.max; ++value) {
      if (value != param.initial) modes.push_back({setting(param, value, unit::none)});
    }
  }
  return modes;
}

Settings ends_of(const Param& param) {
  if (param.kind != Param::Kind::number && param.kind != Param::Kind::integer) return {};
  Settings ends;
  for (const Range& range : {param.range, param.other_range.value_or(Range{})}) {
    if (range.min == range.max) continue;
    ends.push_back(setting(param, range.min, range.unit));
    ends.push_back(setting(param, range.max, range.unit));
  }
  return ends;
}

/// A value that is clearly different from `from`, and still a usual one.
double step_from(const Param& param, double from) {
  const auto [unit, min, max] = param.range;
  const double step = unit.dimension == Dimension::level ? 6
                      : from != 0                        ? std::abs(from)
                                                         : (max - min) / 20;
  return from + step <= max ? from + step : std::max(from - step / 2, min);
}

/// Runs a plan in blocks of one size, or of random sizes if that is 0, with a change part-way.
struct Run {
  Audio output;
  std::size_t heap_calls = 0;

  template <class AnyPlan>
  Run(AnyPlan& plan, const Audio& input, std::size_t block, const Change* change = nullptr,
      std::size_t change_at = 0)
      : output(Audio::of(Samples(input.frames()), input.rate, plan.output_channels())) {
    std::vector<const float*> in(input.channels.size());
    std::vector<float*> out(output.channels.size());
    Random random(1);
    const std::size_t before = platform::heap_calls();
    for (std::size_t at = 0; at < input.frames();) {
      if (change != nullptr && at == change_at) plan.apply(*change);
      const std::size_t end = at < change_at ? change_at : input.frames();
      const std::size_t frames =
          std::min<std::size_t>(end - at, block > 0 ? block : 1 + random.bits() % 300);
      for (std::size_t c = 0; c < in.size(); ++c) in[c] = &input.channels[c][at];
      for (std::size_t c = 0; c < out.size(); ++c) out[c] = &output.channels[c][at];
      plan.process(in.data(), out.data(), frames);
      at += frames;
    }
    heap_calls = platform::heap_calls() - before;
  }
};

Audio noise(double seconds, double at_rate, std::size_t channels) {
  Audio audio{at_rate, {}};
  for (std::size_t c = 0; c < channels; ++c)
    audio.channels.push_back(tools::noise(0.5, seconds, at_rate, c));
  return audio;
}

/// The largest fourth difference: a low tone has almost none, and a step three times its height.
double roughness(View x) {
  float largest = 0;
  for (std::size_t i = 4; i < x.size(); ++i) {
    largest =
        std::max(largest, std::abs(x[i] - 4 * x[i - 1] + 6 * x[i - 2] - 4 * x[i - 3] + x[i - 4]));
  }
  return largest;
}

class ContractChecker {
 public:
  enum Name : std::uint8_t {
    compiles,
    block_size,
    resets,
    finite,
    latency,
    no_heap,
    no_click,
    hands_over,
    takes_edits
  };

  explicit ContractChecker(const NodeType& type) : type_(type) {}

  void run(const TestGraph& graph, bool must_compile) {
    graph_ = &graph;
    if (const Compiled compiled = graph.compile({}); must_compile) {
      expect(compiles, compiled.plan != nullptr, {},
             compiled.plan ? "" : compiled.first_error().full_message());
    }
    // A node may refuse a combination. What it accepts must keep the contract.
    for (const Settings& mode : modes_of(type_)) {
      check_repeatable(mode, nullptr);
      check_latency(mode);
      check_handover(mode);
      for (const double each_rate : {8000.0, 44100.0, 384000.0}) check_finite(mode, each_rate);
      for (const Param& param : type_.params) {
        if (param.kind == Param::Kind::number && !param.is_fixed) check_movement(mode, param);
        check_edits(mode, param);
        for (const Setting& end : ends_of(param)) check_end(mode, param, end);
      }
    }
  }

  std::vector<Rule> rules{
      {"compiles with its defaults", 0, {}},
      {"gives the same output at any block size", 0, {}},
      {"is as new after reset", 0, {}},
      {"gives finite output at 8 to 384 kHz and at the ends of its ranges", 0, {}},
      {"has the latency that it declares", 0, {}},
      {"does not allocate while audio runs", 0, {}},
      {"does not click when a parameter moves", 0, {}},
      {"carries on unchanged when its graph is reloaded", 0, {}},
      {"has the new settings after its graph is edited", 0, {}}};

 private:
  void expect(Name name, bool kept, const Settings& settings, const std::string& detail) {
    ++rules[name].checks;
    if (kept) return;
    const std::string failure = describe(settings) + ": " + detail;
    std::vector<std::string>& known = rules[name].failures;
    if (std::find(known.begin(), known.end(), failure) == known.end()) known.push_back(failure);
  }

  void check_end(Settings settings, const Param& param, const Setting& end) {
    settings.push_back(end);
    for (const double each_rate : {8000.0, 384000.0}) check_finite(settings, each_rate);
    // Such as a resampler, which by default is a wire.
    if (param.is_fixed && type_.layout != nullptr) {
      check_repeatable(settings, nullptr);
      check_latency(settings);
    }
  }

  /// `move` is a setting to apply part-way. The default mode also gets a long run, for nodes that
  /// act only now and then.
  void check_repeatable(const Settings& settings, const Setting* move) {
    compare_blocks(settings, move, noise(0.05, rate, 3), {4096, 1, 7, 64, 0});
    if (settings.size() == (move != nullptr ? 1 : 0))
      compare_blocks(settings, move, noise(3, rate, 2), {4096, 64});
  }

  void compare_blocks(const Settings& settings, const Setting* move, const Audio& input,
                      std::initializer_list<std::size_t> blocks) {
    std::optional<Audio> first;
    for (const std::size_t block : blocks) {
      const auto plan = graph_->compile(settings, rate, input.channels.size()).plan;
      if (!plan) return;
      const Change change = move != nullptr ? change_of(*plan, *move) : Change{0, 0, true};
      const Run run(*plan, input, block, &change, 333);
      expect(no_heap, run.heap_calls == 0, settings, "while it runs");
      if (first) {
        expect(block_size, run.output == *first, settings,
               fmt::format("blocks of {} differ; moving {}",
                           block > 0 ? std::to_string(block) : "random sizes",
                           move != nullptr ? move->text() : "nothing"));
      } else {
        first = run.output;
      }
      if (move != nullptr || block != 64) continue;
      const std::size_t before = platform::heap_calls();
      plan->reset();
      const bool clean = platform::heap_calls() == before;
      expect(no_heap, clean, settings, "in reset");
      expect(resets, Run(*plan, input, block, &change, 333).output == run.output, settings,
             "the second run differs");
    }
  }

  void check_handover(const Settings& settings) {
    const auto steady = graph_->compile(settings).plan;
    if (!steady) return;
    const Audio input = noise(0.13, rate, 2);
    LivePlan live(graph_->compile(settings).plan);
    const Run lead_up(live, input, 512);
    const Run steady_lead_up(*steady, input, 512);

    live.replace(graph_->compile(settings).plan);
    const Run reload(live, input, 512);
    expect(no_heap, reload.heap_calls == 0, settings, "in a reload");
    live.settled();  // frees the twin, so that a pointer into it would show
    const bool same = reload.output == Run(*steady, input, 512).output &&
                      Run(live, input, 512).output == Run(*steady, input, 512).output;
    expect(hands_over, same, settings,
           "the output differs from that of a plan that was left alone");
  }

  /// A node takes over its twin's audio, but none of its settings. So once that audio is reset, it
  /// must be what it would have been without a twin.
  void check_edit(const Settings& before, const Settings& after) {
    auto old = graph_->compile(before).plan;
    const auto fresh = graph_->compile(after).plan;
    if (!old || !fresh || old->output_channels() != fresh->output_channels()) return;
    const Audio input = noise(0.02, rate, 2);
    LivePlan live(std::move(old));
    const Run lead_up(live, input, 512);
    live.replace(graph_->compile(after).plan);
    const std::string edit = "after an edit from " + describe(before);
    expect(no_heap, Run(live, input, 512).heap_calls == 0, after, edit);
    live.reset();
    if (!rules[resets].failures.empty()) return;  // that would be taken for this
    expect(takes_edits, Run(live, input, 512).output == Run(*fresh, input, 512).output, after,
           edit + ", it keeps something of those");
  }

  void check_edits(const Settings& mode, const Param& param) {
    if (param.kind != Param::Kind::number && param.kind != Param::Kind::integer) return;
    const double from = std::clamp(param.initial, param.range.min, param.range.max);
    const double to = step_from(param, from);
    Settings edits{
        setting(param, param.kind == Param::Kind::integer ? std::ceil(to) : to, param.range.unit)};
    if (param.other_range)
      edits.push_back(setting(param, param.other_range->min, param.other_range->unit));
    for (const Setting& edit : edits) {
      Settings edited = mode;
      edited.push_back(edit);
      check_edit(mode, edited);
      check_edit(edited, mode);
    }
  }

  void check_finite(const Settings& settings, double at_rate) {
    const auto plan = graph_->compile(settings, at_rate).plan;
    if (!plan) return;
    const auto frames = static_cast<double>(2000 + std::min<std::size_t>(plan->latency(), 2000));
    const Run run(*plan, noise(frames / at_rate, at_rate, 2), 512);
    const std::vector<Incident> incidents = plan->incidents();
    expect(finite, incidents.empty() || incidents.back().where != "out", settings,
           fmt::format("at {} Hz", at_rate));
  }

  /// With the latency taken out, a node that declares some must not delay low frequencies, and one
  /// that declares none must answer at once.
  void check_latency(const Settings& settings) {
    const auto plan = graph_->compile(settings).plan;
    if (!plan || !graph_->carries_audio() || type_.factory.delays || type_.replays ||
        type_.is_meter)
      return;
    constexpr double at = 0.05;
    const Audio quiet = tapegraph::run(*plan, Audio::of(silence(2 * at, rate), rate, 2));
    plan->reset();
    // A weak impulse, as a strong one would erase a part of itself on slow tape, and so seem late.
    const double size = plan->latency() == 0 ? 0.5 : 0.001;
    const Audio struck = tapegraph::run(*plan, Audio::of(impulse(at, size, 2 * at, rate), rate, 2));
    bool at_once = false;
    // A wrong latency delays every frequency alike. On very slow tape 200 Hz is a short wave, with
    // a delay of its own, so a lower tone may speak for it. Both have whole cycles in `at`.
    double late = rate;
    for (const double frequency : {200, 20}) {
      double earliest = rate;  // of the channels; a skew between them is meant to be heard
      for (std::size_t c = 0; c < struck.channels.size(); ++c) {
        const Samples answer = difference(struck.channels[c], quiet.channels[c]);
        at_once = at_once || answer[answer.size() / 2] != 0;
        earliest = std::min(
            earliest, -std::arg(response(answer, frequency, rate)) * rate / (2 * pi * frequency));
      }
      if (std::abs(earliest) < std::abs(late)) late = earliest;
    }
    if (plan->latency() == 0)
      return expect(latency, at_once, settings, "it declares none, but answers late");
    expect(latency, std::abs(late) < 0.25, settings,
           fmt::format("it is {:.2f} frames later than declared", late));
  }

  void check_movement(Settings settings, const Param& param) {
    const double from = param.is_optional ? step_from(param, param.initial) : param.initial;
    settings.push_back(setting(param, from, param.range.unit));
    const Setting move = setting(param, step_from(param, from), param.range.unit);
    check_repeatable(settings, &move);

    const auto plan = graph_->compile(settings).plan;
    if (!plan) return;
    const Change change = change_of(*plan, move);
    const Audio input = Audio::of(sine(100, 0.25, 0.6, rate), rate, 2);
    const Audio output = Run(*plan, input, 512, &change, 14'500).output;
    for (std::size_t c = 0; c < output.channels.size(); ++c) {
      const double steady =
          std::max(roughness(output.part(c, 0.15, 0.3)), roughness(output.part(c, 0.45)));
      const double moving = roughness(output.part(c, 0.3, 0.45));
      const double allowed = 3 * steady + 0.004 * peak(output.part(c, 0.15));
      expect(no_click, moving <= allowed, settings,
             fmt::format("{} gives a step of {:.2g}; the limit is {:.2g}", move.text(), moving,
                         allowed));
    }
  }

  static Change change_of(const Plan& plan, const Setting& move) {
    return *plan.change("node." + move.name, move.value);
  }

  const NodeType& type_;
  const TestGraph* graph_ = nullptr;
};

}  // namespace

std::vector<Rule> check_contract(const NodeType& type, const Registry& registry) {
  ContractChecker checker(type);
  checker.run(TestGraph(type, registry, false), true);
  if (std::any_of(type.inputs.begin(), type.inputs.end(),
                  [](const Port& port) { return port.optional; })) {
    checker.run(TestGraph(type, registry, true), false);
  }
  return checker.rules;
}

}  // namespace tapegraph::tools::contract
