// Each estimator of a fit, alone, on a known answer.
#include "tests/support/harness.hpp"
#include "tools/fit/tape_readings.hpp"
#include "tools/signal/equaliser.hpp"
#include "tools/signal/noise_model.hpp"
#include "tools/signal/optimise.hpp"
#include "tools/signal/speed_model.hpp"
#include "tools/signal/timing.hpp"
#include "tools/signal/transfer.hpp"
#include "tools/signal/weighting.hpp"

namespace tapegraph::test {
namespace {

Samples sum_of(Samples a, const Samples& b) {
  std::ranges::transform(a, b, a.begin(), std::plus());
  return a;
}

}  // namespace

TEST_CASE("both searches find the bottom of a valley, or the bound that is nearest") {
  const Cost kind = GENERATE(Cost::dear, Cost::cheap_and_smooth);
  const auto valley = [](const Numbers& x) {
    return std::pow(x[0] - 3, 2) + 5 * std::pow(x[0] + x[1], 2);
  };
  CHECK(minimise(valley, {{0, -9, 9}, {0, -9, 9}}, kind, 200).values[1] == near(-3, 0.05));
  CHECK(minimise(valley, {{0, -9, 2}, {0, -9, 9}}, kind, 200).values[1] == near(-2, 0.05));
  const Numbers shares = shares_of({7, 2, 3}, {{1, 1, 0}, {5, 0, 3}, {1, 5, 9}});
  CHECK((shares[0] == near(2, 0.02) && shares[1] == near(1, 0.01) && shares[2] < 0.01));
}

TEST_CASE("a transfer gives a filter's gain and phase, and predicts its output") {
  const std::string graph = chain({"filter, mode: peak, frequency: 900 Hz, gain: 6 dB"});
  const Samples in = noise(0.5, 2, 48000);
  const Samples out = through(graph, in, 48000);
  Transfer transfer(48000, 4096);
  transfer.add(in, out);
  const Response response(graph, {}, 48000, 0.4);
  for (const TransferBand& band : transfer.bands())
    CHECK(std::abs(band.gain - response.at(band.frequency)) < 0.02);
  CHECK(to_db(rms(difference(transfer.predict(in), out)) / rms(out)) < -40);
  CHECK(transfer.misfit() < 1e-3);
  const std::complex<double> treble = transfer.bands().back().gain;
  transfer.add(in, Samples(in.size()), 9000);
  CHECK(transfer.bands().back().gain == treble);
}

TEST_CASE("timing finds a delay, a wrong speed, wow, swapped channels and a dropout") {
  Audio sent = music(5, 48000);
  sent.channels[1] = noise(0.1, 5, 48000);
  // The replay is the signal read along a warp, which is the other way from a fit.
  Warp played{-0.7, 1.02, 0.001, std::vector<double>(6000)};
  for (std::size_t k = 0; k < played.wobble.size(); ++k)
    played.wobble[k] = 1e-4 * std::sin(2 * pi * 3e-3 * static_cast<double>(k));
  Audio replay{48000,
               {dewarped(sent.channels[1], 48000, played, 288'000),
                dewarped(sent.channels[0], 48000, played, 288'000)}};
  for (std::size_t n = 0; n < replay.frames(); ++n) {
    for (Samples& channel : replay.channels) channel[n] *= n / 4800 == 30 ? -0.1F : -1;
  }
  const Alignment alignment = align(sent, replay);
  CHECK(alignment.swapped);
  const Timing timing = find_timing(alignment, {0, 5});
  for (const double time : {0.5, 1.3, 2.9, 4.4})
    CHECK(played.replay_time(timing.warp.replay_time(time)) == near(time, 4e-5));
  REQUIRE(timing.dropouts.size() == 1);
  CHECK(timing.dropouts[0].from == near(played.replay_time(3), 0.03));
  CHECK(rms(timing.speed_in({3, 4.7})) == Approx(1e-4 * 2 * pi * 3 / std::sqrt(2)).epsilon(0.1));
}

TEST_CASE("music with only a moment of treble is timed well enough to show that treble",
          "[plain]") {
  Audio sent = with_channels(read_audio("/usr/share/sonic-pi/samples/loop_safari.flac"), 1);
  sent.channels[0].resize(220'500);
  const Samples dull = band_passed(sent.channels[0], sent.rate, 30, 1000);
  std::copy(dull.begin() + 35'000, dull.end(), sent.channels[0].begin() + 35'000);
  const Audio replay = through("akai", sent, {"drive=-6"});
  const Timing timing = find_timing(align(sent, replay), {0, sent.seconds()});

  // With its wobble taken out, the deck answers as it does when it has none.
  Transfer transfer(sent.rate, 2048);
  transfer.add(through("akai", sent, {"drive=-6", "wobble=0", "noise=0"}).channels[0],
               dewarped(replay.channels[0], sent.rate, timing.warp, sent.frames()), 12'000);
  REQUIRE(transfer.bands().back().frequency > 11'000);
  for (const TransferBand& band : transfer.bands()) {
    CAPTURE(band.frequency);
    if (band.frequency > 2000) CHECK(to_db(std::abs(band.gain)) == near(0, 1));
  }
}

TEST_CASE("a speed record is split into its lines and its floor") {
  Samples walk = noise(1, 60, 500);
  const double memory = std::exp(-1 / (500 * 0.03));
  for (std::size_t n = 1; n < walk.size(); ++n) walk[n] += static_cast<float>(memory * walk[n - 1]);
  const auto scale = static_cast<float>(4e-4 / rms(walk));
  for (float& error : walk) error *= scale;
  const SpeedModel model = fit_speed(
      {Audio::of(sum_of(sum_of(walk, sine(2.7, 1e-3, 60, 500)), sine(27, 2e-3, 60, 500)), 500)});
  REQUIRE(model.lines.size() == 2);
  CHECK((model.lines[0].x == near(2.7, 0.02) && model.lines[0].y == near(1e-3, 1e-4)));
  CHECK((model.lines[1].x == near(27, 0.02) && model.lines[1].y == near(2e-3, 1e-4)));
  CHECK(model.drifts[1] == near(4e-4, 6e-5));
}

TEST_CASE("hum is told from hiss, a bump is left out, and wander is read from a tone") {
  Samples rest = sum_of(noise(0.001, 8, 48000), sine(120, 0.002, 8, 48000));
  rest[5000] = 1;
  const NoiseFloor floor = find_noise({rest}, 48000);
  REQUIRE(floor.hum.size() == 1);
  CHECK((floor.hum[0].x == 120 && floor.hum[0].y == near(0.002 / std::sqrt(2), 3e-5)));
  CHECK(to_db(floor.hiss.band(0, 24000)) / 2 == near(to_db(0.001 / std::sqrt(3)), 0.1));
  const Samples wavering = sum_of(sum_of(sine(10000, 0.1, 5, 48000), sine(10005, 0.001, 5, 48000)),
                                  sine(9995, 0.001, 5, 48000));
  CHECK(level_wander(wavering, 10000, 48000) == near(0.02 / std::sqrt(2), 3e-4));
}

TEST_CASE("an equaliser's filters are the node's, and a fit finds two of them again") {
  for (const EqualiserFilter& filter : std::vector<EqualiserFilter>{{"peak", 2, 900, 2, -5},
                                                                    {"low_shelf", 1, 200, 1, 4},
                                                                    {"high_shelf", 1, 5000, 1, 4},
                                                                    {"lowpass", 2, 9000, 1.2},
                                                                    {"highpass", 1, 300},
                                                                    {"allpass", 1, 300},
                                                                    {"allpass", 2, 3000, 0.4}}) {
    const Response node(
        chain({"filter, mode: " + std::string(filter.mode)}),
        {"a.order=" + std::to_string(filter.order),
         "a.frequency=" + std::to_string(filter.frequency), "a.q=" + std::to_string(filter.q),
         "a.gain=" + std::to_string(filter.gain)},
        48000, 0.4);
    for (const double frequency : {100, 1000, 15000})
      CHECK(std::abs(node.at(frequency) - filter.at(frequency, 48000)) < 1e-4);
  }
  std::vector<ResponsePoint> targets;
  for (const double f : log_spaced(20, 20000, 60))
    targets.push_back({f, -0.5 * EqualiserFilter{"highpass", 1, 40}.at(f, 48000) *
                              EqualiserFilter{"peak", 2, 3000, 1.5, 4}.at(f, 48000) *
                              std::polar(1.0, -2 * pi * f * 3e-5)});
  const Equaliser found = fit_equaliser(targets, 48000, 0);
  REQUIRE(found.filters.size() == 2);
  CHECK(
      (found.filters[0].frequency == near(40, 1) && found.filters[1].frequency == near(3000, 30)));
  CHECK((found.gain == near(-0.5, 0.002) && found.delay == near(3e-5, 1e-6)));
}

TEST_CASE("the probe is short and safe, and its ramps and sweeps read a known curve", "[plain]") {
  const TestTape tape = TestTape::make();
  CHECK(tape.audio.seconds() < 180);
  CHECK(peak(tape.audio.channels[0]) < 0.9);
  const Audio treble =
      through(chain({"filter, mode: highpass, order: 8, frequency: 5 kHz"}), tape.audio);
  for (int second = 0; second < 140; ++second)
    CHECK(to_db(rms(treble.part(0, second, second + 1))) < -11);
  CHECK(tape.is(at_rate(tape.audio, 44100)));

  Audio bent = tape.audio;
  for (float& x : bent.channels[0]) x = 0.5F * x - 0.05F * x * x * x;
  const StepReading top = read_steps(tape, bent)[12];
  CHECK(top.third == near(to_db(0.05 * std::pow(from_db(top.input), 3) / 4), 0.01));
  CHECK(sweep_gains(tape, tape.audio, bent, -20, {100})[0].y ==
        near(to_db(0.5 - 0.05 * 0.01 * 3 / 4), 0.01));
}

TEST_CASE(
    "an equaliser's fit finds an all-pass in the bass, and no ringing high-pass in its place") {
  const EqualiserFilter turn{"allpass", 1, 33};
  const EqualiserFilter coupling{"highpass", 1, 52};
  const EqualiserFilter own_coupling{"highpass", 1, 20};
  const auto wanted = [&](double hertz) {
    return -turn.at(hertz, 48000) * coupling.at(hertz, 48000) / own_coupling.at(hertz, 48000);
  };
  std::vector<ResponsePoint> targets;
  for (const double frequency : log_spaced(20, 18'000, 80))
    targets.push_back({frequency, wanted(frequency), 1, 0.3});
  const Equaliser found = fit_equaliser(targets, 48000, 0, 8);
  for (const double frequency : {10, 15, 50, 200}) {
    std::complex<double> gain = found.gain;
    for (const EqualiserFilter& filter : found.filters) gain *= filter.at(frequency, 48000);
    CAPTURE(frequency);
    CHECK(std::abs(gain - wanted(frequency)) < 0.1);
  }
}

}  // namespace tapegraph::test
