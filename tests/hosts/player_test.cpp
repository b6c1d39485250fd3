// The real-time host's parts, driven frame by frame.
#include "hosts/realtime/console.hpp"
#include "hosts/realtime/signal_path.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

using Patches = std::vector<Patch>;

void replace(realtime::Player& player, const Patch& patch) {
  player.variants[0].adopt({patch, compile_or_throw(patch, player.variants[0].target()).plan});
}

/// Plays `input`, and calls `act` once at that time.
template <class Act>
Audio play(const Patches& patches, const Samples& input, double time, Act act) {
  realtime::SignalPath path(patches, {48000, 1}, 1);
  Audio output = Audio::of(input, 48000);
  constexpr std::size_t block = 100;
  for (std::size_t at = 0; at < input.size(); at += block) {
    if (at == static_cast<std::size_t>(std::lround(time * 480)) * block) act(path.player);
    const float* in = &input[at];
    float* out = &output.channels[0][at];
    path.process({&in, 1}, {&out, 1}, block, false);
  }
  return output;
}

Audio reload(const std::string& graph, const Settings& before, const Settings& after,
             const Samples& input, double time) {
  return play({patch_of(graph, before)}, input, time,
              [&](realtime::Player& player) { replace(player, patch_of(graph, after)); });
}

}  // namespace

TEST_CASE("an echo rings on through a reload that changes the solver and the rate") {
  const Settings quiet{"noise=0", "wobble=0", "mix=1"};
  Settings edited = quiet;
  edited.insert(edited.end(), {"solver=rk4", "oversampling=32x"});
  Samples burst = sine(300, 0.1, 0.1, 48000);
  burst.resize(72000);
  const Audio untouched = reload("tape_echo", quiet, quiet, burst, 9);
  CHECK(rms(untouched.part(0, 1)) > 1e-3);
  CHECK(null_depth(reload("tape_echo", quiet, edited, burst, 0.2), untouched) < -35);
}

TEST_CASE("a new preset, solver or graph under a tone makes no click and no peak") {
  const std::string graph = GENERATE("tc260", "tape_echo");
  const Settings after = GENERATE(
      Settings{"solver=stn"}, Settings{"speed=3.75", "drive=20", "bias=6"}, Settings{"mix=0.1"});
  const Samples tone = sine(200, 0.125, 3, 48000);
  Settings quiet = after;
  quiet.emplace_back("noise=0");
  CAPTURE(graph, after);
  const Audio out = reload(graph, {"noise=0"}, quiet, tone, 1.5);
  CHECK(click_size(out.part(0, 1.4, 2.5)) < 1e-4);
  if (graph == "tc260")
    CHECK(to_db(peak(out.part(0, 1.5, 2)) /
                std::max(peak(out.part(0, 1, 1.5)), peak(out.part(0, 2.5)))) < 1);
}

TEST_CASE("a wholly different graph fades in") {
  const Audio out = play({patch_of("tc260", {"noise=0"})}, sine(200, 0.125, 1, 48000), 0.5,
                         [](realtime::Player& player) { replace(player, patch_of("chow")); });
  CHECK(click_size(out.part(0, 0.1)) < 1e-4);
  CHECK(peak(out.part(0, 0.1)) < 0.125 * from_db(1));
  CHECK(level_db(out.part(0, 0.7), 200, 48000) == near(to_db(0.125) - 2.1, 0.2));
}

TEST_CASE("variants and the dry input are aligned") {
  const Samples input = music(0.3, 48000).channels[0];
  for (const std::size_t lane : {1U, 2U}) {
    const Audio out =
        play({patch_of(chain({"transport, range: 1"})), patch_of(chain({"transport, range: 7"}))},
             input, 0.1, [&](realtime::Player& player) { player.listen_to(lane); });
    CHECK(peak(difference(View(out.channels[0]).subspan(7 * 48 + 16), input)) < 1e-6);
  }
}

TEST_CASE("a runaway is turned far down, and nothing passes the ceiling") {
  const std::string loop =
      "nodes: {d: {type: delay, time: 5 ms}, g: {type: gain, scale: 3}}\nconnect: [in -> d -> g -> "
      "d, g -> out]";
  Samples input = noise(0.1, 1, 48000);
  input[100] = std::nanf("");
  const Audio out =
      play({patch_of(loop)}, input, 0.9, [](realtime::Player& player) { player.listen_to(1); });
  CHECK(peak(out.channels[0]) <= 1);
  CHECK(peak(out.part(0, 0.2, 0.8)) < 0.0011);
}

TEST_CASE("a device is chosen by index, by a unique part of its name, or by default") {
  using realtime::Direction;
  const std::vector<realtime::Device> devices{{0, "HDA Intel", "ALSA", 2, 2, 48000, true, true},
                                              {1, "USB Mic", "ALSA", 1, 0},
                                              {2, "USB DAC", "ALSA", 0, 2},
                                              {3, "USB DAC 2", "ALSA", 0, 8}};
  CHECK(choose_device(devices, Direction::output, "").index == 0);
  CHECK(choose_device(devices, Direction::output, "3").index == 3);
  CHECK(choose_device(devices, Direction::input, "usb").index == 1);
  CHECK(choose_device(devices, Direction::output, "usb dac").index == 2);
  CHECK_THROWS_WITH(choose_device(devices, Direction::output, "usb"),
                    Contains("several") && Contains("2: USB DAC") && !Contains("Intel"));
  CHECK_THROWS_WITH(choose_device(devices, Direction::output, "1"),
                    Contains("no output device matches '1'") && Contains("0: HDA Intel"));
}

TEST_CASE("typed commands are read with any spacing") {
  using realtime::parse_command;
  CHECK(parse_command("  SET speed\t7.5 ips\r")->setting.value == "7.5 ips");
  CHECK(parse_command("set tape.solver=rk4")->setting.name == "tape.solver");
  CHECK(parse_command("set a.gain = -drive")->setting.value == "= -drive");
  CHECK(parse_command("unset  tape.solver")->setting.name == "tape.solver");
  CHECK_THAT(parse_command("unset a b").reason(), Contains("unset NAME"));
  CHECK(parse_command("bypass off")->on == false);
  CHECK(parse_command("")->kind == realtime::LiveCommand::Kind::nothing);
  CHECK_THAT(parse_command("set speed").reason(), Contains("set NAME VALUE"));
  CHECK_THAT(parse_command("quit now").reason(), Contains("takes nothing"));
}

}  // namespace tapegraph::test
