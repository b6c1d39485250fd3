// The account of a change: the edits, the first node to differ, and the effect on the sound.
#include <fmt/format.h>

#include <random>

#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"
#include "nodes/dsp/instruction_set.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tools/change/account.hpp"

namespace tapegraph::test {
namespace {

struct Examined {
  Examined(const Patch& patch, const Audio& sound)
      : input(with_channels(sound, compile_or_throw(patch, {}).plan->input_channels())),
        target{input.rate, input.channels.size()},
        output(run(*compile_or_throw(patch, target).plan, input)),
        examination({patch}, target, input, output),
        saved(Companion::read({"saved", examination.companion.text()})) {}

  Audio input;
  Target target;
  Audio output;
  Examination examination;
  Companion saved;
};

Json change_between(const Patch& old, const Patch& fresh,
                    const Audio& input = music(1, 48000, 0.35)) {
  const Examined before(old, input);
  return Account(before.output, &before.saved, Examined(fresh, input).examination).json();
}

Json change_of(const std::string& graph, const Settings& old, const Settings& fresh,
               const Audio& input = music(1, 48000, 0.35)) {
  return change_between(patch_of(graph, old), patch_of(graph, fresh), input);
}

std::string aspects_of(const Json& change) {
  std::string all;
  for (const Json& each : change["sound"])
    all += (all.empty() ? "" : " ") + each["aspect"].get<std::string>();
  return all;
}

std::string another_value(const Outline::Setting& setting, std::mt19937& lots) {
  const Param& param = *setting.param;
  Value value = setting.value;
  const double share = std::uniform_real_distribution(0.02, 0.3)(lots) * (lots() % 2 == 0 ? 1 : -1);
  if (param.kind == Param::Kind::number) {
    value.number += share * (value.number != 0 ? value.number : param.range.unit.scale);
  } else if (param.kind == Param::Kind::integer) {
    value.number += share > 0 ? 1 : -1;
  } else {
    value.number = std::fmod(value.number + 1, param.range.max + 1);
  }
  return format_value(param, value);
}

}  // namespace

TEST_CASE("a random edit to a shipped machine is named, and so is its node, on any instruction set",
          "[plain]") {
  const std::string machine = GENERATE(from_range(sources().list()));
  const char* asked = std::getenv("TAPEGRAPH_EDITS");
  const Audio input = music(machine.find("echo") != std::string::npos ? 0.5 : 0.15, 48000, 0.35);
  const Patch patch = patch_of(machine);
  const Examined here(patch, input);
  const auto elsewhere = [&] {
    const OnInstructionSet other(OnInstructionSet::all().at(1 % OnInstructionSet::all().size()));
    return std::make_unique<Examined>(patch, input);
  }();
  const Account unchanged(elsewhere->output, &elsewhere->saved, here.examination);
  CAPTURE(machine);
  CHECK(unchanged.edits.empty());
  CHECK(unchanged.first_nodes.empty());

  std::mt19937 lots(static_cast<unsigned>(machine.size()));
  const std::vector<Outline::Node>& nodes = here.examination.plan().outline().nodes;
  for (int left = asked != nullptr ? std::stoi(asked) : 4; left > 0;) {
    const Outline::Node& node = nodes[lots() % nodes.size()];
    if (node.kind != NodeKind::node || node.settings.empty()) continue;
    const Outline::Setting& setting = node.settings[lots() % node.settings.size()];
    const std::string name = node.id + "." + std::string(setting.name);
    const Patch edited = patch.with({{name, another_value(setting, lots)}});
    const auto plan = compile(edited, here.target).plan;
    if (!plan || std::ranges::any_of(plan->outline().nodes,
                                     [](const auto& each) { return each.traits.unbounded; }))
      continue;
    const Audio output = run(*plan, here.input);
    if (peak(difference(output.channels[0], here.output.channels[0])) < from_db(-90))
      continue;  // a suite would pass

    const Examined& golden = --left % 2 == 0 ? here : *elsewhere;
    const Examination now({edited}, here.target, here.input, output);
    const std::vector<Edit> edits = edits_between(golden.saved, now.companion);
    const std::vector<std::size_t> firsts =
        first_to_differ(golden.saved, now.companion, plan->outline());
    CAPTURE(edited.settings.back().text(), golden.saved.processor);
    CHECK(names_of(edits) == std::vector<std::string_view>{name});
    CHECK((firsts.empty() ? "" : plan->outline().nodes[firsts[0]].id) == node.id);
  }
}

TEST_CASE("a wider play gap is a change of tone, and a thicker capstan one of timing") {
  const Settings old{"replay.gap=3um", "reels.capstan=12mm"};
  const Json gap = change_of("revox", old, {"replay.gap=5um", "reels.capstan=12mm"});
  CHECK(aspects_of(gap) == "tone noise");  // the hiss passes the gap too
  const auto loss = [&](double length) {   // sin x / x, at 7.5 ips
    const double x = pi * length * gap["sound"][0]["hz"].get<double>() / 0.1905;
    return to_db(std::sin(x) / x);
  };
  CHECK(gap["sound"][0]["db"].get<double>() == near(loss(5e-6) - loss(3e-6), 0.2));

  const Json capstan = change_of("revox", old, {"replay.gap=3um", "reels.capstan=12.1mm"});
  CHECK(aspects_of(capstan) == "timing");
  CHECK(capstan["sound"][0]["size"] == "inaudible");

  const Json both = change_of("revox", old, {"replay.gap=5um", "reels.capstan=12.1mm"});
  CHECK(aspects_of(both) == "timing tone noise");
  CHECK_THAT(both["edits"][0]["text"],
             Contains("replay.gap: from 3 um to 5 um") && Contains("of tone"));
  CHECK_THAT(both["edits"][1]["text"], Contains("from 12 mm to 12.1 mm") && Contains("of timing"));
  CHECK_THAT(both["summary"], Contains("of tone"));
  CHECK(both["first_nodes"][0]["id"] == "replay.loss");
  CHECK(both["first_nodes"][1]["id"] == "reels.shaft");
}

TEST_CASE("timing, level, tone, distortion and noise are told apart, each at its true size") {
  const std::string graph = R"(
params: {cubic: 0}
nodes:
  level: {type: gain}
  eq: {type: filter, mode: highpass, order: 1, frequency: 10 Hz}
  curve: {type: shaper, curve: x + cubic * x^3}
  late: {type: delay, time: 1 ms}
  hiss: {type: hiss, level: -80 dB}
  shaft: {type: flutter, rate: 5 Hz, depth: 0 %, second: 0}
  reels: {type: transport}
connect: [in -> level -> eq -> curve -> late -> hiss -> reels -> out, shaft -> reels.speed])";
  const auto only = [&](const std::string& setting, const std::string& aspect,
                        const Audio& input = music(1, 48000, 0.35)) {
    const Json change = change_of(graph, {}, {setting}, input);
    INFO(change.dump(1));
    REQUIRE(aspects_of(change) == aspect);
    return change["sound"][0];
  };
  CHECK(only("level.gain=0.3", "level")["db"].get<double>() == near(0.3, 0.005));
  CHECK(only("level.scale=-1", "level")["inverted"] == true);
  CHECK(only("late.time=3ms", "timing")["delay_seconds"].get<double>() == near(2e-3, 1e-6));
  const Json wow = only("shaft.depth=0.7%", "timing");
  CHECK(wow["speed_percent"].get<double>() == near(0.7 / std::sqrt(2), 0.05));
  CHECK(wow["size"] == "clear");
  const Json hiss = only("hiss.level=-74dB", "noise");
  CHECK(hiss["to_dbfs"].get<double>() - hiss["from_dbfs"].get<double>() == near(6, 0.05));
  CHECK_THAT(only("seed=1", "noise")["text"], Contains("other random numbers"));

