// Trains the network of nodes/dsp/solvers/stn.hpp against the `reference` solver, from a fixed
// seed:
//
//   build/bin/tapegraph-train-stn > nodes/dsp/solvers/stn_weights.cpp
//
// An argument sets the number of rounds. The net is small, so it is fitted by Levenberg-Marquardt.
#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "nodes/dsp/solvers/solver.hpp"
#include "nodes/dsp/solvers/stn.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph::dsp::stn {
namespace {

constexpr std::uint64_t seed = 260;
constexpr std::size_t first_count = hidden * (inputs + 1);
constexpr std::size_t count = first_count + outputs * (hidden + 1);
using Vector = std::array<double, count>;

/// One step of the reference. The terms and the target are scaled so that errors are relative.
struct Example {
  std::array<double, inputs + 1> in;
  std::array<double, outputs> terms;
  double target;
};

Example example_of(const Tape& tape, double from, double to, double m, double next_m) {
  const double sign = to > from ? 1 : -1;
  const double distance = std::abs(to - from);
  const double q = sign * (from + to) / 2;
  const bool tiny = std::abs(q) < 1e-3;
  const double man = tiny ? q / 3 : 1 / std::tanh(q) - 1 / q;
  const double man_slope = tiny ? 1.0 / 3 : 1 - man * man - 2 * man / q;
  const double rise = man_slope * distance;
  const double lag = std::max(0.0, man - sign * m + (0.5 - tape.c) * rise);
  const double scale = 1 / (lag / tape.kappa + (tape.c + 0.05) * man_slope);
  return {{man, sign * m, distance / tape.kappa, distance, lag / (lag + (1 - tape.c) * rise),
           tape.kappa / (1.0 + tape.kappa), tape.c, 1},
          {scale * lag / tape.kappa, scale * tape.c * man_slope},
          scale * (next_m - m) / (to - from)};
}

/// Random tapes under two random tones, of which the second is often as fast as a bias.
std::vector<Example> make_examples(Random& random, std::size_t wanted) {
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, random.uniform());
  };
  std::vector<Example> examples;
  while (examples.size() < wanted) {
    const bool usual = random.uniform() < 0.6;
    const auto kappa =
        static_cast<float>(usual ? between(0.4, 4) : between(least_kappa, most_kappa));
    const Tape tape{kappa, 0,
                    static_cast<float>(0.99 * random.uniform() * (usual ? random.uniform() : 1))};
    const std::array levels{between(0.03, 10), between(0.05, 5)};
    const std::array speeds{between(0.005, 0.3), between(0.03, 1.1)};
    std::vector<float> h(300 + buffer_padding);
    for (std::size_t i = 0; i < h.size(); ++i) {
      const auto t = static_cast<double>(i);
      h[i] = static_cast<float>(levels[0] * std::sin(speeds[0] * t) +
                                levels[1] * std::sin(speeds[1] * t));
    }
    std::vector<float> m = h;
    float* channel = m.data();
    const auto solver = make_reference_solver(1);
    solver->set_tape(tape);
    solver->process({&channel, 1}, 300);
    for (int pick = 0; pick < 12; ++pick) {
      const std::size_t i = 1 + random.bits() % 299;
      const double distance = std::abs(h[i] - h[i - 1]);
      const bool lost_in_rounding = std::abs(m[i] - m[i - 1]) < 1e-3 * std::abs(m[i]);
      if (distance == 0 || distance > std::min(2 * kappa, 3.0F) || lost_in_rounding) continue;
      examples.push_back(example_of(tape, h[i - 1], h[i], m[i - 1], m[i]));
    }
  }
  return examples;
}

/// The error on one example, and its gradient.
double error_of(const Vector& weights, const Example& example, Vector& gradient) {
  const double* second = &weights[first_count];
  double sum = -example.target;
  for (std::size_t o = 0; o < outputs; ++o) {
    sum += example.terms[o] * second[o * (hidden + 1) + hidden];
    gradient[first_count + o * (hidden + 1) + hidden] = example.terms[o];
  }
  for (std::size_t j = 0; j < hidden; ++j) {
    double x = 0;
    for (std::size_t i = 0; i <= inputs; ++i) x += weights[j * (inputs + 1) + i] * example.in[i];
    x = std::clamp(x, -1.0, 1.0);
    const double unit = x * (3 - x * x) / 2;
    double influence = 0;
    for (std::size_t o = 0; o < outputs; ++o) {
      influence += example.terms[o] * second[o * (hidden + 1) + j];
      gradient[first_count + o * (hidden + 1) + j] = example.terms[o] * unit;
    }
    sum += influence * unit;
    for (std::size_t i = 0; i <= inputs; ++i)
      gradient[j * (inputs + 1) + i] = influence * 1.5 * (1 - x * x) * example.in[i];
  }
  return sum;
}

