// A plug-in's controls, presets and saved state, in every format.
#include "hosts/plugin/host_parameter.hpp"
#include "tests/plugins/support.hpp"

namespace tapegraph::test {
namespace {

const std::string deck_panel = R"(params:
  speed: {default: 15 ips, min: 7.4 ips, max: 30 ips}
  bias:  {from: parts/panel}
  tape_stock: {default: ferric, choices: [ferric, chrome, métal]}
  time:  {default: 100 ms, min: 1 ms, max: 2000 ms}
connect: in -> out
)";

std::string panel_of(const std::string& params) {
  return "params: {" + params + "}\nconnect: in -> out\n";
}

}  // namespace

TEST_CASE("each control of a plug-in has its unit, and its text both ways") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  const auto host = PluginHost::open(box.make(deck_panel), 2);
  CHECK(host->shown("speed") == "15 ips");
  CHECK(host->shown("track") == "automatic");
  for (const auto& [label, text] : {std::pair{"speed", "15.02 ips"},
                                    {"bias", "-3.25 dB"},
                                    {"tape stock", "métal"},
                                    {"time", "1.5 ms"},
                                    {"bypass", "on"},
                                    {"output level", "-24 dB"}}) {
    host->set(label, text);
    CHECK(host->shown(label) == text);
  }
  if (format == "lv2") return;  // whose hosts read the text themselves
  host->set("speed", "19.05 cm/s");
  CHECK(host->shown("speed") == "7.5 ips");
  CHECK_THROWS(host->set("speed", "3 dB"));
  for (const PluginHost::Control& control : host->controls) {
    for (int step = 0; step <= 50; ++step) {
      const std::string text =
          host->text_of(control, control.low + (control.high - control.low) * step / 50);
      CHECK(host->text_of(control, host->number_of(control, text)) == text);
    }
  }
}

TEST_CASE("a plug-in's speed stops at its standard values, and its bias is mostly near 0 dB") {
  const std::string format = GENERATE("clap", "vst3");
  const Exporter box(format);
  const auto host = PluginHost::open(box.make(deck_panel), 2);
  const auto along = [&](const std::string& label) {
    const PluginHost::Control& control = host->control(label);
    std::vector<double> values;
    for (int step = 0; step <= 100; ++step)
      values.push_back(std::stod(
          host->text_of(control, control.low + (control.high - control.low) * step / 100)));
    CHECK(std::ranges::is_sorted(values));
    return values;
  };
  for (const double standard : {7.5, 15.0, 30.0})
    CHECK(std::ranges::count(along("speed"), standard) >= 3);
  CHECK(along("bias").front() == -120);
  CHECK(along("bias")[33] > -20);
  CHECK(along("time")[50] == near(std::sqrt(2000), 0.01));
}

TEST_CASE("a control's id is the FNV-1a hash of its name") {
  // From the test vectors of Fowler, Noll and Vo, without their top bit.
  CHECK(plugin::id_of("a") == 0x640C292C);
  CHECK(plugin::id_of("foobar") == 0x3F9CF968);
}

TEST_CASE("a saved plug-in opens after its graph has gained, lost and reordered controls") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  auto host = PluginHost::open(box.make(deck_panel), 2);
  host->set("speed", "7.5 ips");
  host->set("bias", "-1.25 dB");
  host->set("time", "250 ms");
  host->set("output level", "3 dB");
  const std::uint32_t id = host->control("speed").id;
  const std::string state = host->save();

  host = PluginHost::open(
      box.make(panel_of("new: {default: 3, min: 0, max: 9}, bias: {from: parts/panel}, "
                        "speed: {default: 15 ips, min: 1, max: 60}")),
      2);
  REQUIRE(host->load(state));
  CHECK(host->control("speed").id == id);
  CHECK(host->shown("speed") == "7.5 ips");
  CHECK(host->shown("bias") == "-1.25 dB");
  CHECK(host->shown("new") == "3");
  CHECK(host->shown("output level") == "3 dB");
  CHECK_THROWS(host->control("time"));
  if (format == "lv2") return;  // whose hosts keep the state themselves

  const std::string later = host->save();
  host = PluginHost::open(box.make(deck_panel), 2);
  REQUIRE(host->load(later));
  CHECK(host->shown("time") == "250 ms");
}

