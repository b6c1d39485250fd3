// Recordings as baselines, and the linear filter that they are held beside.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"
#include "tools/fit/real_replay.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/report/json_value.hpp"
#include "tools/signal/best_filter.hpp"

namespace tapegraph::test {
namespace {

const std::string wowing_deck = R"yaml(params:
  limit:  {default: 2.5, min: 0.1, max: 10}
  wobble: 1
  noise:  1
nodes:
  tone:  {type: filter, mode: high_shelf, order: 1, frequency: 3 kHz, gain: 3 dB}
  up:    {type: gain, scale: $limit}
  clip:  {type: shaper, curve: "tanh(x)"}
  down:  {type: gain, scale: "= 1 / limit"}
  hiss:  {type: hiss, level: -66 dB, amount: $noise}
  wow:   {type: wow, rate: 1.7 Hz, depth: "= 0.2 % * wobble"}
  reels: {type: transport}
connect: [in -> tone -> up -> clip -> down -> hiss -> reels -> out, wow -> reels.speed]
)yaml";

/// With a pause of a second, at -73 dBFS.
Audio song_with_pause(double seconds) {
  Audio song = with_channels(music(seconds, 44100), 1);
  const auto pause = std::span(song.channels[0]).subspan(std::size_t{2} * 44100, 44100);
  const auto gain = static_cast<float>(from_db(-73) / rms(pause));
  for (float& sample : pause) sample *= gain;
  return song;
}

}  // namespace

