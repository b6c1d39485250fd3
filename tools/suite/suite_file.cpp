// Reads a suite.
#include <mutex>
#include <set>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "tools/batch/fields.hpp"
#include "tools/fit/real_replay.hpp"
#include "tools/signal/signals.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {
namespace {

enum class Shape : std::uint8_t { sine, sweep, noise, impulse, silence, music };
constexpr std::array<std::string_view, 6> shapes{"sine",    "sweep",   "noise",
                                                 "impulse", "silence", "music"};

std::function<Audio()> read_signal(const Yaml& yaml, double rate, std::size_t channels,
                                   Diagnostics& diagnostics) {
  const Fields fields(yaml, {"type", "level", "duration", "frequency", "from", "to"}, "a signal",
                      diagnostics);
  if (yaml.kind == Yaml::Kind::map && fields.find("type") == nullptr)
    fields.error(yaml.place, "a signal needs a 'type': " + list_of(shapes));
  const auto shape =
      static_cast<Shape>(static_cast<int>(fields.number(choice("type", shapes, {}))));
  const double peak = from_db(fields.number(number("level", {unit::db, -200, 60}, -6, {})));
  const double seconds = fields.number(number("duration", {unit::s, 0, 600}, 1, {}));
  const auto hertz = [&](std::string_view key, double initial) {
    return fields.number(number(key, {unit::hz, 0.01, rate / 2}, initial, {}));
  };
  const std::array frequencies{hertz("frequency", 1000), hertz("from", 20),
                               hertz("to", std::min(20'000.0, 0.45 * rate))};
  return [=] {
    Audio audio{rate, {}};
    for (std::size_t c = 0; c < (shape == Shape::noise ? channels : 1); ++c) {
      switch (shape) {
        case Shape::sine:
          audio.channels.push_back(sine(frequencies[0], peak, seconds, rate));
          break;
        case Shape::sweep:
          audio.channels.push_back(sweep(frequencies[1], frequencies[2], peak, seconds, rate));
          break;
        case Shape::noise:
          audio.channels.push_back(noise(peak, seconds, rate, c));
          break;
        case Shape::impulse:
          audio.channels.push_back(impulse(0, peak, seconds, rate));
          break;
        case Shape::silence:
          audio.channels.push_back(silence(seconds, rate));
          break;
        case Shape::music:
          audio = music(seconds, rate, peak);
          break;
      }
    }
    return with_channels(std::move(audio), channels);
  };
}

/// The files are read when a case first needs them.
std::function<const RealReplay&()> reader_of_replay(const Case& test) {
  struct Shelf {
    std::mutex mutex;
    std::optional<RealReplay> replay;
  };
  return [shelf = std::make_shared<Shelf>(), input = test.render.input.path,
          generate = test.generate, path = test.replay]() -> const RealReplay& {
    const std::lock_guard lock(shelf->mutex);
    if (shelf->replay) return *shelf->replay;
    std::vector<Diagnostic> warnings;
    const auto read = [&](const std::string& file) {
      return std::move(NamedAudio::read_all({file}, warnings)[0]);
    };
    return shelf->replay.emplace(input.empty() ? NamedAudio{"the signal", generate()} : read(input),
                                 read(path));
  };
}

FreeValue read_free(const Yaml& yaml, Diagnostics& diagnostics) try {
  FreeValue value;
  if (yaml.kind == Yaml::Kind::scalar) {
    value = FreeValue::parse(yaml.text);
  } else {
    const Fields fields(yaml, {"name", "per", "min", "max"}, "a free value", diagnostics);
    value = {fields.text("name"), fields.text("per"), fields.text("min"), fields.text("max")};
    if (yaml.kind == Yaml::Kind::map && value.name.empty())
      fields.error(yaml.place, "a free value needs a 'name'");
  }
  value.place = yaml.place;
  return value;
} catch (const UsageError& failure) {
  diagnostics.error(yaml.place, failure.what());
  return {};
}

Case read_case(const Fields& fields, const Yaml& own, const Sources& sources,
               Diagnostics& diagnostics) {
  Case test{own.place.source->name, fields.text("name"), {{sources}}};
  test.render.patch.graph = fields.path_or_name(fields.text("graph"));
  fields.read_settings(test.render.patch);
  const double rate = fields.number(number("rate", limits::host_rates, 48000, {}));
  const auto channels =
      static_cast<std::size_t>(fields.number(integer("channels", 1, limits::channels, 2, {})));
  for (const YamlEntry& side : fields.side_inputs())
    test.render.side_inputs.push_back({side.name, fields.path(side.value->text)});
  test.render.format = SampleFormat::float32;
  test.place = own.place;
  test.options = fields.read_options(test.render, "output_rate");
  if (test.render.tail > 600)
    fields.error(fields.find("tail")->place, "'tail': a case's may be up to 600 s");
  if (fields.text("track") == "auto")
    fields.error(fields.find("track")->place, "'track': a case's is a whole number");
  test.golden = fields.path(fields.text("golden"));
  test.tolerance = fields.number(number("tolerance", {unit::db, -300, 0}, -90, {}));
  if (const Yaml* expect = fields.find("expect")) test.bounds = read_bounds(*expect, diagnostics);

  // A case's own input or signal replaces either of the file's.
  const Yaml* signal = own.find("input") == nullptr ? fields.find("signal") : nullptr;
  if (own.find("input") != nullptr && own.find("signal") != nullptr)
    fields.error(own.place, "a case has an 'input' or a 'signal', and not both");
  if (signal != nullptr) {
    test.generate = read_signal(*signal, rate, channels, diagnostics);
  } else {
    test.render.input = fields.path(fields.text("input"));
    test.generate = [=] { return Audio::of({}, rate, channels); };
  }

  test.replay = fields.path(fields.text("replay"));
  const bool nulls = std::ranges::count(test.bounds, "replay_null", &Bound::measure_name) > 0;
  if (nulls) test.real = reader_of_replay(test);
  if (nulls && test.replay.empty())
    fields.error(own.place,
                 "'replay_null' needs a 'replay': a recording of the input through a real deck");

  const bool needs_input = nulls || !test.golden.empty() ||
                           std::any_of(test.bounds.begin(), test.bounds.end(),
                                       [](const Bound& b) { return b.needs_input; });
  if (own.kind != Yaml::Kind::map) return test;
  if (test.name.empty()) fields.error(own.place, "a case needs a 'name'");
  if (test.render.patch.graph.empty()) fields.error(own.place, "a case needs a 'graph'");
  if (test.golden.empty() && test.bounds.empty())
    fields.error(own.place, "this case checks nothing; give it 'golden' or 'expect'");
  if (needs_input && signal == nullptr && test.render.input.path.empty())
    fields.error(own.place, "this case needs an 'input' file or a 'signal'");
  if (!test.golden.empty() && test.golden == test.render.input.path)
    fields.error(own.place, "the golden file is the input");
  return test;
}

}  // namespace

FreeValue FreeValue::parse(std::string_view text) {
  const std::vector<std::string_view> sides = split(text, "=");
  const std::vector<std::string_view> names = split(sides[0], ":");
  const std::vector<std::string_view> ends = split(sides.size() > 1 ? sides[1] : "..", "..");
  if (sides.size() > 2 || names.size() > 2 || names[0].empty() || names.back().empty() ||
      ends.size() != 2) {
    throw UsageError(
        quote(text) +
        " is no free value; write such as wobble, replay.gap=1um..6um or record.presence:speed");
  }
  return {std::string(names[0]), std::string(names.size() > 1 ? names[1] : ""),
          std::string(ends[0]), std::string(ends[1])};
}

std::vector<Case> load_suite(const std::string& path, const Sources& sources,
                             Diagnostics& diagnostics, std::vector<FreeValue>* free) {
  std::vector<std::string_view> keys{"graph", "set",         "preset",         "seed",
                                     "rate",  "channels",    "input",          "signal",
                                     "tail",  "tolerance",   "side_inputs",    "track",
                                     "loop",  "output_rate", "match_loudness", "normalize",
                                     "peak",  "true_peak",   "format",         "dither"};
  keys.emplace_back("free");
  const YamlPtr root = load_list_file(path, "cases", keys, diagnostics);
  if (!root) return {};
  if (const YamlEntry* listed = root->find("free")) {
    const Yaml& list = *listed->value;
    for (const YamlPtr& yaml :
         list.kind == Yaml::Kind::list ? list.items : std::vector{listed->value}) {
      const FreeValue value = read_free(*yaml, diagnostics);
      if (free != nullptr) free->push_back(value);
    }
  }
  keys.pop_back();
  keys.insert(keys.end(), {"name", "golden", "replay", "expect"});
  std::vector<Case> cases;
  std::set<std::string> names;
  for (const YamlPtr& yaml : root->find("cases")->value->items) {
    const Case& test = cases.emplace_back(read_case(
        Fields(*yaml, keys, "a case", diagnostics, root.get()), *yaml, sources, diagnostics));
    if (!test.name.empty() && !names.insert(test.name).second)
      diagnostics.error(yaml->place, "another case is named " + quote(test.name));
  }
  return cases;
}

}  // namespace tapegraph::tools
