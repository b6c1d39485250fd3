// `compare`: its baselines, and what it says of a null that could mislead.
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tools/compare/comparison.hpp"

namespace tapegraph::test {
namespace {

struct Excerpt : Sandbox {
  Excerpt() { write_audio(*this / "in.wav", Audio::of(music(0.2, 48000).channels[0], 48000)); }
};

}  // namespace

TEST_CASE("compare finds a gain and a fractional delay, and takes them out") {
  const Sandbox box;
  Audio song = music(1.9, 48000);
  for (Samples& channel : song.channels)
    channel.resize(channel.size() + 200);  // room for the delay
  write_audio(box / "in.wav", through(chain({"filter, order: 8, frequency: 12k"}), song));
  box.write("a.yaml", "tapegraph: 1\n" + chain({"transport", "gain"}));
  box.write("b.yaml", "tapegraph: 1\n" + chain({"delay, time: \"= 2.3 / 48 kHz\"", "gain"}));
  const Json variants = json_from(
      box, "tapegraph compare a.yaml b.yaml in.wav --vary b.scale=1,0.5 -o ab")["variants"];
  REQUIRE(variants.size() == 4);
  CHECK(variants[1]["null_db"].get<double>() == near(-6.02, 0.01));
  CHECK(variants[1]["matching_gain_db"].get<double>() == near(6.02, 0.01));
  CHECK(variants[1]["fitted_null_db"] < -200);
  CHECK(variants[3]["label"] == "b.yaml b.scale=0.5");
  CHECK(variants[3]["fitted_delay_frames"].get<double>() == near(2.3, 0.001));
  CHECK(variants[3]["fitted_null_db"] < -50);
  CHECK(variants[3]["spectral_difference_db"] < 0.01);
  CHECK(to_db(peak(read_audio(box / "ab/04-b.yaml_b.scale_0.5.residual.wav").part(0, 0.1, 1.8))) <
        -80);
}

TEST_CASE("when the solver varies, each variant's baseline is the reference at its settings") {
  const Sandbox box;
  write_audio(box / "in.wav", Audio::of(music(0.2, 48000).channels[0], 48000));
  const Json variants = json_from(
      box, "tapegraph compare tc260 in.wav --vary drive=0,30 --vary solver=field,rk2")["variants"];
  REQUIRE(variants.size() == 6);
  CHECK(variants[1]["baseline"] == "drive=0 solver=reference");
  CHECK(variants[1]["null_db"] < -60);
  CHECK(variants[5]["baseline"] == "drive=30 solver=reference");
  CHECK(variants[5]["interventions"] > 0);
  CHECK(box.shell("tapegraph compare tc260 in.wav").code == 2);
}

TEST_CASE("the baseline can be a graph, a varied value or another setting") {
  const Excerpt box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"gain"}));
  const std::string line = "tapegraph compare g.yaml in.wav --vary a.scale=1,0.5 --baseline ";
  Json variants = json_from(box, line + "0.5")["variants"];
  CHECK(variants[1]["label"] == "a.scale=1");
  CHECK(variants[1]["null_db"].get<double>() == near(0, 0.001));
  variants = json_from(box, line + "a.scale=2")["variants"];
  CHECK(variants[2]["null_db"].get<double>() == near(to_db(0.75), 0.001));
  CHECK_THAT(box.shell(line + "g.yml").err, Contains("did you mean 'g.yaml'?"));
}

TEST_CASE("a varied solver that feeds nothing gets a warning and a true baseline", "[plain]") {
  const Excerpt box;
  box.shell("sed 's/solver: $solver/solver: rk2/' '" TAPEGRAPH_SOURCE
            "/graphs/tc260.yaml' > mine.yaml");
  const Json found = json_from(box, "tapegraph compare mine.yaml in.wav --vary solver=field,rk4");
  CHECK_THAT(found["diagnostics"].dump(),
             Contains("varying it changes nothing") && Contains("warning"));
  const Audio in = read_audio(box / "in.wav");
  CHECK(found["variants"].back()["null_db"].get<double>() ==
        near(null_depth(through("tc260", in, {"solver=rk2"}),
                        through("tc260", in, {"solver=reference"})),
             0.01));
}

TEST_CASE("a null that only randomness decides is named as that, and a seed name mends it") {
  const Excerpt box;
  box.write("wrap.yaml", "tapegraph: 1\nnodes: {deck: {graph: tc260}}\nconnect: in -> deck -> out");
  CHECK_THAT(box.shell("tapegraph compare tc260 wrap.yaml in.wav").out,
             Contains("Randomness decides") && Contains("the null is identical"));
  box.shell("sed -i 's/graph: tc260/&, seed_name: \"\"/' wrap.yaml");
  CHECK(json_from(box, "tapegraph compare tc260 wrap.yaml in.wav")["variants"][1]["null_db"] ==
        -400);
}