TEST_CASE(
    "a state of version 1 opens, in other units and with other choices, and a bad one changes "
    "nothing") {
  const std::string format = GENERATE("clap", "vst3");
  const Exporter box(format);
  const auto host = started(box.make(deck_panel));
  REQUIRE(host->load(
      "tapegraph plug-in state 1\nspeed=3.75 ips\nbias=nonsense\ntape_stock=chrome\ntime=0.5 s\n"
      "host.output=-6 dB\nhost.bypass=on\nhost.track=7\nhost.preset=gone\n"));
  const auto shown = [&] {
    return Settings{host->shown("speed"), host->shown("bias"),         host->shown("tape stock"),
                    host->shown("time"),  host->shown("output level"), host->shown("bypass"),
                    host->shown("track")};
  };
  const Settings expected{"7.4 ips", "0 dB", "chrome", "500 ms", "-6 dB", "on", "7"};
  CHECK(shown() == expected);
  for (const std::string& bad :
       {std::string(), std::string("\xFF\xFE junk"),
        std::string("tapegraph plug-in state 2\nbias=1"),
        "tapegraph plug-in state 1\n" + std::string(std::size_t{1} << 20, 'x')}) {
    CHECK_FALSE(host->load(bad));
    CHECK(shown() == expected);
  }
}

TEST_CASE("a loaded state is heard from the first frame, and its latency is told", "[plain]") {
  const std::string format = GENERATE("clap", "vst3");
  const auto host = PluginHost::open(shipped_plugin("tc260", format), 1);
  host->is_bouncing = false;
  const bool is_active = GENERATE(false, true);
  if (is_active) host->start(48000);
  REQUIRE(host->load("tapegraph plug-in state 1\noversampling=8x\ndrive=4.1 dB\n"));
  is_active ? host->idle() : host->start(48000);
  const Audio input = Audio::of(music(0.1, 48000).channels[0], 48000);
  const std::size_t latency = host->latency;
  CHECK(aligned_error(host->play(input), through("tc260", input, {"oversampling=8x", "drive=4.1"}),
                      latency) == 0);
}

TEST_CASE("a machine's presets appear in the host, and sound as in render", "[plain]") {
  IN_EACH_FORMAT;
  const auto host = started(shipped_plugin("studer", format));
  CHECK(host->presets() == sources().presets("studer"));
  host->set("noise", "3");
  host->choose("drums");
  CHECK(host->shown("stock") == "sm468");
  const Audio input = Audio::of(music(0.1, 48000).channels[0], 48000);
  Patch patch = patch_of("studer");
  patch.preset = "drums";
  Audio expected;
  render({patch, input, expected});
  const Audio output = host->play(input);
  CHECK(aligned_error(output, expected, host->latency) == 0);
  if (format != "vst3") return;

  // A host that opens a project may send the preset's number again.
  host->set("drive", "2 dB");
  const auto again = PluginHost::open(shipped_plugin("studer", format), 1);
  REQUIRE(again->load(host->save()));
  again->choose("drums");
  CHECK(again->shown("drive") == "2 dB");
}

TEST_CASE("a user's presets lie beside the graph, and export says which it cannot offer") {
  IN_EACH_FORMAT;
  const Exporter box(format);
  box.write("presets/g/très doux.yaml", "level: -20 dB\n");
  box.write("presets/g/inside.yaml", "a.scale: 0.5\n");
  const auto host = started(box.make("params: {level: {default: 0 dB, min: -20, max: 0}}\n" +
                                     chain({"gain, gain: $level"})));
  CHECK(host->presets() == Settings{"très doux"});
  host->choose("très doux");
  CHECK(host->play(steady(1)).channels[0][0] == near(0.1, 1e-7));
  CHECK_THAT(box.shell("tapegraph export g.yaml -o g." + format).err,
             Contains("the preset 'inside' is left out: it sets 'a.scale'"));
}

}  // namespace tapegraph::test