double rms_error(const Vector& weights, const std::vector<Example>& examples) {
  Vector unused{};
  double sum = 0;
  for (const Example& example : examples) sum += std::pow(error_of(weights, example, unused), 2);
  return std::sqrt(sum / static_cast<double>(examples.size()));
}

/// Solves (A + damping I) x = b by Cholesky's method. Only the lower half of A is read.
Vector solve(std::vector<Vector> a, Vector b, double damping) {
  for (std::size_t i = 0; i < count; ++i) {
    a[i][i] += damping;
    for (std::size_t j = 0; j <= i; ++j) {
      for (std::size_t k = 0; k < j; ++k) a[i][j] -= a[i][k] * a[j][k];
      a[i][j] = i == j ? std::sqrt(a[i][i]) : a[i][j] / a[j][j];
    }
    for (std::size_t k = 0; k < i; ++k) b[i] -= a[i][k] * b[k];
    b[i] /= a[i][i];
  }
  for (std::size_t i = count; i-- > 0;) {
    for (std::size_t k = i + 1; k < count; ++k) b[i] -= a[k][i] * b[k];
    b[i] /= a[i][i];
  }
  return b;
}

Vector train(Random& random, const std::vector<Example>& examples, int rounds) {
  Vector weights{};
  for (std::size_t i = 0; i < count; ++i)
    weights[i] = (i < first_count ? 0.3 : 0.03) * random.normal();
  double damping = 100;
  for (int round = 0; round < rounds; ++round) {
    std::vector<Vector> normal(count);
    Vector downhill{};
    for (const Example& example : examples) {
      Vector gradient{};
      const double error = error_of(weights, example, gradient);
      for (std::size_t i = 0; i < count; ++i) {
        if (gradient[i] == 0) continue;
        downhill[i] -= error * gradient[i];
        for (std::size_t j = 0; j <= i; ++j) normal[i][j] += gradient[i] * gradient[j];
      }
    }
    const double before = rms_error(weights, examples);
    for (int attempt = 0; attempt < 20; ++attempt, damping *= 3) {
      Vector trial = solve(normal, downhill, damping);
      for (std::size_t i = 0; i < count; ++i) trial[i] += weights[i];
      if (!(rms_error(trial, examples) < before)) continue;
      weights = trial;
      damping = std::max(damping / 3, 1e-4);
      break;
    }
  }
  return weights;
}

void print_rows(const double* weights, std::size_t rows, std::size_t columns) {
  fmt::print("    {{{{\n");
  for (std::size_t i = 0; i < rows * columns; ++i) {
    const std::size_t column = i % columns;
    fmt::print("{}{:.6e}F{}",
               column == 0       ? "        {"
               : column % 4 == 0 ? "\n         "
                                 : " ",
               weights[i], column + 1 == columns ? "},\n" : ",");
  }
  fmt::print("    }}}},\n");
}

}  // namespace
}  // namespace tapegraph::dsp::stn

int main(int argc, char** argv) {
  using namespace tapegraph::dsp::stn;
  tapegraph::Random random(seed);
  const std::vector<Example> examples = make_examples(random, 30'000);
  const std::vector<Example> unseen = make_examples(random, 10'000);
  const Vector fitted = train(random, examples, argc > 1 ? std::atoi(argv[1]) : 200);

  fmt::print(
      "// Written by tools/dev/train_stn. On steps that it has not seen, the RMS error is {:.2f} "
      "%.\n"
      "#include \"nodes/dsp/solvers/stn.hpp\"\n\n// clang-format off\n"
      "const tapegraph::dsp::stn::Weights tapegraph::dsp::stn::weights{{\n",
      100 * rms_error(fitted, unseen));
  print_rows(fitted.data(), hidden, inputs + 1);
  print_rows(&fitted[first_count], outputs, hidden + 1);
  fmt::print("}};\n");
  return 0;
}
