#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

constexpr double cd_rate = 44100;

std::string up_and_down(const std::string& to, const std::string& phase) {
  return chain(
      {"resampler, to: " + to + ", phase: " + phase, "resampler, to: 1x, phase: " + phase});
}

}  // namespace

TEST_CASE("resampling up and down is flat to 0.01 dB up to 20 kHz") {
  ON_EACH_INSTRUCTION_SET;
  const std::string to = GENERATE("2x", "4x", "16x", "128x");
  const std::string phase = GENERATE("linear", "minimum");
  CAPTURE(to, phase);
  const Response response(up_and_down(to, phase), {}, cd_rate, 0.08);
  for (const double frequency : log_spaced(20, 20000, 60))
    CHECK(response.db(frequency) == near(0, 0.01));
}

TEST_CASE("images of the audio band are under -110 dB") {
  ON_EACH_INSTRUCTION_SET;
  const std::string to = GENERATE("2x", "16x", "128x");
  const std::string phase = GENERATE("linear", "minimum");
  const Audio up = tapped(request_of(up_and_down(to, phase), {}, cd_rate),
                          Audio::of(impulse(0.003, 1, 0.01, cd_rate), cd_rate), "a");
  const auto bins = transform(up.channels[0], 65536);
  double worst = 0;
  for (std::size_t bin = 0; bin <= bins.size() / 2; ++bin) {
    const double frequency = up.rate * static_cast<double>(bin) / static_cast<double>(bins.size());
    if (frequency > cd_rate / 2 && std::abs(std::remainder(frequency, cd_rate)) <= 20000)
      worst = std::max(worst, std::abs(bins[bin] / bins[0]));
  }
  CAPTURE(to, phase);
  CHECK(to_db(worst) < -110);
}

TEST_CASE("aliases into the audio band are under -110 dB") {
  ON_EACH_INSTRUCTION_SET;
  const std::string phase = GENERATE("linear", "minimum");
  const std::string graph =
      "nodes: {up: {type: resampler, to: 16x}, tone: {type: bias_oscillator, lock: false},\n"
      "        down: {type: resampler, to: 1x, phase: " +
      phase + "}}\nconnect: [in -> up -> down -> out, tone -> down]";
  for (int multiple = 1; multiple <= 8; ++multiple) {
    for (const double alias : {-20000.0, -19700.0, -9000.0, -500.0, 3000.0, 20000.0}) {
      const double frequency = multiple * cd_rate + alias;
      if (frequency > 8 * cd_rate) continue;
      CAPTURE(phase, frequency);
      const Samples out = through(graph, silence(0.02, cd_rate), cd_rate,
                                  {"tone.frequency=" + std::to_string(frequency) + " Hz"});
      CHECK(level_db(out, std::abs(alias), cd_rate) < -110);
    }
  }
}

TEST_CASE("linear phase has no delay of its own, and minimum phase a fraction of the latency") {
  const Response response(up_and_down("16x", "linear"), {}, cd_rate, 0.1);
  for (const double frequency : {100.0, 10000.0, 20000.0})
    CHECK(std::arg(response.at(frequency)) == near(0, 1e-5));
  const auto latency = [](const std::string& phase) {
    return plan_of(request_of(up_and_down("16x", phase), {}, cd_rate))->latency();
  };
  CHECK(5 * latency("minimum") < latency("linear"));
}

TEST_CASE("a bandwidth keeps the bias out even when the host could carry it") {
  const Response response(chain({"resampler, to: 4x", "resampler, to: 1x, bandwidth: 20 kHz"}), {},
                          192000, 0.1);
  CHECK(response.db(20000) == near(0, 0.01));
  for (const double frequency : {40000.0, 55000.0, 80000.0}) CHECK(response.db(frequency) < -110);
}

}  // namespace tapegraph::test
