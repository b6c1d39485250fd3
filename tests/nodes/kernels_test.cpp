// The fast kernels beside the plain equations, with no engine around them.
#include "nodes/dsp/cascade.hpp"
#include "nodes/dsp/delay_line.hpp"
#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/instruction_set.hpp"
#include "nodes/dsp/moving_fir.hpp"
#include "nodes/dsp/noise.hpp"
#include "nodes/dsp/sliding_sum.hpp"
#include "nodes/dsp/solvers/field_plain.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

/// One padded channel, as a kernel takes it.
struct Channel {
  explicit Channel(Samples given) : frames(given.size()), samples(std::move(given)) {
    samples.resize(frames + buffer_padding);
  }

  Output from(std::size_t frame) { return {&(start = &samples[frame]), 1}; }
  [[nodiscard]] View view() const { return View(samples).first(frames); }

  std::size_t frames;
  Samples samples;
  float* start = nullptr;
};

/// A gain that is the same at all frequencies, and counts how often it is asked.
struct CountedGain {
  double gain = 1;
  std::size_t* calls = nullptr;

  bool operator==(const CountedGain&) const = default;
  double operator()(double /*frequency*/) const { return ++*calls, gain; }
};

}  // namespace

TEST_CASE("the field kernel equals its plain twin") {
  ON_EACH_INSTRUCTION_SET;
  // The paper's tape takes three passes at this rate. The kernel's exponential is a ratio of
  // polynomials, which holds to 1e-6 up to u = 0.8; the steps here are under that.
  const dsp::Tape tape{27.F / 22, 0.0016F * 350 / 22, 0.17F};
  Samples field = sine(1700, 3, 0.05, 48000);
  const Samples wiggle = noise(0.1, 0.05, 48000);
  for (std::size_t i = 0; i < field.size(); ++i)
    field[i] = field[i] * static_cast<float>(i) / 2400 + wiggle[i];

  const auto solver = dsp::make_field_solver(1, 48000);
  solver->set_tape(tape);
  Channel fast(field);
  solver->process(fast.from(0), fast.frames);

  std::array<dsp::plain::FieldPass, 3> passes;
  Samples plain(field.size());
  for (std::size_t i = 0; i < field.size(); ++i)
    plain[i] = static_cast<float>(
        dsp::plain::field_step(passes, i > 0 ? field[i - 1] : 0, field[i], tape));
  CHECK(peak(plain) > 0.4);
  CHECK(peak(difference(fast.view(), plain)) < 1e-5);
}

TEST_CASE("the field kernel's legs give the bits of one step after another") {
  ON_EACH_INSTRUCTION_SET;
  // Under bias the legs forget their starts. Without it each must wait for the one before, and a
  // bias of 6 has its steps split.
  const double bias = GENERATE(0, 2.3, 6);
  const std::size_t channels = GENERATE(1U, 2U, 3U);
  const std::size_t block = GENERATE(7U, 130U, 1031U, 4800U);
  const auto record = [&](std::size_t frames) {
    const auto solver = dsp::make_field_solver(channels, 768000);
    solver->set_tape({27.F / 22, 0.0016F * 350 / 22, 0.17F});
    std::vector<Samples> fields;
    std::vector<Samples> buffers(channels, Samples(frames + buffer_padding, NAN));
    std::vector<float*> starts;
    for (Samples& buffer : buffers) {
      fields.push_back(sine(55000, bias, 0.00625, 768000));
      const Samples tone = sine(900 * static_cast<double>(fields.size()), 0.7, 0.00625, 768000);
      std::ranges::transform(tone, fields.back(), fields.back().begin(), std::plus());
      starts.push_back(buffer.data());
    }
    for (std::size_t at = 0; at < fields[0].size(); at += frames) {
      const std::size_t count = std::min(frames, fields[0].size() - at);
      for (std::size_t c = 0; c < channels; ++c) std::copy_n(&fields[c][at], count, starts[c]);
      solver->process(starts, count);
      for (std::size_t c = 0; c < channels; ++c) std::copy_n(starts[c], count, &fields[c][at]);
    }
    return fields;
  };
  const std::vector<Samples> in_turn = record(1);
  const std::vector<Samples> in_legs = record(block);
  for (std::size_t c = 0; c < channels; ++c) {
    CHECK(peak(in_turn[c]) > 0.05);
    CHECK(peak(difference(in_legs[c], in_turn[c])) == 0);
  }
}

TEST_CASE("the overtaking term is the integral that it was derived from") {
  const auto [lead, rise, bow, u] = GENERATE(table<double, double, double, double>(
      {{0.1, 0.3, 0, 0.5}, {0.25, 0.3, 0, 2}, {0.1, 0.3, 0.004, 0.5}}));
  const double f = lead / rise;
  constexpr int parts = 10'000;
  double integral = 0;
  for (int i = 0; i < parts; ++i) {
    const double t = f * (i + 0.5) / parts;
    integral += u * std::exp(-u * (1 - t)) * (lead - rise * t - 4 * bow * t * (1 - t)) * f / parts;
  }
  CHECK(dsp::plain::overtaking(lead, rise, bow, u) ==
        Approx(integral).epsilon(bow == 0 ? 1e-7 : 1e-3));
}