TEST_CASE(
    "the best filter finds an equaliser to the last bit of its samples, and leaves only noise",
    "[plain]") {
  const std::string equaliser =
      chain({"filter, mode: peak, frequency: 90 Hz, gain: 6 dB", "filter, frequency: 9 kHz"});
  const Samples song = music(6, 44100).channels[0];
  Samples heard = through(equaliser, song, 44100);
  const auto part = [](const Samples& samples, std::size_t from, std::size_t to) {
    return View(samples).subspan(from * 44100, (to - from) * 44100);
  };
  const auto error_on_the_rest = [&](const Samples& taught) {
    const BestFilter filter(
        {{part(song, 0, 2), part(taught, 0, 2)}, {part(song, 3, 5), part(taught, 3, 5)}});
    return rms(View(difference(filter.of(song), heard)).subspan(std::size_t{5} * 44100, 40'000));
  };
  CHECK(to_db(error_on_the_rest(heard) / rms(heard)) < -100);

  // Least squares takes up the share of a noise that its taps are of the frames.
  const Samples hiss = noise(0.01, 6, 44100, 5);
  const Samples white = noise(0.5, 6, 44100, 6);
  const double share = 8192.0 / (6 * 44100 - 8191);
  CHECK(rms(BestFilter({{white, hiss}}).of(white)) / rms(hiss) ==
        Approx(std::sqrt(share)).epsilon(0.05));
}

TEST_CASE("a suite tunes any graph to a recording, and compare ranks against it", "[plain]") {
  const Sandbox box;
  const Audio song = song_with_pause(6);
  const Audio taped = through(wowing_deck, song);
  write_audio(box / "song.wav", song);
  write_audio(box / "taped.wav", taped);
  box.write("g.yaml", "tapegraph: 1\n" + wowing_deck);
  box.write("start.yaml", "limit: 1\ntone.gain: 0 dB\n");
  box.write("s.yaml",
            "tapegraph: 1\nfree: [limit, tone.gain]\ncases: [{name: c, graph: g.yaml, preset: "
            "start.yaml, input: song.wav, "
            "replay: taped.wav, expect: {replay_null: {max: -31.5 dB}}}]");
  const Outcome before = box.shell("tapegraph test s.yaml --json");
  CHECK(before.code == 1);
  CHECK_THAT(before.out, Contains("best linear filter") && Contains("hiss allows"));
  const Outcome tuned = box.shell("tapegraph tune s.yaml -o start.yaml --json");
  INFO(tuned.out << tuned.err);
  CHECK(std::stod(Json::parse(tuned.out)["values"][0]["after"].get<std::string>()) ==
        near(2.5, 0.2));
  CHECK(box.shell("tapegraph test s.yaml").code == 0);

  const Json ranked = Json::parse(box.shell("tapegraph compare g.yaml song.wav --vary "
                                            "limit=0.1,2.5,5 --baseline taped.wav --json -o ab")
                                      .out);
  CHECK(ranked["variants"][0]["label"] == "g.yaml limit=2.5");
  CHECK(ranked["variants"][0]["fitted_null_db"].get<double>() <
        ranked["linear_null_db"].get<double>() - 10);
  CHECK(ranked["hiss_null_db"].get<double>() == near(-66 - to_db(rms(taped)), 1.5));
  CHECK(ranked["cautions"].empty());
}

TEST_CASE("what is no plain replay of tape gets a caution, or an error that names the cause",
          "[plain]") {
  const Audio song = with_channels(music(9, 44100), 1);
  const auto said_of = [&](const Audio& replay) {
    std::string said;
    try {
      for (const std::string& caution : RealReplay({"sent", song}, {"replay", replay}).cautions())
        said += caution;
    } catch (const FileError& failure) {
      said = failure.what();
    }
    return said;
  };
  CHECK_THAT(said_of(song), Contains("no tape"));
  CHECK(RealReplay({"sent", song},
                   {"replay", through(chain({"filter, mode: peak, gain: 6 dB"}), song)})
            .linear_null() < -90);

  Audio taped = through(wowing_deck, song);
  Audio skipping = taped;
  Samples& samples = skipping.channels[0];
  samples.erase(samples.begin() + 200'000, samples.begin() + 213'230);
  CHECK_THAT(said_of(skipping), Contains("skip"));

  taped.channels[0].insert(taped.channels[0].begin(), 7000, 0.0F);  // from one head to the other
  for (std::size_t i = 0; i < song.frames(); ++i)
    taped.channels[0][i] += 0.1F * song.channels[0][i];
  CHECK_THAT(said_of(taped), Contains("dry signal bleeds"));
}

TEST_CASE("the probe, as its own replay, is no tape", "[plain]") {
  const Audio probe = TestTape::make().audio;
  const Take take({"sent", probe}, {"replay", probe}, probe.rate);
  CHECK_THAT(take.cautions().at(0), Contains("no tape"));
}

TEST_CASE(
    "a fit finds the hiss in a pause that is not silent, invents no harmonic, and plots both "
    "curves whole",
    "[plain]") {
  const Sandbox box;
  const Audio song = song_with_pause(8);
  write_audio(box / "song.wav", song);
  write_audio(box / "taped.wav", through(wowing_deck, song));
  REQUIRE(box.shell("tapegraph fit song.wav taped.wav -o mine.yaml --report r.html").code == 0);
  CHECK(to_db(rms(through(box / "mine.yaml", silence(2, 44100), 44100))) == near(-66, 1.5));
  CHECK_THAT(box.read("mine.yaml"), Contains("second_harmonic: 0 %"));
  const Outcome points = box.shell(
      R"(tr -d '\n' < r.html | grep -oP '>Response<.*?</svg>' | head -n 1 | grep -oP '(points|d)="\K[^"]{300,}' | awk -F, '{print NF}' | uniq -c | awk '{print $1}')");
  CHECK(points.out == "2\n");
  CHECK_THAT(box.shell("tapegraph fit song.wav taped.wav -o m.yaml --from space_echo").err,
             Contains("is an echo"));
}

TEST_CASE("align's gain step leaves a spatial tape's signal-to-noise ratio as it is", "[plain]") {
  const Sandbox box;
  const std::string preset =
      box.shell("tapegraph align revox --channels 1 --set tape.flux=300").out;
  const std::size_t gain_step = preset.find("# Gain");
  REQUIRE(gain_step != std::string::npos);
  const auto gain_and_noise = [&](const std::string& text) {
    Request request = request_of("revox");
    request.preset = box.write("p.yaml", text);
    const auto plan = plan_of(request);
    return std::pair(TestBench(*plan).gain_at(1000), TestBench(*plan).noise().flat);
  };
  const auto [gain_before, noise_before] = gain_and_noise(preset.substr(0, gain_step));
  const auto [gain, noise_after] = gain_and_noise(preset);
  REQUIRE(std::abs(gain_before) > 2);
  CHECK(gain == near(0, 0.05));
  CHECK(gain - noise_after == near(gain_before - noise_before, 0.01));
}

}  // namespace tapegraph::test
