// The bench's figures of tape, on graphs whose answers follow from a formula.
#include "tools/measure/tape_figures.hpp"

#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("MOL and SOL of an arctangent are those of its Fourier series") {
  const auto harmonic = [](double size, int n) {
    double sum = 0;
    for (int i = 0; i < 1000; ++i)
      sum += 2 / pi * std::atan(pi / 2 * size * std::sin(2 * pi * i / 1000)) *
             std::sin(2 * pi * n * i / 1000) / 500;
    return std::abs(sum);
  };
  double size = 0.1;
  while (harmonic(size, 3) < 0.03 * harmonic(size, 1)) size *= 1.001;

  const auto plan = plan_of(request_of(chain({"saturator"})));
  TestBench bench(*plan);
  const Point mol = maximum_output(bench).value_or(Point{NAN, NAN});
  CHECK(mol.x == near(to_db(size), 0.03));
  CHECK(mol.y == near(to_db(harmonic(size, 1)), 0.03));
  CHECK(input_for(bench, mol_tone, to_db(harmonic(0.3, 1))) == near(to_db(0.3), 0.01));
  CHECK(saturation_output(transfer(bench, 1030)).value_or(Point{}).y ==
        near(to_db(harmonic(from_db(24), 1)), 0.02));
}

TEST_CASE("SOL is the top of the curve, and a linear graph has none") {
  Curve parabola;
  for (int x = -10; x <= 10; x += 2)
    parabola.push_back({1.0 * x, -7 - 0.1 * (x - 2.6) * (x - 2.6)});
  const Point top = saturation_output(parabola).value_or(Point{});
  CHECK(top.x == Approx(2.6));
  CHECK(top.y == Approx(-7));

  const auto plan = plan_of(request_of(chain({"gain"})));
  TestBench bench(*plan);
  CHECK_FALSE(saturation_output(transfer(bench, 10'000)));
  CHECK_FALSE(maximum_output(bench));
}

TEST_CASE("the short search for SOL finds the top of the whole curve") {
  const auto plan = plan_of(request_of(GENERATE("revox", "cassette", "tc260", "arctan")));
  TestBench bench(*plan);
  const Point whole = saturation_output(transfer(bench, treble_tone)).value();
  const Point found = saturation_output(bench, treble_tone).value();
  CHECK(found.x == whole.x);
  CHECK(found.y == whole.y);
}

TEST_CASE("a square term gives the second harmonic and the intermodulation that it should") {
  // y = x + a x^2: a sine of size A gets a A / 2, and modulates another by 2 a A. Here a is 0.04.
  const auto plan = plan_of(request_of(chain({"amplifier, second_harmonic: 2 %"})));
  TestBench bench(*plan);
  CHECK(bench.distortion_at(-6).second == Approx(0.02 * from_db(-6)).epsilon(0.002));
  CHECK(bench.distortion_at(-6).third < 1e-6);
  CHECK(intermodulation(bench, -6) == Approx(0.08 * 0.8 * from_db(-6)).epsilon(0.005));
}

TEST_CASE("the phase of a first-order highpass is the arctangent") {
  const auto plan = plan_of(request_of(chain({"filter, mode: highpass, order: 1, frequency: 100",
                                              "resampler, to: 2x", "resampler, to: 1x"})));
  for (const double frequency : {30, 100, 1000})
    CHECK(TestBench(*plan).phase_at(frequency) ==
          near(std::atan(100 / frequency) * 180 / pi, 0.05));
}

TEST_CASE("modulation noise is read through hiss and flutter") {
  const auto plan = plan_of(request_of(R"(nodes:
  uneven: {type: modulation_noise, level: -50 dB, speed: 1}
  shaft:  {type: flutter, depth: 0.2 %}
  reels:  {type: transport}
  hiss:   {type: hiss, level: -60 dB}
connect: [in -> uneven -> reels -> hiss -> out, shaft -> reels.speed])"));
  TestBench bench(*plan);
  CHECK(modulation_noise(bench, modulation_tone, reference_level) == near(-50, 0.5));
}

TEST_CASE("uneven contact moves a tone's level by its wave number times the distance") {
  const double frequency = GENERATE(2000, 10'000);
  const auto plan = plan_of(request_of(chain({"head_contact, wander: 0.1 um, speed: 7.5 ips"})));
  TestBench bench(*plan);
  CHECK(modulation_noise(bench, frequency, -20) ==
        near(to_db(2 * pi * frequency / 0.1905 * 0.1e-6), 2));
}

TEST_CASE("a magnetised head gives even harmonics, and a clean one none") {
  const auto second = [](const std::string& residual) {
    const auto plan =
        plan_of(request_of("revox", {"noise=0", "wobble=0", "record.head.residual=" + residual}));
    return TestBench(*plan).distortion_at(-10).second;
  };
  // An odd curve f gives (A / 4) f''(r) / f'(r), which grows in step with a small residual field r.
  CHECK(second("0") < 1e-5);
  CHECK(second("6") == Approx(2 * second("3")).epsilon(0.1));
  CHECK(second("6") > 1e-3);
}

}  // namespace tapegraph::test
