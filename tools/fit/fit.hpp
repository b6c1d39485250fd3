// Fits a machine to recordings of a real deck.
#pragma once

#include "hosts/parallel.hpp"
#include "tools/fit/stages.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::tools {

struct FitResult {
  Deck deck;
  Takes takes;
  std::optional<SpeedModel> speed{};  // each only if the takes showed it
  std::optional<NoiseFloor> noise{};
  std::optional<double> wander{};
  bool saturation_fitted = false;

  // On the part of the last take that was held out, de-warped. The nulls are in dB, with a free
  // gain and delay.
  Audio real{};
  Audio model{};
  Audio residual{};
  double null = 0;
  double linear_null = 0;  // of the best linear filter from the same takes

  [[nodiscard]] std::string yaml() const;
  /// What was found, and what was kept. Each row is a name and a value.
  [[nodiscard]] std::vector<Row> summary() const;
};

/// `recordings` are pairs: what was sent, and its replay. Throws `UsageError` and `FileError`.
FitResult fit_machine(Deck start, std::vector<NamedAudio> recordings,
                      const Progress& progress = {});

Json json_of(const FitResult& fit);

/// An HTML page that lays the real deck over the model. It starts with `facts`.
std::string fit_page(const FitResult& fit, const std::vector<Row>& facts);

}  // namespace tapegraph::tools
