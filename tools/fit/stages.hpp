// The steps of a fit. Each changes the deck where the takes can show something, and leaves the
// rest.
#pragma once

#include "tools/fit/deck.hpp"
#include "tools/fit/take.hpp"
#include "tools/signal/noise_model.hpp"
#include "tools/signal/speed_model.hpp"

namespace tapegraph::tools {

using Takes = std::vector<Take>;

/// The first take of the probe, or null.
const Take* probe_among(const Takes& takes);

std::optional<SpeedModel> fit_transport(Deck& deck, const Takes& takes);

/// The play head and the filters after it. The rough fit has fewer filters.
void fit_response(Deck& deck, const Takes& takes, bool rough);

/// The record level, the bias, the record equalisation and the second harmonic. Returns whether the
/// takes showed them.
bool fit_saturation(Deck& deck, const Takes& takes);

/// After the response, which colours the tape's hiss.
std::optional<NoiseFloor> fit_noise(Deck& deck, const Takes& takes);

/// Returns the standard deviation of the level at 10 kHz, as a ratio.
std::optional<double> fit_wander(Deck& deck, const Takes& takes);

/// Renders this span of the take through the model, after a lead-in. Silence before that keeps the
/// take's timing.
Audio answer_in(const Deck& deck, const Take& take, Span span);

}  // namespace tapegraph::tools