TEST_CASE("a filter section equals the five lines of its header") {
  const dsp::Section section{0.3, 0.8, 1.5, -0.4, 0.7};
  const Samples input = noise(0.5, 0.01, 48000);
  ON_EACH_INSTRUCTION_SET;
  const auto rounding = GENERATE(dsp::Rounding::released, dsp::Rounding::fastest);
  dsp::Cascade cascade;
  cascade.prepare(1, 1, rounding);
  cascade.aim(section, 0);
  Channel fast(input);
  cascade.process(as_input(fast.from(0)), fast.from(0), fast.frames);

  const auto [g, k, low_weight, band_weight, high_weight] = section;
  double s1 = 0;
  double s2 = 0;
  Samples plain;
  for (const double x : input) {
    const double band = (s1 + g * (x - s2)) / (1 + g * (g + k));
    const double low = s2 + g * band;
    s1 = 2 * band - s1;
    s2 = 2 * low - s2;
    plain.push_back(static_cast<float>(low_weight * low + band_weight * band +
                                       high_weight * (x - k * band - low)));
  }
  // In float, each of an output's ten terms may be rounded by 2^-25.
  CHECK(peak(difference(fast.view(), plain)) < (rounding == dsp::Rounding::released ? 1e-7 : 3e-7));
}

TEST_CASE("a filter section gives a channel the same bits beside any others, in any blocks") {
  ON_EACH_INSTRUCTION_SET;
  const auto rounding = GENERATE(dsp::Rounding::released, dsp::Rounding::fastest);
  const std::size_t block = GENERATE(1U, 8U, 13U, 40U, 600U);
  const auto filter = [&](std::size_t channels, std::size_t frames) {
    dsp::Cascade cascade;
    cascade.prepare(2, channels, rounding);
    cascade.aim(std::array{dsp::peak(0.01, 2, 3), dsp::Section{}}, 0);
    cascade.aim(std::array{dsp::peak(0.02, 2, 3), dsp::first_order(0.3, 1, 0)}, 700);
    const Samples input = noise(0.5, 0.025, 48000);
    std::vector<Samples> buffers(channels, Samples(frames + buffer_padding, NAN));
    std::vector<Samples> outputs(channels);
    for (std::size_t at = 0; at < input.size(); at += frames) {
      const std::size_t count = std::min(frames, input.size() - at);
      for (Samples& buffer : buffers) std::copy_n(&input[at], count, buffer.begin());
      const std::vector<float*> starts = starts_of<float*>(buffers);
      cascade.process(as_input(starts), starts, count);
      for (std::size_t c = 0; c < channels; ++c)
        std::copy_n(starts[c], count, std::back_inserter(outputs[c]));
    }
    return outputs;
  };
  CHECK((filter(3, block) == std::vector(3, filter(1, 1200)[0])));
}

TEST_CASE("the fastest rounding keeps a corner at a millionth of the rate") {
  // After one time constant, a step through a first-order low-pass has come 1 - 1/e of its way.
  constexpr std::size_t time_constant = 160'000;
  dsp::Cascade cascade;
  cascade.prepare(1, 1, dsp::Rounding::fastest);
  cascade.aim(dsp::first_order(0.5 / time_constant, 1, 0), 0);
  Channel step(Samples(time_constant + 8, 1));
  cascade.process(as_input(step.from(0)), step.from(0), step.frames);
  CHECK(step.samples[time_constant] == Approx(1 - std::exp(-1 - 0.5 / time_constant)).margin(2e-7));
}

TEST_CASE("the noise kernel gives the numbers of its generator, in any blocks") {
  ON_EACH_INSTRUCTION_SET;
  dsp::Noise source;
  source.prepare(1);
  source.reseed(7, 0);
  source.reset();
  Random plain(7);
  for (const std::size_t frames : {1U, 16U, 37U, 512U}) {
    Channel fast{Samples(frames)};
    source.fill(fast.from(0), frames);
    CHECK(std::ranges::all_of(fast.view(), [&](float x) { return x == plain.normal(); }));
  }
}

TEST_CASE("a convolution is the plain sum, and the released order adds its terms in turn") {
  ON_EACH_INSTRUCTION_SET;
  const auto order = GENERATE(dsp::Rounding::released, dsp::Rounding::fastest);
  const Samples taps = sine(1000, 0.02, 0.003, 48000);
  const Channel in(noise(0.3, 0.02, 48000));
  Channel out(Samples(in.frames - taps.size()));
  dsp::convolve({&in.samples[taps.size()], taps, order}, out.from(0)[0], out.frames);

  Samples fused(out.frames);
  Samples unfused(out.frames);
  for (std::size_t i = 0; i < out.frames; ++i) {
    for (std::size_t k = 0; k < taps.size(); ++k) {
      const float x = in.samples[taps.size() + i - k];
      fused[i] = static_cast<float>(static_cast<long double>(taps[k]) * x +
                                    fused[i]);  // MinGW's std::fma is inexact
      unfused[i] += taps[k] * x;
    }
  }
  const double error =
      std::min(peak(difference(out.view(), fused)), peak(difference(out.view(), unfused)));
  const bool in_turn = order == dsp::Rounding::released && dsp::instruction_set() != "AVX-512";
  CHECK(error <= (in_turn ? 0 : 1e-6));
}