  // x^3 of a sine gives 3/4 of the cube at its own frequency, and 1/4 at the third harmonic.
  const Json cubic =
      change_of(graph, {}, {"cubic=0.2"}, Audio::of(sine(1000, 0.5, 1, 48000), 48000));
  REQUIRE(aspects_of(cubic) == "level distortion");
  CHECK(cubic["sound"][0]["db"].get<double>() == near(to_db(1 + 0.75 * 0.05), 0.01));
  CHECK(cubic["sound"][1]["db"].get<double>() == near(to_db(0.0125 / 1.0375), 0.2));
}

TEST_CASE("nodes and wires that come and go are named with their lines, and a part as a whole") {
  const std::string old =
      "nodes:\n  a: {type: gain, gain: 1}\n  b: {type: filter}\nconnect: in -> a -> b -> out";
  const std::string fresh =
      "let: {up: 1 dB}\nnodes:\n  a: {type: gain, gain: = up}\n  c: {graph: "
      "parts/capstan_drive}\nconnect:\n  - in -> a -> c -> out";
  const Json change = change_between(patch_of(old), patch_of(fresh));
  std::string all;
  for (const Json& each : change["edits"]) all += each["text"].get<std::string>() + "\n";
  const std::string file = patch_of(old).graph;
  CHECK_THAT(all, Equals(fmt::format(R"(added up: 1 dB, at {0}:2
added the node c (graph parts/capstan_drive), at {0}:5
removed the node b (filter), which was at {0}:4
added the wire a -> c, at {0}:7
added the wire c -> out, at {0}:7
removed the wire a -> b, which was at {0}:5
removed the wire b -> out, which was at {0}:5
)",
                                     file)));
}

TEST_CASE("a node that changed by itself is found, inside a feedback loop too") {
  const std::string graph = R"(
nodes:
  echo: {type: delay, time: 40 ms}
  dull: {type: filter, frequency: 3 kHz}
  back: {type: gain, gain: -6 dB}
connect: [in -> echo -> dull -> back -> echo, echo -> out])";
  const Audio input = music(0.5, 48000);
  const Examined before(patch_of(graph), input);
  const auto [setting, id] = GENERATE(table<std::string, std::string>(
      {{"dull.frequency=2kHz", "dull"}, {"back.gain=-7", "back"}, {"echo.time=41ms", "echo"}}));
  Examined after(patch_of(graph, {setting}), input);
  after.examination.companion.entries = before.saved.entries;  // as if the node's code had changed
  const Account account(before.output, &before.saved, after.examination);
  CHECK(account.edits.empty());
  REQUIRE(account.first_nodes.size() == 1);
  CHECK(account.first_nodes[0].id == id);
  CHECK_THAT(account.first_nodes[0].text, Contains("its values are the same"));
}

TEST_CASE("a resampler is named before the oscillator whose rate it sets") {
  CHECK(change_of("tape_echo", {}, {"deck.up.to=32x"}, music(0.1, 48000))["first_nodes"][0]["id"] ==
        "deck.up");
}

TEST_CASE("two fingerprints estimate the energy of the difference between their signals") {
  const Samples signal = music(4, 48000).channels[0];
  double sum = 0;
  for (std::size_t track = 0; track < 50; ++track) {
    Fingerprint a;
    Fingerprint b;
    a.add(signal, 0, track);
    b.add(signal, 0, track);
    b.add(noise(1e-4, 4, 48000, track), 0, track);
    sum += std::log(a.against(b).energy) / 50;
  }
  CHECK(10 * sum / std::log(10) == near(to_db(1e-4 / std::sqrt(3) / rms(signal)) - 3, 1));
}

}  // namespace tapegraph::test
