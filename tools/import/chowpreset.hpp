// Presets of the CHOW Tape Model plug-in, as presets for graphs/chow.yaml.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/text/diagnostics.hpp"

namespace tapegraph::import {

struct Preset {
  std::string name;
  std::vector<std::pair<std::string, std::string>> values;  // every parameter that the plug-in has

  [[nodiscard]] std::string yaml() const;
};

std::optional<Preset> read_chowpreset(const SourcePtr& source, Diagnostics& diagnostics);

/// For `Sources::translate_preset`. A source that is no CHOW Tape preset comes back as it is.
SourcePtr translate_preset(const SourcePtr& source, Diagnostics& diagnostics);

}  // namespace tapegraph::import