TEST_CASE("a moving FIR spreads its design over many blocks, and ends at the exact taps") {
  std::size_t calls = 0;
  dsp::MovingFir<CountedGain> fir;
  fir.prepare(std::make_unique<dsp::ResponseSampler>(241, dsp::Phase::linear), 48000, 1, 32);
  fir.aim({1, &calls}, false);
  fir.reset();
  const std::size_t in_one_design = std::exchange(calls, 0);

  Channel ones(Samples(48000, 1));
  std::size_t most_calls = 0;
  for (std::size_t at = 0; at < ones.frames; at += 32) {
    Channel block(Samples(32, 1));
    fir.aim({1 + static_cast<double>(std::min<std::size_t>(at, 24000)) / 24000, &calls}, true);
    const std::size_t before = calls;
    fir.process(as_input(block.from(0)), block.from(0), 32);
    most_calls = std::max(most_calls, calls - before);
    std::copy_n(block.samples.begin(), 32, &ones.samples[at]);
  }
  CHECK(most_calls <= in_one_design / 4 + 1);
  CHECK(calls <= 11 * in_one_design);  // a design for each 50 ms of movement, and the last
  CHECK(click_size(ones.view().subspan(300)) < 1e-4);
  CHECK(ones.view()[24000 + 2 * 2400 + 2400] == 2);
}

TEST_CASE("a delay line that is taken over keeps its memory in place, and its twin reads on") {
  constexpr std::size_t block = 50;
  const double delay = GENERATE(20.5, 70.0, 333.25, 900.0);
  const std::size_t swap_at = GENERATE(400U, 950U, 1000U, 1500U);
  std::array<dsp::DelayLine, 3> lines;  // left alone, the twin, and its successor
  for (dsp::DelayLine& line : lines) line.memory().resize(line.prepare(1, 910, block));
  Channel input(noise(0.5, 0.07, 48000));
  std::array<double, block> delays{};
  for (std::size_t i = 0; i < block; ++i) delays[i] = delay + (i % 7 == 3 ? 9.1 : 0);

  for (std::size_t at = 0; at + block <= input.frames; at += block) {
    if (at == swap_at) {
      const float* memory = lines[1].memory().data();
      lines[2].take_over(lines[1]);
      CHECK(lines[2].memory().data() == memory);
    }
    std::vector<Samples> results;
    for (dsp::DelayLine& line : std::span(lines).first(at < swap_at ? 2 : 3)) {
      Channel out(Samples(2 * block));
      line.write(as_input(input.from(at)), block);
      line.read(delays, out.from(0));
      line.read(static_cast<std::size_t>(delay), out.from(block), block);
      results.push_back(out.samples);
    }
    REQUIRE(std::count(results.begin(), results.end(), results[0]) == std::ssize(results));
  }
}

TEST_CASE("a sliding sum and the twin that it took over from go their own ways") {
  std::array<dsp::SlidingSum, 2> sums;
  for (dsp::SlidingSum& sum : sums) sum.memory().resize(sum.prepare(10));
  const auto add = [](dsp::SlidingSum& sum, double value) {
    sum.slide({&value, 1}, [](std::size_t /*frame*/) { return 10.0; });
    return value;
  };
  for (int i = 0; i < 25; ++i) add(sums[0], 1);
  sums[1].take_over(sums[0]);
  for (int i = 1; i <= 20; ++i) {
    CHECK(add(sums[0], 2) == 10 + std::min(i, 10));
    CHECK(add(sums[1], 0) == 10 - std::min(i, 10));
  }
}

TEST_CASE("a sliding sum forgets all at a reset, however far it has come") {
  const int before = GENERATE(0, 3, 11, 12, 40);
  std::array<dsp::SlidingSum, 2> sums;
  for (dsp::SlidingSum& sum : sums) sum.memory().resize(sum.prepare(10));
  const auto add = [](dsp::SlidingSum& sum, double value) {
    sum.slide({&value, 1}, [](std::size_t /*frame*/) { return 10.0; });
    return value;
  };
  for (int i = 0; i < 30; ++i) add(sums[1], 7);
  for (int i = 0; i < before; ++i) add(sums[0], 5);
  if (GENERATE(false, true)) sums[1].take_over(sums[0]);
  for (dsp::SlidingSum& sum : sums) {
    sum.reset();
    for (int i = 1; i <= 15; ++i) CHECK(add(sum, 1) == std::min(i, 10));
  }
}

}  // namespace tapegraph::test
