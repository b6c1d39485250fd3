// The file is <Preset><Parameters><PARAM id="..." value="..."/>..., with values in real units. It
// is read as the plug-in reads it: a missing value is the default, one out of range is clamped, and
// an unknown id is passed over. Oversampling is never taken from a preset.
#include "tools/import/chowpreset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <pugixml.hpp>

#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::import {
namespace {

struct Knob {
  std::string_view name;  // the plug-in's id
  std::string_view ours;
  double initial = 0;
  double min = 0;
  double max = 1;
  std::string_view unit{};
};

constexpr std::string_view on_off = "switch";

constexpr Knob button(std::string_view id, std::string_view ours, bool initial) {
  return {id, ours, initial ? 1.0 : 0.0, 0, 1, on_off};
}

constexpr std::array knobs{
    Knob{"ingain", "input_gain", 0, -30, 6, "dB"},
    Knob{"outgain", "output_gain", 0, -30, 30, "dB"},
    Knob{"drywet", "mix", 1},
    button("ifilt_onoff", "filters_on", false),
    Knob{"ifilt_low", "low_cut", 20, 20, 2000, "Hz"},
    Knob{"ifilt_high", "high_cut", 22000, 2000, 22000, "Hz"},
    button("ifilt_makeup", "filters_makeup", false),
    button("mid_side", "mid_side", false),
    Knob{"stereo_balance", "balance", 0, -1},
    button("stereo_makeup", "balance_makeup", true),
    button("tone_onoff", "tone_on", true),
    Knob{"h_bass", "bass", 0, -1},
    Knob{"h_treble", "treble", 0, -1},
    Knob{"h_tfreq", "tone_frequency", 500, 100, 4000, "Hz"},
    button("comp_onoff", "compression_on", false),
    Knob{"comp_amt", "compression", 0, 0, 9, "dB"},
    Knob{"comp_attack", "attack", 5, 0.1, 50, "ms"},
    Knob{"comp_release", "release", 200, 10, 1000, "ms"},
    button("hyst_onoff", "hysteresis_on", true),
    Knob{"drive", "drive", 0.5},
    Knob{"sat", "saturation", 0.5},
    Knob{"width", "bias", 0.5},
    Knob{"mode", "mode", 0, 0, 5},
    button("chew_onoff", "chew_on", false),
    Knob{"chew_depth", "chew_depth"},
    Knob{"chew_freq", "chew_frequency"},
    Knob{"chew_var", "chew_variance"},
    button("deg_onoff", "degrade_on", false),
    Knob{"deg_depth", "degrade_depth"},
    button("deg_point1x", "degrade_fine", false),
    Knob{"deg_amt", "degrade_amount"},
    Knob{"deg_var", "degrade_variance"},
    Knob{"deg_env", "degrade_envelope"},
    button("flutter_onoff", "wobble_on", true),
    Knob{"depth", "flutter_depth"},
    Knob{"rate", "flutter_rate", 0.3},
    Knob{"wow_depth", "wow_depth"},
    Knob{"wow_rate", "wow_rate", 0.25},
    Knob{"wow_var", "wow_variance"},
    Knob{"wow_drift", "wow_drift"},
    button("loss_onoff", "loss_on", true),
    Knob{"speed", "speed", 30, 1, 50, "ips"},
    Knob{"spacing", "spacing", 0.1, 0.1, 20, "um"},
    Knob{"thick", "thickness", 0.1, 0.1, 50, "um"},
    Knob{"gap", "gap", 1, 1, 50, "um"},
    Knob{"azimuth", "azimuth", 0, -75, 75, "deg"},
};

constexpr std::array<std::string_view, 6> modes{"rk2", "rk4", "nr4", "nr8", "stn", "v1"};

void add(Preset& preset, const Knob& knob, double value) {
  // Older presets hold the mix in per cent. The plug-in now clamps those to fully wet.
  if (knob.name == "drywet" && value > 1) value /= 100;
  value = std::clamp(value, knob.min, knob.max);
  if (knob.name == "mode") {
    const std::string_view mode = modes[static_cast<std::size_t>(std::lround(value))];
    preset.values.emplace_back(knob.ours, mode);
    preset.values.emplace_back("solver", mode == "stn" ? mode : "field");
  } else if (knob.unit == on_off) {
    preset.values.emplace_back(knob.ours, value >= 0.5 ? "true" : "false");
  } else {  // six digits, as the values were floats
    preset.values.emplace_back(knob.ours, trim(fmt::format("{:.6g} {}", value, knob.unit)));
  }
}

}  // namespace

std::string Preset::yaml() const {
  std::string text =
      fmt::format("# The CHOW Tape preset {}, for the machine 'chow'.\n", quote(name));
  for (const auto& [key, value] : values) text += fmt::format("{}: {}\n", key, value);
  return text;
}

SourcePtr translate_preset(const SourcePtr& source, Diagnostics& diagnostics) {
  const std::string_view text = trim(source->text);
  const bool xml = text.starts_with('<') && !text.starts_with("<<");
  if (!xml && !lower(source->name).ends_with(".chowpreset")) return source;
  const std::optional<Preset> preset = read_chowpreset(source, diagnostics);
  if (!preset) return nullptr;
  return std::make_shared<const Source>(
      Source{source->name + " (imported for 'chow')", preset->yaml()});
}

std::optional<Preset> read_chowpreset(const SourcePtr& source, Diagnostics& diagnostics) {
  const auto place_at = [&](std::ptrdiff_t offset) {
    return Place{source, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)), 1};
  };
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(
      source->text.data(), source->text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) {
    diagnostics.error(place_at(parsed.offset), "not valid XML: " + lower(parsed.description()));
    return std::nullopt;
  }
  const pugi::xml_node root = document.child("Preset");
  const std::string_view plugin = root.attribute("plugin").as_string("CHOWTapeModel");
  if (!root.child("Parameters") || plugin != "CHOWTapeModel") {
    diagnostics.error(place_at(document.document_element().offset_debug()),
                      plugin != "CHOWTapeModel"
                          ? "this is a preset for " + quote(plugin) + ", and not for CHOW Tape"
                          : "a CHOW Tape preset is a <Preset> that holds <Parameters>");
    return std::nullopt;
  }

  std::array<double, knobs.size()> values{};
  std::transform(knobs.begin(), knobs.end(), values.begin(),
                 [](const Knob& knob) { return knob.initial; });
  bool numbers = true;
  for (const pugi::xml_node param : root.child("Parameters").children("PARAM")) {
    const std::size_t index = index_of(knobs, param.attribute("id").value());
    if (index == knobs.size() || !param.attribute("value")) continue;
    const std::string_view text = param.attribute("value").value();
    const Result<Quantity> number = parse_quantity(text);
    if (number && number->bare()) {
      values[index] = number->number;
    } else {
      numbers = false;
      diagnostics.error(place_at(param.offset_debug()),
                        fmt::format("the value of {}, {}, is not a number",
                                    quote(knobs[index].name), quote(text)));
    }
  }
  if (!numbers) return std::nullopt;

  Preset preset{root.attribute("name").value(), {}};
  for (std::size_t i = 0; i < knobs.size(); ++i) add(preset, knobs[i], values[i]);
  return preset;
}

}  // namespace tapegraph::import
