// The `chow` machine against CHOW Tape Model 2.11.4, as measured from outside at 48 kHz.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"
#include "tools/signal/flutter_meter.hpp"

namespace tapegraph::test {
namespace {

/// With the tape and the losses switched off.
Settings bare(Settings more) {
  more.insert(more.begin(), {"hysteresis_on=off", "loss_on=off"});
  return more;
}

std::pair<double, double> gain_and_third(const Settings& settings, double level, double rate,
                                         double seconds) {
  const Audio out =
      through("chow", Audio::of(sine(1000, from_db(level), seconds, rate), rate), settings);
  const View end = out.part(0, seconds - 0.1, seconds - 0.01);
  return {level_db(end, 1000, rate) - level, level_db(end, 3000, rate) - level_db(end, 1000, rate)};
}

}  // namespace

TEST_CASE("chow's tape has the plug-in's gain and third harmonic") {
  const auto [settings, level, gain, third] = GENERATE(table<Settings, double, double, double>(
      {{{"mode=rk4"}, -18, -2.567, -44.71},
       {{"mode=rk4"}, 0, -2.701, -22.73},
       {{"mode=rk4", "bias=0"}, -18, -20.279, -13.66},
       {{"mode=rk4", "bias=0", "drive=1", "saturation=1"}, 0, 2.0, -13.63},
       {{"mode=rk4", "bias=0.75", "drive=0.25", "saturation=0.25"}, 0, -9.872, -34.13},
       {{}, -18, -2.142, -45.81},
       {{}, 0, -2.479, -22.77},
       {{"mode=v1"}, -18, 4.477, -38.8},
       {{"mode=v1"}, 0, 4.877, -22.34}}));
  const double rate = GENERATE(44100, 48000, 96000);
  Settings all = settings;
  all.emplace_back("loss_on=off");
  CAPTURE(all, level, rate);
  const auto [our_gain, our_third] = gain_and_third(all, level, rate, 0.3);
  CHECK(our_gain == near(gain, 0.1));
  CHECK(our_third == near(third, 0.3));
}

TEST_CASE("chow's losses and head bump are the plug-in's at every rate") {
  const double rate = GENERATE(44100, 48000, 96000);
  const Response worn(
      "chow", {"hysteresis_on=off", "speed=7.5", "spacing=5", "thickness=15", "gap=10"}, rate);
  const Response slow(
      "chow", {"hysteresis_on=off", "speed=1.875", "spacing=1", "thickness=5", "gap=2"}, rate);
  for (const auto& [frequency, first, second] : {std::tuple{39, 2.871, 1.743},
                                                 {1000, -2.182, -2.392},
                                                 {4000, -12.378, -12.896},
                                                 {10079, -31.709, -29.803}}) {
    CHECK(worn.db(frequency) == near(first, 0.1));
    CHECK(slow.db(frequency) == near(second, 0.1));
  }
}

TEST_CASE("chow's compressor has the plug-in's curve") {
  const auto [amount, level, gain] = GENERATE(table<std::string, double, double>(
      {{"3", -12, 3}, {"3", 0, -0.736}, {"6", 6, -8.444}, {"9", -9, 2.718}, {"0", 6, 0}}));
  CHECK(
      gain_and_third(bare({"compression_on=on", "compression=" + amount}), level, 48000, 1).first ==
      near(gain, 0.05));
}

TEST_CASE("chow's emphasis is the plug-in's, and is undone") {
  const Settings settings = bare({"treble=0.5", "bass=0"});
  const Audio input = Audio::of(impulse(0.01, 1, 0.2, 48000), 48000);
  const Audio emphasised = tapped(request_of("chow", settings), input, "emphasis");
  for (const auto& [frequency, gain] : {std::pair{200, 1.38}, {500, 4.5}, {2000, 8.39}}) {
    CHECK(to_db(std::abs(response(emphasised.channels[0], frequency, 48000))) == near(gain, 0.02));
    CHECK(Response("chow", settings).db(frequency) == near(0, 0.001));
  }
}

TEST_CASE("chow's make-up gives back the bands that its filters cut") {
  const Settings cut = bare({"filters_on=on", "low_cut=200", "high_cut=8000"});
  CHECK(Response("chow", cut).db(200) == near(-6.02, 0.01));
  CHECK(Response("chow", cut).db(8000) == near(-6.02, 0.01));
  const Response whole(
      "chow", bare({"filters_on=on", "low_cut=200", "high_cut=8000", "filters_makeup=on"}));
  for (const double frequency : log_spaced(20, 18000, 20))
    CHECK(whole.db(frequency) == near(0, 0.3));
}

TEST_CASE("chow's azimuth delays one channel as the plug-in does") {
  const auto [speed, angle, microseconds] = GENERATE(table<std::string, std::string, double>(
      {{"3.75", "-30", -302.42}, {"15", "5", 210.86}, {"30", "75", 4673.8}}));
  const double rate = GENERATE(48000, 96000);
  const Audio out = through("chow", Audio::of(impulse(0.01, 0.1, 0.1, rate), rate, 2),
                            {"hysteresis_on=off", "speed=" + speed, "azimuth=" + angle});
  CHECK(1e6 * delay_between(out.channels[1], out.channels[0]) / rate == near(microseconds, 0.3));
}

TEST_CASE("chow's wow and flutter have the plug-in's speed error at every rate") {
  const auto [settings, percent] =
      GENERATE(table<Settings, double>({{{"flutter_depth=0.25", "flutter_rate=0.5"}, 0.533},
                                        {{"wow_depth=0.5", "wow_rate=0.5"}, 1.304},
                                        {{"wow_depth=0.5", "wow_rate=0.5", "wow_drift=1"}, 1.915},
                                        {{"wow_depth=0.1"}, 0}}));
  const double rate = GENERATE(22050, 96000);
  const Samples out = through("chow", sine(flutter_tone, 0.1, 8, rate), rate, bare(settings));
  CHECK(100 * measure_flutter(out, rate).unweighted_rms ==
        Approx(percent).epsilon(0.04).margin(1e-3));
}

TEST_CASE("chow's wow can follow a tempo or the tape") {
  const auto rate_of = [](const Settings& settings) {
    const auto plan = plan_of(request_of("chow", settings));
    return plan->outline()
        .nodes[plan->outline().outlets.at("wobble.wow").node]
        .settings.at(0)
        .value.number;
  };
  CHECK(rate_of({"wow_sync=tempo", "tempo=90", "wow_beats=2"}) == Approx(0.75));
  CHECK(rate_of({"wow_sync=tape", "speed=47.1239 cm/s"}) == Approx(1));
}

TEST_CASE("chow's degrade and chew have the plug-in's statistics") {
  const double rate = GENERATE(48000, 96000);
  const Settings worn = bare({"degrade_on=on", "degrade_depth=0.5", "degrade_amount=0.5"});
  CHECK(to_db(rms(through("chow", silence(2, rate), rate, worn))) == near(-50.19, 0.3));
  Settings fine = worn;
  fine.emplace_back("degrade_fine=on");
  CHECK(gain_and_third(fine, 0, rate, 0.3).first == near(-1.2 - 0.97, 0.03));

  const Samples chewed = through("chow", Samples(20 * static_cast<std::size_t>(rate), 0.25F), rate,
                                 bare({"chew_on=on", "chew_depth=0.5", "chew_frequency=0.5"}));
  int events = 0;
  for (std::size_t i = 1000; i < chewed.size(); ++i)
    events += chewed[i - 1] >= 0.17F && chewed[i] < 0.17F ? 1 : 0;
  CHECK(events / 20.0 == Approx(5.075).epsilon(0.07));
}

TEST_CASE("chow's mid and side reach the tape, and fully dry is the input") {
  Audio input = Audio::of(sine(1000, 0.5, 0.1, 48000), 48000, 2);
  CHECK(peak(tapped(request_of("chow", {"mid_side=on"}, 48000, 2), input, "tape.coating")
                 .channels[1]) < 1);
  input = music(0.1, 48000);
  CHECK(through("chow", input, {"mix=0", "input_gain=6"}) == input);
}

TEST_CASE("a chowpreset is read as the plug-in reads it, with the mix that was meant") {
  const Sandbox box;
  box.write("old.chowpreset", R"(<?xml version="1.0" encoding="UTF-8"?>
<Preset name="Me_Two&#10;mix: 0">
  <Parameters>
    <PARAM id="drywet" value="65.0"/>
    <PARAM id="gap" value="9.999999974752427e-7"/>
    <PARAM id="sat" value="0.2999999821186066"/>
    <PARAM id="mode" value="3.0"/>
    <PARAM id="drive"/>
    <PARAM id="os" value="4"/>
    <PARAM id="chew_onoff" value="1.0"/>
    <last-size width="580"/>
  </Parameters>
  <extra_info/>
</Preset>)");
  const Outcome imported = box.shell("tapegraph import old.chowpreset | tee old.yaml");
  for (const char* line : {"mix: 0.65", "gap: 1 um", "saturation: 0.3", "mode: nr8",
                           "solver: field", "drive: 0.5", "speed: 30 ips", "chew_on: true"}) {
    CHECK_THAT(imported.out, Contains(std::string("\n") + line + "\n"));
  }
  const Outcome direct = box.shell("tapegraph show chow --preset old.chowpreset --set solver=rk4");
  CHECK(direct.code == 0);
  CHECK(direct.out == box.shell("tapegraph show chow --preset old.yaml --set solver=rk4").out);
}

TEST_CASE("a bad chowpreset is refused with its place") {
  const auto [xml, message] = GENERATE(table<std::string, std::string>(
      {{"<Preset>\n<Parameters>\n</Preset>", "x.chowpreset:3:3: error: not valid XML"},
       {"<Preset><Parameters>\n<PARAM id='sat' value='0,5'/></Parameters></Preset>",
        "x.chowpreset:2:2: error: the value of 'sat', '0,5', is not"},
       {"<Preset plugin='Other'><Parameters/></Preset>", "a preset for 'Other'"},
       {"<html/>", "holds <Parameters>"},
       {"", "not valid XML"}}));
  const Sandbox box;
  box.write("x.chowpreset", xml);
  for (const char* line :
       {"tapegraph import x.chowpreset", "tapegraph check chow --preset x.chowpreset"}) {
    const Outcome outcome = box.shell(line);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.err, Contains(message));
  }
}

}  // namespace tapegraph::test