TEST_CASE("the verdict names the most accurate, the cheapest and the beaten") {
  Comparison comparison;
  for (const auto& [null, cost] :
       {std::pair{0.0, 9.0}, {-90.0, 0.5}, {-60.0, 0.1}, {-50.0, 0.2}, {-59.8, 0.105}}) {
    Variant& variant = comparison.variants.emplace_back();
    variant.fitted_null = null;
    variant.cost = cost;
    variant.has_better_baseline = true;
  }
  const Verdict verdict = judge(comparison);
  CHECK(verdict.most_accurate == std::vector<std::size_t>{1});
  CHECK(verdict.cheapest == std::vector<std::size_t>{2, 4});
  REQUIRE(verdict.beaten.size() == 1);
  CHECK(verdict.beaten[0].first == 3);
}

TEST_CASE("more oversampling is the baseline, so more of it is more accurate", "[plain]") {
  const Excerpt box;
  const std::string line = "tapegraph compare studer in.wav --vary oversampling=1x,2x,4x,8x";
  const Json found = json_from(box, line);
  CHECK(found["variants"][1]["baseline"] == "oversampling=16x");
  CHECK(found["most_accurate"] == Json{"oversampling=8x"});

  const Json misled = json_from(box, line + " --baseline 1x");
  CHECK((misled["most_accurate"].empty() && misled["beaten"].empty()));
  CHECK(misled["nearest"] == Json{"oversampling=2x"});
  CHECK(json_from(box, line + " --baseline 8x")["most_accurate"] == Json{"oversampling=4x"});
}

TEST_CASE("the cheapest may be the baseline") {
  Comparison comparison;
  for (const double cost : {0.1, 0.2, 0.4}) comparison.variants.emplace_back().cost = cost;
  CHECK(judge(comparison).cheapest == std::vector<std::size_t>{0});
}

TEST_CASE("different machines get their differences, and no ranking", "[plain]") {
  const Excerpt box;
  const std::string text = box.shell("tapegraph compare studer revox cassette in.wav").out;
  CHECK_THAT(text, Contains("From studer to cassette") && Contains("Noise ") &&
                       !Contains("accurate") && !Contains("Beaten") && !Contains("Nearest") &&
                       !Contains("Edited"));
}

TEST_CASE("two versions of a graph get the account that a suite gives") {
  const Excerpt box;
  box.write("old.yaml", "tapegraph: 1\n" + chain({"gain", "filter, frequency: 9 kHz"}));
  box.write("new.yaml", "tapegraph: 1\n" + chain({"gain", "filter, frequency: 8 kHz"}));
  CHECK_THAT(box.shell("tapegraph compare old.yaml new.yaml in.wav").out,
             Contains("b.frequency: from 9000 Hz to 8000 Hz, at new.yaml:") &&
                 Contains("b (filter)") && Contains("Tone"));
}

TEST_CASE("variants can be listed, with labels, presets and the dry input, and none comes twice") {
  const Excerpt box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"gain, scale: 2", "gain"}));
  box.write("half.yaml", "b.scale: 0.5");
  const Json found = json_from(box,
                               "tapegraph compare g.yaml in.wav --variant 'Both: a.scale=3, "
                               "b.scale=2' --variant preset=half.yaml "
                               "--variant 'As is:' --variant 'Again: b.scale=2,a.scale=3.0' "
                               "--variant 'Input: dry' --baseline Input");
  std::vector<std::string> labels;
  std::vector<double> gains;
  for (const Json& each : found["variants"]) {
    labels.push_back(each["label"]);
    gains.push_back(std::round(from_db(-each["matching_gain_db"].get<double>()) * 100) / 100);
  }
  CHECK(labels == std::vector<std::string>{"Input", "As is", "Both", "preset=half.yaml"});
  CHECK(gains == std::vector<double>{1, 2, 6, 1});
  CHECK_THAT(found["diagnostics"].dump(),
             Contains("'Again' is left out, since it is the same as 'Both'"));

  CHECK(json_from(
            box,
            "tapegraph compare in.wav --variant 'Old: g.yaml' --variant 'New: g.yaml, a.scale=1'")
            ["variants"]
                .size() == 2);
  for (const char* bad : {"in.wav --variant a.scale=1", "g.yaml in.wav --variant 'dry, a.scale=1'",
                          "g.yaml in.wav --variant 'x: a.scale=1' --variant 'x: a.scale=3'"})
    CHECK(box.shell(std::string("tapegraph compare ") + bad).code == 2);
}

}  // namespace tapegraph::test
